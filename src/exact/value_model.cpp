// The first frame is predicted by parallelograms. In later ones a value moves as its stencil does, under
// weights that the row learns, and one filter for all rows corrects that from the motion of earlier frames.
//
// FROZEN: format 1 fixes every constant here and the order of operations.
#include "exact/value_model.hpp"

#include <cmath>

#include "exact/channels.hpp"

namespace dynmesh {
namespace {

/// The variance of a row's weights at first. A larger one learns exact skinning sooner, and follows the noise
/// of a scan more.
constexpr double weight_variance = 0.5;
/// How closely the weights must fit the first frame, as a share of the error that is expected there.
constexpr double shape_tolerance = 0.05;
/// The motion filter learns from one value in this many; learning from all gains 1 % and takes a third
/// longer.
constexpr std::uint32_t learning_interval = 4;

/// Whether a value may feed a prediction. NaN and huge values would spoil the filters for good.
bool is_tame(double value) { return std::abs(value) <= Lattice::largest; }
double square(double value) { return value * value; }

/// The factor on the expected error of a row's next column. One large error makes the next likely to be
/// large.
double next_surprise(double surprise, double error, double scale, double spacing) {
  return 0.7 * surprise + 0.3 * std::min((std::abs(error) + 0.3 * spacing) / (scale + 0.3 * spacing), 8.0);
}

/// Predicts a column's error from those of the row's earlier columns. They are correlated because a surface
/// that hardly stretches, such as cloth, is mispredicted along its normal. `products` holds the lower
/// triangle of their covariance.
double foretold_error(const std::array<double, 6>& products, const std::array<double, 4>& errors,
                      std::uint32_t column, double spacing) {
  if (column != 1 && column != 2) return 0;
  constexpr double ridge = 1.15;
  const double inverse = 1 / (ridge * products[0] + square(spacing));
  const double slope = products[1] * inverse;
  if (column == 1) return slope * errors[0];
  const double rest = ridge * products[2] + square(spacing) - slope * products[1];
  return products[3] * inverse * errors[0] +
         (products[4] - slope * products[3]) / rest * (errors[1] - slope * errors[0]);
}

}  // namespace

template <class Coder>
ValueModel<Coder>::ValueModel(Stencils stencils, std::uint32_t width, const ValueSettings& settings)
    : stencils_(std::move(stencils)),
      width_(width),
      settings_(settings),
      lattice_(settings.lattice, settings.precision),
      cells_(stencils_.order.size() * width),
      originals_(stencils_.order.size(), no_index),
      resting_(stencils_.order.size()),
      row_filters_(settings.learns_rows ? stencils_.order.size() : 0, RowFilter(weight_variance)),
      first_residuals_(lattice_, settings.has_strays),
      later_residuals_(lattice_, settings.has_strays) {}

template <class Coder>
void ValueModel<Coder>::code_original(Coder& coder, std::uint32_t row, std::uint32_t wanted) {
  const Stencil& stencil = stencils_.stencils[row];
  const int context = 2 * (originals_[row - 1] != no_index) + (originals_[stencil.rows[0]] != no_index);
  if (!coder.bit(copies_[context], wanted != no_index)) return;
  const auto root = [&](std::uint32_t other) {
    return originals_[other] == no_index ? other : originals_[other];
  };
  for (std::size_t i = 0; i < stencil.near_count; ++i) {
    originals_[row] = root(stencil.rows[i]);
    if (coder.bit(copies_neighbour_[i], !Coder::reading && originals_[row] == root(wanted))) return;
  }
  if (!coder.bit(same_distance_, row - wanted == distance_)) {
    distance_ = 1 + distances_.code_at_most(coder, row - wanted - 1, row - 1, "a copied row");
  }
  originals_[row] = root(row - distance_);
}

template <class Coder>
void ValueModel<Coder>::code_first(Coder& coder, std::uint32_t row, const double* values) {
  const Stencil& stencil = stencils_.stencils[row];
  const std::size_t shapes = stencil.parallelogram_count;
  auto& filter =
      shape_filters_[2 * shapes + (shapes == 0 ? stencil.near_count > 1 : stencil.across_triangle)];
  double surprise = 1;
  for (std::uint32_t column = 0; column < width_; ++column) {
    const double base = cell(stencil.rows[0], column).position;
    const auto offset = [&](std::uint32_t other) { return cell(other, column).position - base; };
    double near = 0;
    for (std::size_t i = 0; i < stencil.near_count; ++i) near += offset(stencil.rows[i]);
    near /= stencil.near_count;
    RowFilter::Vector offsets;
    double sum = 0;
    double scale = 0;
    for (std::size_t i = 0; i < stencil_size; ++i) {
      offsets[i] = offset(stencil.rows[i]) - near;
      sum += offsets[i];
      scale += std::abs(cell(stencil.rows[i], column).error) + 0.05 * std::abs(offsets[i]);
    }
    scale /= stencil_size;
    std::array<double, 4> inputs{sum / stencil_size, near};
    for (std::size_t i = 0; i < shapes; ++i) {
      const auto [a, b, c] = stencil.parallelograms[i];
      inputs[2 + i] = offset(a) + offset(b) - offset(c) - near;
    }
    const double centre = base + near;
    double prediction = centre + filter.predict(inputs);
    if (!is_tame(prediction)) prediction = base;

    Cell& own = cell(row, column);
    own.exact = first_residuals_.code(coder, Coder::reading ? 0 : values[column], prediction,
                                      scale * surprise, shapes);
    own.position = is_tame(own.exact) ? own.exact : base;
    own.error = own.position - prediction;
    const double spacing = lattice_.spacing(own.position);
    surprise = next_surprise(surprise, own.error, scale, spacing);
    filter.learn(inputs, own.position - centre, square(spacing) + square(scale) + square(own.error));
    if (!settings_.learns_rows) continue;
    RowFilter& own_filter = row_filters_[row];
    own_filter.learn(offsets, own.position - centre - dot(own_filter.weights(), offsets),
                     square(spacing) + square(shape_tolerance * scale));
  }
}

template <class Coder>
typename ValueModel<Coder>::Survey ValueModel<Coder>::survey(std::uint32_t row, std::uint32_t column) {
  const Stencil& stencil = stencils_.stencils[row];
  const double share = 1.0 / stencil.near_count;
  Survey found{};
  double near_errors = 0;
  for (std::size_t i = 0; i < stencil.near_count; ++i) {
    const Cell& other = cell(stencil.rows[i], column);
    for (std::size_t age = 0; age < depth; ++age) found.near[age] += other.motion[age];
    near_errors += std::abs(other.error);
  }
  for (double& motion : found.near) motion *= share;
  double errors = 0;
  for (std::size_t i = 0; i < stencil_size; ++i) {
    const Cell& other = cell(stencil.rows[i], column);
    const double weight = settings_.learns_rows ? row_filters_[row].weights()[i] : 1.0 / stencil_size;
    for (std::size_t age = 0; age < depth; ++age)
      found.weighted[age] += weight * (other.motion[age] - found.near[age]);
    found.offsets[i] = other.motion[0] - found.near[0];
    errors += std::abs(other.error);
  }
  found.scale = 0.7 * (near_errors * share) + 0.3 * (errors / stencil_size);
  return found;
}

template <class Coder>
void ValueModel<Coder>::code_later(Coder& coder, std::uint32_t row, const double* values) {
  const Stencil& stencil = stencils_.stencils[row];
  Products products = products_[row];
  for (std::size_t k = 0; k < products.size(); ++k) {
    products[k] += 0.25 * (products_[stencil.rows[0]][k] + products_[stencil.rows[1]][k]);
  }
  std::array<double, 4> errors{};
  double surprise = 1;
  for (std::uint32_t column = 0; column < width_; ++column) {
    Cell& own = cell(row, column);
    const Survey around = survey(row, column);
    const auto miss = [&](std::size_t age) {
      return own.motion[age] - around.near[age] - around.weighted[age];
    };
    const double spacing = lattice_.spacing(own.position);
    const double foretold = foretold_error(products, errors, column, spacing);
    const std::array<double, 9> inputs{miss(1),
                                       miss(2),
                                       miss(3),
                                       around.weighted[0],
                                       around.weighted[1],
                                       around.weighted[2],
                                       around.near[0] - own.motion[1],
                                       own.motion[1] - own.motion[2],
                                       foretold};
    const double centre = around.near[0] + around.weighted[0];
    double prediction = own.position + (centre + motion_filter_.predict(inputs));
    if (!is_tame(prediction)) prediction = own.position;
    const double past = frame_ > 1 ? own.scale : around.scale;
    const double scale = std::sqrt((past + 0.2 * spacing) * (around.scale + 0.2 * spacing));
    // A point that slides on the floor keeps one coordinate, which no prediction would hit exactly.
    if (own.motion[1] == 0 && std::abs(prediction - own.position) + scale > 4 * spacing &&
        coder.bit(stays_[frame_ == 1 ? 2 : own.motion[2] == 0][own.position == 0],
                  !Coder::reading && same_bits(values[column], own.exact))) {
      own.error = own.scale = 0;
      continue;
    }
    const std::size_t context = (past > 2 * around.scale) + (past > around.scale) + (2 * past > around.scale);

    own.exact = later_residuals_.code(coder, Coder::reading ? 0 : values[column], prediction,
                                      scale * surprise, context);
    const double position = is_tame(own.exact) ? own.exact : own.position;
    own.motion[0] = position - own.position;
    own.position = position;
    own.error = position - prediction;
    own.scale = 0.5 * (past + std::abs(own.error));
    errors[column] = own.error + foretold;
    surprise = next_surprise(surprise, own.error, scale, spacing);
    const double noise = square(spacing) + square(scale) + 0.1 * square(own.error);
    // The interval moves on at each frame and row, so that every column takes its turn.
    if ((frame_ + row + column) % learning_interval == 0)
      motion_filter_.learn(inputs, own.motion[0] - centre, noise);
    if (settings_.learns_rows) row_filters_[row].learn(around.offsets, miss(0), noise);
  }
  for (std::size_t i = 0, k = 0; i < 3; ++i) {
    for (std::size_t j = 0; j <= i; ++j, ++k)
      products_[row][k] = 0.35 * products[k] + 0.5 * (errors[i] * errors[j]);
  }
}

template <class Coder>
void ValueModel<Coder>::code(Coder& coder, std::span<const double> frame, RowChoices choices) {
  if (frame_ == 1) products_.resize(originals_.size());
  for (std::uint32_t row = 0; row < originals_.size(); ++row) {
    if (frame_ == 0 && settings_.has_copies && row > 0)
      code_original(coder, row, Coder::reading ? 0 : choices.originals[row]);
    if (originals_[row] != no_index) {
      std::copy_n(&cell(originals_[row], 0), width_, &cell(row, 0));
      resting_[row] = resting_[originals_[row]];
      continue;
    }
    const double* values = Coder::reading ? nullptr : &frame[std::size_t{stencils_.order[row]} * width_];
    if (frame_ == 0) {
      code_first(coder, row, values);
      continue;
    }
    for (std::uint32_t column = 0; column < width_; ++column) {
      auto& motion = cell(row, column).motion;
      motion = {0, motion[0], motion[1], motion[2]};
    }
    const Stencil& stencil = stencils_.stencils[row];
    const int context = resting_[row] << 2 | resting_[stencil.rows[0]] << 1 | resting_[stencil.rows[1]];
    resting_[row] = coder.bit(rests_[context], !Coder::reading && choices.resting[row]);
    if (!resting_[row]) code_later(coder, row, values);
  }
  ++frame_;
}

template <class Coder>
void ValueModel<Coder>::copy_frame(std::span<double> frame) const {
  auto from = cells_.begin();
  for (const std::size_t vertex : stencils_.order) {
    for (std::uint32_t column = 0; column < width_; ++column) frame[vertex * width_ + column] = from++->exact;
  }
}

template class ValueModel<RangeEncoder>;
template class ValueModel<RangeDecoder>;

}  // namespace dynmesh
