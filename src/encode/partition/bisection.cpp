#include "encode/partition/bisection.hpp"

#include <cmath>
#include <numeric>

#include "base/product.hpp"

namespace dynmesh {
namespace {

double along(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<double> mean_of(const Matrix<double>& rows, std::span<const std::uint32_t> members) {
  std::vector<double> mean(rows.columns());
  for (const std::uint32_t member : members) {
    for (std::size_t k = 0; k < mean.size(); ++k) mean[k] += rows[member][k];
  }
  for (double& value : mean) value /= static_cast<double>(members.size());
  return mean;
}

/// Per member, its trajectory less the mean of its neighbours', in steps.
Matrix<double> laplacians(const MotionSample& sample, const Members& members, double step) {
  Matrix<double> result(members.size(), sample.trajectories.columns());
  for (std::size_t row = 0; row < members.size(); ++row) {
    const auto ring = sample.graph.ring(members[row]);
    const double scale = 1 / (step * static_cast<double>(std::max<std::size_t>(ring.size(), 1)));
    const double* const own = sample.trajectories[members[row]];
    for (const std::uint32_t other : ring) {
      for (std::size_t k = 0; k < result.columns(); ++k)
        result[row][k] += (own[k] - sample.trajectories[other][k]) * scale;
    }
  }
  return result;
}

/// Per row, twice the nats that it takes under a Gaussian fitted to the rows that are on `side`.
std::vector<double> coding_costs(const Matrix<double>& rows, const std::vector<bool>& sides, bool side) {
  constexpr std::size_t most_fitted = 768;  // More rows would hardly change the covariance.
  constexpr double noise_variance = 0.3;    // In squared steps. Detail below it is never coded.
  std::vector<std::uint32_t> own;
  for (std::uint32_t row = 0; row < sides.size(); ++row) {
    if (sides[row] == side) own.push_back(row);
  }
  Matrix<double> fitted(std::min(own.size(), most_fitted), rows.columns());
  for (std::size_t i = 0; i < fitted.rows(); ++i)
    std::copy_n(rows[own[i * own.size() / fitted.rows()]], rows.columns(), fitted[i]);
  Matrix<double> covariance = converted<double>(gram(fitted), 1 / static_cast<double>(fitted.rows()));
  const double noise = noise_variance + 1e-12 * trace(covariance);
  for (std::size_t k = 0; k < covariance.rows(); ++k) covariance[k][k] += noise;
  const Matrix<double> whitener = whitening(covariance);
  double log_determinant = 0;
  for (std::size_t k = 0; k < whitener.rows(); ++k) log_determinant -= 2 * std::log(whitener[k][k]);
  const Matrix<double> white = product(rows, whitener);
  std::vector<double> costs(rows.rows());
  for (std::size_t row = 0; row < costs.size(); ++row)
    costs[row] = log_determinant + along(white.row(row), white.row(row));
  return costs;
}

}  // namespace

std::array<Members, 2> bisect(const MotionSample& sample, Members members) {
  constexpr int rounds = 8;
  const Matrix<double>& rows = sample.trajectories;
  // The first cut is across the direction from the middle to the furthest sample.
  std::vector<double> middle = mean_of(rows, members);
  std::vector<double> direction(rows.columns());
  std::vector<double> offset(rows.columns());
  double furthest = 0;
  for (const std::uint32_t member : members) {
    for (std::size_t k = 0; k < offset.size(); ++k) offset[k] = rows[member][k] - middle[k];
    const double squared = along(offset, offset);
    if (squared > furthest) direction = offset;
    furthest = std::max(furthest, squared);
  }
  auto cut = members.begin();
  for (int round = 0; round < rounds; ++round) {
    const double level = along(middle, direction);
    const auto before = cut;
    cut = std::stable_partition(members.begin(), members.end(), [&](std::uint32_t member) {
      return along(rows.row(member), direction) < level;
    });
    if (cut == members.begin() || cut == members.end()) cut = members.begin() + std::ssize(members) / 2;
    if (cut == before) break;
    const std::vector<double> low = mean_of(rows, {members.begin(), cut});
    const std::vector<double> high = mean_of(rows, {cut, members.end()});
    for (std::size_t k = 0; k < middle.size(); ++k) {
      middle[k] = (low[k] + high[k]) / 2;
      direction[k] = high[k] - low[k];
    }
  }
  std::sort(members.begin(), cut);
  std::sort(cut, members.end());
  return {Members(members.begin(), cut), Members(cut, members.end())};
}

std::array<Members, 2> settle_border(const MotionSample& sample, std::array<Members, 2> halves, double step) {
  constexpr int rounds = 4;
  constexpr int smoothings = 30;     // More let a border move further in a round, and blur small parts.
  constexpr double strongest = 100;  // Keeps one odd sample from swaying its whole neighbourhood.
  Members members;
  std::merge(halves[0].begin(), halves[0].end(), halves[1].begin(), halves[1].end(),
             std::back_inserter(members));
  std::vector<std::uint32_t> places(sample.points.size(), no_index);
  for (std::uint32_t i = 0; i < members.size(); ++i) places[members[i]] = i;
  const Graph graph = sample.graph.subgraph(members, places);
  const Matrix<double> rows = laplacians(sample, members, step);
  std::vector<bool> sides(members.size());
  for (const std::uint32_t member : halves[1]) sides[places[member]] = true;

  for (int round = 0; round < rounds && !halves[0].empty() && !halves[1].empty(); ++round) {
    std::vector<double> leaning = coding_costs(rows, sides, false);
    const std::vector<double> other = coding_costs(rows, sides, true);
    for (std::size_t i = 0; i < leaning.size(); ++i)
      leaning[i] = std::clamp(leaning[i] - other[i], -strongest, strongest);
    // Smoothing over the surface keeps the border short, and so cheap to code and to predict along.
    for (int pass = 0; pass < smoothings; ++pass) {
      const std::vector<double> before = leaning;
      for (std::uint32_t i = 0; i < leaning.size(); ++i) {
        for (const std::uint32_t neighbour : graph.ring(i)) leaning[i] += before[neighbour];
        leaning[i] /= static_cast<double>(graph.ring(i).size() + 1);
      }
    }
    halves = {};
    for (std::size_t i = 0; i < members.size(); ++i) halves[sides[i] = leaning[i] > 0].push_back(members[i]);
  }
  return halves;
}

}  // namespace dynmesh
