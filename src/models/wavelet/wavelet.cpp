#include "models/wavelet/wavelet.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "base/product.hpp"

namespace dynmesh {

std::vector<Lift> lifting_steps(std::size_t samples) {
  std::vector<Lift> lifts{{0, 0, 0, 0}};
  if (samples > 1) lifts.push_back({samples - 1, 0, 0, 1});
  const auto split = [&](std::size_t left, std::size_t right, std::size_t band) {
    if (right - left > 1) lifts.push_back({(left + right) / 2, left, right, band});
  };
  split(0, samples - 1, 2);
  for (std::size_t next = 2; next < lifts.size(); ++next) {
    const Lift parent = lifts[next];
    split(parent.left, parent.sample, parent.band + 1);
    split(parent.sample, parent.right, parent.band + 1);
  }
  return lifts;
}

Matrix<double> synthesis_matrix(std::span<const Lift> lifts) {
  Matrix<double> synthesis(lifts.size(), lifts.size());
  for (std::size_t k = 0; k < lifts.size(); ++k) {
    const Lift& lift = lifts[k];
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      synthesis[lift.sample][earlier] =
          (1 - lift.share()) * synthesis[lift.left][earlier] + lift.share() * synthesis[lift.right][earlier];
    }
    synthesis[lift.sample][k] = 1;
  }
  return synthesis;
}

Matrix<double> wavelet_basis(const ModelShape& shape, std::span<const std::uint32_t> band_steps) {
  const std::vector<Lift> lifts = lifting_steps(wavelet_samples(shape));
  const Matrix<double> synthesis = synthesis_matrix(lifts);
  const std::size_t skipped = lifts.size() - shape.frames;  // An anchor that was carried in.
  Matrix<double> basis(3 * shape.frames, 3 * lifts.size());
  for (std::size_t k = 0; k < lifts.size(); ++k) {
    double gain = 0;
    for (std::size_t sample = skipped; sample < lifts.size(); ++sample)
      gain += synthesis[sample][k] * synthesis[sample][k];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double step = rough_exp2(static_cast<float>(band_steps[3 * lifts[k].band + axis]) / 4);
      const double scale = k < skipped ? 1 / anchor_scale : step / std::sqrt(gain);
      for (std::size_t frame = 0; frame < shape.frames; ++frame) {
        basis[3 * frame + axis][3 * k + axis] = synthesis[frame + skipped][k] * scale;
      }
    }
  }
  return basis;
}

Matrix<float> last_frame_features(const Expansion& expansion, const Matrix<float>& features,
                                  std::size_t /*known*/) {
  const Matrix<double>& basis = expansion.basis;
  Matrix<double> last(basis.columns(), 3);
  for (std::size_t k = 0; k < basis.columns(); ++k) {
    for (std::size_t axis = 0; axis < 3; ++axis) last[k][axis] = basis[basis.rows() - 3 + axis][k];
  }
  return converted<float>(product(converted<double>(features), last), anchor_scale);
}

Matrix<double> decode_wavelet_basis(RangeDecoder& coder, SeriesCoder& /*series*/, const ModelShape& shape,
                                    BasisStatistics& /*statistics*/) {
  std::vector<std::uint32_t> band_steps;
  return code_wavelet(coder, shape, band_steps);
}

}  // namespace dynmesh
