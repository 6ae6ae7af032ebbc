// The values that the encoder's stages pass along. None of them changes once it has been made.
#pragma once

#include <memory>

#include "analysis/model_fit.hpp"
#include "container/heads.hpp"
#include "encode/edge_precision.hpp"
#include "encode/error_reserve.hpp"
#include "metrics/sted.hpp"
#include "segment/patch.hpp"
#include "segment/pins.hpp"

namespace dynmesh {

/// Where the sequence's other frames are.
enum class Scope : std::uint8_t { whole_sequence, other_segments, other_files };

struct SegmentRequest {
  std::span<const Frame> frames;
  std::uint32_t first_frame = 0;
  bool key = true;        ///< If not, the segment may still have to become a key.
  bool followed = false;  ///< More frames are certain to come.
  Scope scope = Scope::whole_sequence;
  std::optional<double> bytes;  ///< Under a size limit, the segment's share.
};

/// The vertices that have not moved since the first frame.
struct StaticVertices {
  std::vector<double> first_positions;  ///< Of every vertex.
  std::vector<std::uint32_t> vertices;
};

/// What the earlier segments hand on. The first segment starts from an empty one.
struct History {
  // For inter-segment prediction. A key segment ignores these.
  bool can_predict = false;
  std::vector<PatchReference> references;
  std::vector<Subspace> subspaces;
  Pins pins;

  // These keep static vertices from jumping at a boundary.
  std::shared_ptr<const StaticVertices> statics;
  std::optional<PinGrid> pin_grid;
  int least_decimals = 0;

  // These save work, since the next segment tends to be like the last.
  std::shared_ptr<const Points> points;
  std::shared_ptr<const Layout> layout;
  std::uint32_t layout_patches = 1;             ///< How many patches `layout` was asked to have.
  std::optional<std::uint32_t> chosen_patches;  ///< The number that won its trial.
  double step_correction = 1;                   ///< The last segment's step over its first guess.

  ErrorReserve reserve;
};

/// A segment's frames, with all that has been found out about them before any model is fitted.
struct Segment {
  const Mesh& mesh;
  const EncodeSettings& settings;
  const History& history;

  std::span<const Frame> all_frames = {};
  std::span<const Frame> frames = {};  ///< Those that are coded: just one if they are all alike.
  std::uint32_t first_frame = 0;
  bool key = true;
  Scope scope = Scope::whole_sequence;
  bool to_float = false;  ///< The positions were floats, and are rounded to floats again.

  std::shared_ptr<const Points> points = {};
  std::shared_ptr<const StaticVertices> statics = {};
  std::vector<std::uint8_t> pinned = {};  ///< Per point; empty if none is pinned.
  double squared_radius = 0;              ///< The denominator of KG.
  double largest_coordinate = 0;
  Bytes records = {};
  std::optional<StedMeter> sted = {};  ///< Only under a STED target, as is `edges`.
  EdgePrecision edges = {};

  std::uint32_t length() const { return static_cast<std::uint32_t>(all_frames.size()); }
  double samples() const { return static_cast<double>(mesh.vertex_count) * length(); }
  /// The part of a sum over all frames that falls on those that are coded.
  double coded_part(double sum) const { return sum * static_cast<double>(frames.size()) / length(); }
};

/// A segment as it goes into the file.
struct EncodedSegment {
  SegmentHead head;
  Bytes body;

  /// With its chunk's framing.
  double bytes() const;
};

/// Fills in what a head says of any segment.
SegmentHead describe(const Segment& segment, Method method, const Errors& errors);

}  // namespace dynmesh
