// The (2,0) lifting scheme along time, one group of frames at a time, after Boulfani and Antonini,
// "Scan-based compression of 3D mesh sequences with geometry compensation".
//
// A group's samples are numbered from its anchor: the last frame of the group before, or in a key group
// its own first frame. Each coefficient is three features, one per axis. FROZEN.
#pragma once

#include "entropy/integer_model.hpp"
#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// A coefficient is its sample less the straight line through samples `left` and `right`. The anchor is
/// taken as it is, and the low band's one sample is its difference from the anchor.
struct Lift {
  std::size_t sample, left, right;
  std::size_t band;  ///< 0 for the anchor, 1 for the low band, then details from coarse to fine.

  /// The share of `right` in the prediction.
  double share() const {
    return band < 2 ? 0 : static_cast<double>(sample - left) / static_cast<double>(right - left);
  }
};

/// In coding order.
std::vector<Lift> lifting_steps(std::size_t samples);

/// [sample][coefficient]: what a coefficient of 1 adds to each sample.
Matrix<double> synthesis_matrix(std::span<const Lift> lifts);

/// A band's step is the segment's times 2^(code / 4), once its synthesis gain is divided out.
inline constexpr std::uint32_t coarsest_band_step = 32;

/// The basis for the step codes of each band and axis.
Matrix<double> wavelet_basis(const ModelShape& shape, std::span<const std::uint32_t> band_steps);

inline std::size_t wavelet_samples(const ModelShape& shape) {
  return shape.frames + (shape.known.columns() > 0);
}

template <class Coder>
Matrix<double> code_wavelet(Coder& coder, const ModelShape& shape, std::vector<std::uint32_t>& band_steps) {
  if (shape.rank != 3 * shape.frames) throw_damaged("a wavelet group has the wrong number of features");
  band_steps.resize(3 * (lifting_steps(wavelet_samples(shape)).back().band + 1));
  IntegerModel model;
  for (std::uint32_t& code : band_steps)
    code = model.code_at_most(coder, code, coarsest_band_step, "a band's step");
  return wavelet_basis(shape, band_steps);
}

/// The next group's anchor, less its offset, times `anchor_scale`.
Matrix<float> last_frame_features(const Expansion& expansion, const Matrix<float>& features,
                                  std::size_t known);

/// Brings the anchor to about the size of the other features, with which it guides the predictors.
inline constexpr double anchor_scale = 4;

Matrix<double> decode_wavelet_basis(RangeDecoder& coder, SeriesCoder& series, const ModelShape& shape,
                                    BasisStatistics& statistics);

}  // namespace dynmesh
