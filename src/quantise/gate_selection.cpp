#include "quantise/gate_selection.hpp"

#include <cmath>
#include <queue>

#include "spatial/gates.hpp"

namespace dynmesh {
namespace {

double residual(const Matrix<float>& features, const Gate& gate, std::size_t j) {
  return features[gate.left][j] + features[gate.right][j] - features[gate.back][j] - features[gate.tip][j];
}

/// Equation 12: the bits of a quantised residual under a Laplace distribution.
struct LaplaceBits {
  double zero, base, slope;

  explicit LaplaceBits(double variance) {
    const double rate = 1 / std::sqrt(std::max(variance, 1e-3) / 2);
    slope = rate / std::log(2.0);
    zero = -std::log2(-std::expm1(-rate / 2));
    base = 1 - slope / 2 - std::log2(-std::expm1(-rate));
  }

  double operator()(double value) const {
    const double magnitude = std::floor(std::abs(value) + 0.5);
    return magnitude == 0 ? zero : base + slope * magnitude;
  }
};

std::vector<double> gate_costs(std::span<const Gate> gates, const Matrix<float>& features, std::size_t known,
                               GateCost kind) {
  std::vector<double> squares(features.columns());
  for (const Gate& gate : gates) {
    for (std::size_t j = known; j < squares.size(); ++j)
      squares[j] += residual(features, gate, j) * residual(features, gate, j);
  }
  std::vector<LaplaceBits> bits;
  bits.reserve(squares.size());
  for (const double sum : squares) bits.emplace_back(sum / static_cast<double>(gates.size() + 1));
  std::vector<double> costs;
  costs.reserve(gates.size());
  for (const Gate& gate : gates) {
    double cost = 0;
    for (std::size_t j = known; j < bits.size(); ++j) {
      const double miss = residual(features, gate, j);
      cost += kind == GateCost::entropy ? bits[j](miss) : std::abs(miss);
    }
    costs.push_back(cost);
  }
  return costs;
}

}  // namespace

std::vector<std::uint32_t> select_gates(const Surface& surface, const Matrix<float>& features,
                                        std::size_t known, Traversal traversal, GateCost cost) {
  if (traversal == Traversal::s0) return {};
  GateRegion region(surface);
  const std::vector<Gate>& gates = region.gates();
  const std::vector<double> costs = gate_costs(gates, features, known, cost);
  std::vector<double> least(features.rows(), HUGE_VAL);
  for (std::size_t index = 0; index < gates.size(); ++index)
    least[gates[index].tip] = std::min(least[gates[index].tip], costs[index]);
  const auto priority = [&](std::uint32_t index) {
    const double loss = costs[index] - least[gates[index].tip];
    if (traversal == Traversal::s3) return loss;
    return traversal == Traversal::s2 && loss == 0 ? -1 : costs[index];
  };

  using Entry = std::pair<double, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  std::vector<std::uint32_t> chosen(features.rows(), no_index);
  std::vector<std::uint32_t> opened;
  while (!region.is_whole()) {
    opened.clear();
    if (open.empty()) {
      region.add(region.seed(), opened);
    } else {
      const std::uint32_t index = open.top().second;
      open.pop();
      if (region.has(gates[index].tip)) continue;
      chosen[gates[index].tip] = index;
      region.add(gates[index].tip, opened);
    }
    for (const std::uint32_t index : opened) open.emplace(priority(index), index);
  }
  return chosen;
}

}  // namespace dynmesh
