#include "temporal/basis_coder.hpp"

#include "base/product.hpp"
#include "spatial/closed_loop.hpp"

namespace dynmesh {
namespace {

constexpr std::uint8_t basis_width = 12;

/// Lagrange's weights for offset 0 from the first `count` of `offsets`.
Weights interpolation_weights(const std::array<int, 8>& offsets, std::size_t count) {
  Weights weights{};
  for (std::size_t k = 0; k < count; ++k) {
    int above = 1;
    int below = 1;
    for (std::size_t other = 0; other < count; ++other) {
      if (other == k) continue;
      above *= offsets[other];
      below *= offsets[other] - offsets[k];
    }
    weights[k] = static_cast<float>(above) / static_cast<float>(below);
  }
  return weights;
}

/// A row at an odd multiple of `stride`. The level's late rows also see its early ones, 2 strides away.
void add_row(Schedule& schedule, BasisDomain domain, int frames, int width, int position, int stride,
             int axis, bool late) {
  Slot slot{.row = static_cast<std::uint32_t>(width * position + axis), .mass = static_cast<float>(stride)};
  const auto link = [&](int offset, int other_axis) {
    const int other = position + offset * stride;
    if (other < 0 || other >= frames || slot.count == basis_width) return false;
    slot.neighbours[slot.count++] = width * other + other_axis;
    return true;
  };
  std::array<int, 8> offsets{};
  for (const int offset : {-1, 1, -2, 2, -3, 3, -5, 5}) {
    if (position > 0 && (late || offset % 2 != 0) && slot.ring < 6 && link(offset, axis))
      offsets[slot.ring++] = offset;
  }
  for (int other_axis = axis; other_axis-- > 0;) link(0, other_axis);
  for (int other_axis = 0; position > 0 && other_axis < width; ++other_axis) {
    if (other_axis == axis) continue;
    for (const int offset : {-1, 1}) link(late ? 2 * offset : offset, other_axis);
  }
  // Extrapolating past the last frame with a curve would amplify the noise.
  const std::size_t points = position + stride >= frames                     ? 1
                             : stride > 4 || position + 3 * stride >= frames ? 2
                                                                             : 4;
  schedule.weights.push_back(domain == BasisDomain::time
                                 ? interpolation_weights(offsets, std::min<std::size_t>(points, slot.ring))
                                 : Weights{});
  schedule.add(slot);
}

/// Position 0, then ever finer halvings.
Schedule dyadic_schedule(BasisDomain domain, int frames, int width) {
  Schedule schedule;
  schedule.outer_residuals = true;
  const int top = static_cast<int>(std::bit_ceil(static_cast<unsigned>(frames)));
  for (int axis = 0; axis < width; ++axis) {
    add_row(schedule, domain, frames, width, 0, top, axis, false);
    schedule.end_batch();
  }
  for (int stride = top / 2; stride > 0; stride /= 2) {
    for (const bool late : {false, true}) {
      for (int axis = 0; axis < width; ++axis) {
        for (int position = late ? 3 * stride : stride; position < frames; position += 4 * stride) {
          add_row(schedule, domain, frames, width, position, stride, axis, late);
        }
        schedule.end_batch();
      }
    }
  }
  return schedule;
}

/// The orthonormal DCT-II.
Matrix<double> cosine_matrix(std::size_t frames) {
  std::vector<double> wave(4 * frames);
  for (std::size_t i = 0; i < wave.size(); ++i) wave[i] = cos_of_fraction(i, 2 * frames);
  Matrix<double> cosines(frames, frames);
  for (std::size_t frequency = 0; frequency < frames; ++frequency) {
    const double scale = std::sqrt((frequency == 0 ? 1.0 : 2.0) / static_cast<double>(frames));
    std::size_t phase = frequency;
    for (double& entry : cosines.row(frequency)) {
      entry = scale * wave[phase];
      phase += 2 * frequency;
      if (phase >= wave.size()) phase -= wave.size();
    }
  }
  return cosines;
}

/// Applies `transform` along time, to each axis of each column.
template <class Transform>
Matrix<double> along_time(const Matrix<double>& rows, std::size_t width, Transform transform) {
  const std::size_t columns = rows.columns();
  Matrix<double> frames(rows.rows() / width, width * columns);
  for (std::size_t row = 0; row < rows.rows(); ++row)
    std::copy_n(rows[row], columns, frames[row / width] + row % width * columns);
  frames = transform(frames);
  Matrix<double> result(rows.rows(), columns);
  for (std::size_t row = 0; row < rows.rows(); ++row)
    std::copy_n(frames[row / width] + row % width * columns, columns, result[row]);
  return result;
}

}  // namespace

BasisLoop::BasisLoop(BasisDomain domain, ResidualCoding coding, std::size_t frames, std::size_t width)
    : domain_(domain),
      width_(width),
      schedule_(dyadic_schedule(domain, static_cast<int>(frames), static_cast<int>(width))) {
  const bool in_time = domain == BasisDomain::time;
  // The format fixes these, so none that is used may rest on a default.
  settings_.rbf = false;
  settings_.filter = true;
  settings_.coding = coding;
  settings_.width = basis_width;
  settings_.update_threshold = 63;
  settings_.ring_prior = settings_.outer_prior = in_time ? 10 : 12;
  settings_.drift = 20;
  settings_.first_taper = settings_.last_taper = in_time ? 12 : 0;
  if (!in_time) cosines_ = cosine_matrix(frames);
}

Statistics& BasisLoop::statistics(BasisStatistics& all) const {
  std::optional<Statistics>& own = all[static_cast<std::size_t>(domain_)];
  if (!own)
    own = trained_statistics(domain_ == BasisDomain::time ? Profile::basis_in_time
                                                          : Profile::basis_in_frequency);
  return *own;
}

Matrix<float> BasisLoop::to_domain(const Matrix<double>& basis) const {
  if (domain_ == BasisDomain::time) return converted<float>(basis);
  return converted<float>(
      along_time(basis, width_, [&](const auto& frames) { return product(cosines_, frames); }));
}

Matrix<double> BasisLoop::from_domain(const Matrix<float>& coded) const {
  if (domain_ == BasisDomain::time) return converted<double>(coded);
  return along_time(converted<double>(coded), width_,
                    [&](const auto& spectra) { return transposed_product(cosines_, spectra); });
}

Matrix<double> decode_basis(RangeDecoder& coder, const ModelShape& shape, std::size_t columns,
                            BasisStatistics& statistics) {
  const auto domain = static_cast<BasisDomain>(coder.bits(1));
  const auto coding =
      static_cast<ResidualCoding>(coder.uniform(static_cast<unsigned>(last_coding(shape.version)) + 1));
  coder.expect(shape.rows() * columns, "the basis");
  BasisLoop basis(domain, coding, shape.frames, shape.width);
  basis.code_coarseness(coder, {});
  Matrix<float> coded(shape.rows(), columns);
  decode_rows(coder, basis.loop(), basis.loop().schedule.batch_count(), basis.statistics(statistics), coded);
  return basis.from_domain(coded);
}

}  // namespace dynmesh
