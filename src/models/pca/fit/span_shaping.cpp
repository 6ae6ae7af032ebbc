#include "models/pca/fit/span_shaping.hpp"

#include <cmath>
#include <numeric>

#include "base/product.hpp"
#include "temporal/basis_coder.hpp"

namespace dynmesh {
namespace {

/// An error within the span leaks one feature into another. This weighs that against an error outside.
constexpr double leak_tolerance = 10;
/// No error is quite free, since the shaping is only right to first order.
constexpr double least_price = 0.004;
/// Vectors whose errors cost more than this are not worth shaping for.
constexpr double most_price = 0.8;
/// Steps grow a little less than theory allows, because later rows are predicted from the early ones.
constexpr double growth_share = 0.85;

}  // namespace

SpanShaper::SpanShaper(const Schedule& schedule, const Matrix<float>& targets, std::size_t first,
                       double vertices)
    : schedule_(schedule), targets_(targets), coarseness_(targets.rows()) {
  // What a unit of squared error along a vector costs: a weak feature is easily drowned by a leak.
  const std::vector<double> lengths = column_lengths(targets);
  const auto price = [&](std::size_t k) {
    return std::max(least_price, 1 / (1 + leak_tolerance * lengths[k] * lengths[k] / vertices));
  };
  std::size_t count = 0;
  while (first + count < targets.columns() && price(first + count) < most_price) ++count;
  directions_ = gains_ = Matrix<double>(targets.rows(), count);
  drift_ = Matrix<double>(count, targets.columns());
  for (std::size_t k = 0; k < count; ++k) {
    const double scale = std::sqrt(1 - price(first + k)) / lengths[first + k];
    for (std::size_t row = 0; row < targets.rows(); ++row)
      directions_[row][k] = targets[row][first + k] * scale;
  }

  // From the last batch back, `inverse` is (I - sum of q q')^-1 over the rows still to be coded.
  Matrix<double> inverse(count, count);
  for (std::size_t k = 0; k < count; ++k) inverse[k][k] = 1;
  for (std::size_t batch = schedule.batch_count(); batch-- > 0;) {
    const auto slots = schedule.batch(batch);
    const Matrix<double> rows = rows_of(directions_, batch);
    Matrix<double> spread = product(rows, inverse);
    const auto weight = [&](std::size_t lane) {
      return std::max(1e-6, 1 - std::inner_product(rows[lane], rows[lane] + count, spread[lane], 0.0));
    };
    for (std::size_t lane = 0; lane < slots.size(); ++lane) {
      const double halves = -std::log2(weight(lane)) * growth_share + 0.4;
      coarseness_[slots[lane].row] =
          static_cast<std::uint8_t>(std::clamp<double>(halves, 0, coarsest_basis_row));
    }
    for (std::size_t lane = 0; lane < slots.size(); ++lane) {
      const double scale = 1 / std::sqrt(weight(lane));
      for (double& value : spread.row(lane)) value *= scale;
      for (std::size_t later = lane + 1; later < slots.size(); ++later) {
        const double overlap = std::inner_product(rows[later], rows[later] + count, spread[lane], 0.0);
        for (std::size_t k = 0; k < count; ++k) spread[later][k] += overlap * spread[lane][k];
      }
    }
    add_to(inverse, transposed_product(spread, spread));
    const Matrix<double> gains = product(rows, inverse);
    for (std::size_t lane = 0; lane < slots.size(); ++lane)
      std::copy_n(gains[lane], count, gains_[slots[lane].row]);
  }
}

Matrix<double> SpanShaper::rows_of(const Matrix<double>& matrix, std::size_t batch) const {
  const auto slots = schedule_.batch(batch);
  Matrix<double> rows(slots.size(), matrix.columns());
  for (std::size_t lane = 0; lane < slots.size(); ++lane)
    std::copy_n(matrix[slots[lane].row], matrix.columns(), rows[lane]);
  return rows;
}

void SpanShaper::steer(std::size_t batch, const Matrix<float>& decoded, Matrix<float>& shifts) {
  if (batch > 0) {
    const auto slots = schedule_.batch(batch - 1);
    Matrix<double> errors(slots.size(), targets_.columns());
    for (std::size_t lane = 0; lane < slots.size(); ++lane) {
      for (std::size_t k = 0; k < errors.columns(); ++k)
        errors[lane][k] = decoded[slots[lane].row][k] - targets_[slots[lane].row][k];
    }
    add_to(drift_, transposed_product(rows_of(directions_, batch - 1), errors));
  }
  paste(shifts, 0, product(rows_of(gains_, batch), drift_));
}

double SpanShaper::harm(const Matrix<float>& decoded) const {
  Matrix<double> errors = converted<double>(decoded);
  add_to(errors, converted<double>(targets_, -1));
  return sum_of_squares(errors) - sum_of_squares(transposed_product(directions_, errors));
}

}  // namespace dynmesh
