#include "encode/attributes/prediction_fit.hpp"

#include <numeric>

#include "linear_algebra/eigen.hpp"

namespace dynmesh {
namespace {

/// More samples fit the weights more closely, and take longer.
constexpr std::size_t most_fitted_frames = 48;
constexpr std::size_t most_fitted_rows = 2048;
/// What a term takes in the file.
constexpr double term_bits = 40;
/// A term must remove this share of what is left. One that removes less mostly adds the positions' noise.
constexpr double least_term_gain = 0.02;
/// What is left below this many squared units costs next to nothing.
constexpr double harmless_variance = 0.05;

/// Sums of products of the inputs and, in the last row and column, the value.
class TermProducts {
 public:
  explicit TermProducts(std::size_t inputs) : sums_(inputs + 1, inputs + 1) {}

  void add(std::span<const double> sample, double weight) {
    count_ += weight;
    for (std::size_t i = 0; i < sample.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) sums_[i][j] += weight * sample[i] * sample[j];
    }
  }

  /// Starts from all inputs, and removes the least useful one again and again. Of the sets that this passes,
  /// the one with the fewest estimated bits wins. Adds the sum of the squares that it leaves to `left`.
  std::vector<Term> select(double unit, double& left) const {
    if (count_ == 0) return {};
    const double floor = harmless_variance * unit * unit * count_;
    const double price = std::max(term_bits, -count_ * std::log2(1 - least_term_gain) / 2);
    const auto bits_of = [&](const Inputs& set) {
      return count_ * std::log2(left_by(set) + floor) / 2 + price * static_cast<double>(set.size());
    };
    Inputs set(sums_.rows() - 1);
    std::iota(set.begin(), set.end(), 0);
    std::pair best(bits_of(set), set);
    while (!set.empty()) {
      std::optional<std::pair<double, Inputs>> next;
      // From the last, so that of inputs that say the same, the plainest stays.
      for (std::size_t index = set.size(); index-- > 0;) {
        Inputs fewer = set;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index));
        const double bits = bits_of(fewer);
        if (!next || bits < next->first - 1) next.emplace(bits, std::move(fewer));
      }
      set = next->second;
      if (next->first < best.first) best = *std::move(next);
    }
    left += left_by(best.second);
    return weigh(best.second);
  }

 private:
  using Inputs = std::vector<std::size_t>;

  double at(std::size_t i, std::size_t j) const { return sums_[std::max(i, j)][std::min(i, j)]; }

  /// The sum of the squares that the best weights for `set` leave, by Gaussian elimination.
  double left_by(Inputs set) const {
    // An input that the earlier ones all but explain would need weights too large for floats, and is passed
    // over.
    constexpr double least_own_share = 1e-9;
    set.push_back(sums_.rows() - 1);
    std::array<std::array<double, input_count + 1>, input_count + 1> rest{};
    for (std::size_t i = 0; i < set.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) rest[i][j] = at(set[i], set[j]);
    }
    for (std::size_t pivot = 0; pivot + 1 < set.size(); ++pivot) {
      if (!(rest[pivot][pivot] > least_own_share * at(set[pivot], set[pivot]))) continue;
      for (std::size_t i = pivot + 1; i < set.size(); ++i) {
        const double factor = rest[i][pivot] / rest[pivot][pivot];
        for (std::size_t j = pivot + 1; j <= i; ++j) rest[i][j] -= factor * rest[j][pivot];
      }
    }
    return std::max(0.0, rest[set.size() - 1][set.size() - 1]);
  }

  std::vector<Term> weigh(std::span<const std::size_t> chosen) const {
    if (chosen.empty()) return {};
    Matrix<double> system(chosen.size(), chosen.size());
    std::vector<double> right;
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      for (std::size_t j = 0; j < chosen.size(); ++j) system[i][j] = at(chosen[i], chosen[j]);
      right.push_back(at(chosen[i], sums_.rows() - 1));
    }
    const std::vector<double> weights = solve_positive(system, right);
    std::vector<Term> terms;
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      if (!is_ordinary(weights[i])) return {};
      terms.push_back({static_cast<std::uint8_t>(chosen[i]), static_cast<float>(weights[i])});
    }
    return terms;
  }

  Matrix<double> sums_;
  double count_ = 0;
};

}  // namespace

PredictionFit fit_prediction(const SignalSource& source, std::vector<SignalColumn> columns,
                             PositionWindow& window) {
  const std::size_t inputs = available_inputs(source.is_per_vertex(), window);
  const std::size_t width = source.width();
  const std::size_t rows = source.rows();
  const std::size_t frame_stride = source.frames() / most_fitted_frames + 1;
  const std::size_t row_stride = rows / most_fitted_rows + 1;
  std::vector<TermProducts> products(width * window_frames, TermProducts(inputs));
  std::vector<double> values;
  std::vector<double> sample(inputs + 1);
  for (std::size_t frame = 0; frame < source.frames(); ++frame) {
    const std::size_t place = frame - window.start(frame);
    const bool middle = place == window_frames / 2;
    if (middle && (frame - place) % frame_stride != 0) continue;
    const auto weight = static_cast<double>(row_stride * (middle ? frame_stride : 1));
    source.read(frame, values);
    for (std::size_t column = 0; column < width; ++column) {
      const SourceColumn& own = source.columns()[column];
      std::vector<PredictionInput> given;
      given.reserve(inputs);
      for (std::size_t input = 0; input < inputs; ++input)
        given.emplace_back(static_cast<std::uint8_t>(input), source.channel(column), own.column, frame,
                           window);
      for (std::size_t row = frame % row_stride; row < rows; row += row_stride) {
        sample[inputs] = values[row * width + column];
        if (!is_ordinary(sample[inputs]) || (!own.held.empty() && own.held[row] != 0)) continue;
        for (std::size_t input = 0; input < inputs; ++input) sample[input] = given[input][row];
        products[column * window_frames + place].add(sample, weight);
      }
    }
  }
  PredictionFit fit{std::move(columns)};
  for (std::size_t column = 0; column < width; ++column) {
    const double unit = fit.columns[column].unit;
    double left = 0;
    for (std::size_t place = 0; place < window_frames; ++place)
      fit.columns[column].terms[place] = products[column * window_frames + place].select(unit, left);
    for (const Term& term : fit.columns[column].terms[window.length() / 2])
      fit.uses_steps = fit.uses_steps || term.input >= first_step_input;
    fit.left += left / static_cast<double>(rows * source.frames()) / (unit * unit);
    fit.variance += std::pow(source.columns()[column].deviation / unit, 2);
  }
  return fit;
}

}  // namespace dynmesh
