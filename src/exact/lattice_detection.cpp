#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "base/parallel.hpp"
#include "exact/lattice.hpp"

namespace dynmesh {
namespace {

/// Finds a kind of value that one in a hundred has, in a millisecond or two.
constexpr std::size_t sample_size = 1000;
/// A stray takes 64 bits and a flag, and none of them are predicted.
constexpr int stray_bits = 96;
/// In sixteenths of a bit a value. Floats are the quickest lattice, and one that looks barely cheaper is the
/// floats without their smallest values, which the sample missed.
constexpr int float_favour = 1;

std::vector<double> sample_values(std::span<const std::span<const double>> frames) {
  const std::size_t size = frames.empty() ? 0 : frames.front().size();
  const std::size_t total = size * frames.size();
  std::vector<double> sample;
  std::uint64_t random = 0;
  for (std::size_t i = 0; i < std::min(total, sample_size); ++i) {
    random = random * 6364136223846793005U + 1442695040888963407U;
    const std::size_t at = total <= sample_size ? i : (random >> 16) % total;
    sample.push_back(frames[at / size][at % size]);
  }
  return sample;
}

/// Up to a constant, in sixteenths of a bit: a value costs the logarithm of the density of points near it.
std::int64_t cost(const Lattice& lattice, std::span<const double> sample) {
  std::int64_t sum = 0;
  for (const double value : sample) {
    if (!lattice.holds(value)) {
      sum += 16 * stray_bits;
    } else if (value != 0) {
      const std::int64_t index = lattice.index(std::abs(value));
      const double points = std::abs(value) / (lattice.value(index + 16) - lattice.value(index));
      sum += (std::bit_cast<std::int64_t>(std::clamp(16 * points, 0x1p-8, 0x1p60)) >> 48) - 16 * 1023;
    }
  }
  return sum;
}

}  // namespace

Lattice detect_lattice(std::span<const std::span<const double>> frames, unsigned threads) {
  std::vector<Lattice> lattices{Lattice(LatticeKind::float32), Lattice(LatticeKind::float64)};
  for (int precision = 0; precision <= Lattice::most_precision; ++precision) {
    lattices.emplace_back(LatticeKind::float_decimals, precision);
    lattices.emplace_back(LatticeKind::decimal_floats, precision);
    lattices.emplace_back(LatticeKind::decimals, precision);
    if (precision >= 1 && precision <= 15) lattices.emplace_back(LatticeKind::digits, precision);
    if (precision >= 7 && precision <= 15) lattices.emplace_back(LatticeKind::float_digits, precision);
  }
  lattices.emplace_back(LatticeKind::float_shortest);
  const std::vector<double> sample = sample_values(frames);
  std::vector<std::int64_t> costs(lattices.size());
  parallel_for(costs.size(), threads, [&](std::size_t i) { costs[i] = cost(lattices[i], sample); });
  costs.front() -= static_cast<std::int64_t>(sample.size()) * float_favour;
  return lattices[std::min_element(costs.begin(), costs.end()) - costs.begin()];
}

}  // namespace dynmesh
