// The temporal models, as the encoder sees them: how each is fitted, and when it is worth a try.
#pragma once

#include <span>

#include "analysis/model_fit.hpp"

namespace dynmesh {

struct Fitter {
  Method method;
  std::unique_ptr<ModelFit> (*fit)(const FitInput&);
  bool needs_autocorrelation = false;
  /// Frames that a key block holds beyond the usual length.
  std::uint32_t anchor_frames = 0;
  /// Set for a model that clusters frames: the most clusters that are worth a try. For such a model
  /// `EncodeSettings::clusters` counts those, and the mesh stays one patch.
  std::size_t (*most_frame_clusters)(std::size_t frames) = nullptr;
  /// Whether `auto` should try it beside the first model of the table. Unset means never.
  bool (*suits)(std::size_t points, std::size_t frames, bool small_segment) = nullptr;
  /// It saves side data at the price of more features, which slow the decoder.
  bool has_more_features = false;
};

/// The first is the one that `auto` starts from.
std::span<const Fitter> fitters();

/// For `Method::automatic` it gives the first.
const Fitter& fitter_for(Method method);

}  // namespace dynmesh
