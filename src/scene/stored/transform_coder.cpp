// A lossy curve is coded from coarse to fine, each value against a cubic through decoded ones, as in SZ3
// (Zhao and others 2021). That bounds every error, and smooth motion leaves almost only zeros.
#include "scene/stored/transform_coder.hpp"

#include <cmath>

#include "base/exact_math.hpp"
#include "base/nearest_float.hpp"
#include "exact/channels.hpp"
#include "exact/lattice.hpp"

namespace dynmesh::scene {
namespace {

constexpr float steps_per_octave = 4;
constexpr std::int64_t most_step_code = 400;
/// A curve that is more steps than this from 0 is coded exactly, which keeps every residual an exact double.
constexpr double most_steps = 0x1p40;
constexpr int most_order = 4;

bool is_single(double value) { return same_bits(nearest_float(value), value); }

/// Continues the polynomial through the `order` values before `at`.
double extrapolate(std::span<const double> values, std::size_t at, std::size_t order) {
  constexpr std::array<std::array<double, most_order>, most_order + 1> weights{
      {{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}};
  order = std::min(order, at);
  double sum = 0;
  for (std::size_t back = 0; back < order; ++back) sum += weights[order][back] * values[at - 1 - back];
  return sum;
}

/// From the values one and three `reach` to either side, as far as they exist.
double interpolate(std::span<const double> values, std::size_t at, std::size_t reach) {
  const bool far_left = at >= 3 * reach;
  const double b = values[at - reach];
  const double a = far_left ? values[at - 3 * reach] : 0;
  if (at + reach >= values.size()) {
    if (at >= 5 * reach) return (15 * b - 10 * a + 3 * values[at - 5 * reach]) / 8;
    return far_left ? (3 * b - a) / 2 : b;
  }
  const double c = values[at + reach];
  if (at + 3 * reach >= values.size()) return far_left ? (6 * b + 3 * c - a) / 8 : (b + c) / 2;
  const double d = values[at + 3 * reach];
  return far_left ? (9 * (b + c) - (a + d)) / 16 : (3 * b + 6 * c - d) / 8;
}

/// The difference of two numbers on a lattice, with its sign in the lowest bit.
std::uint64_t folded_difference(std::int64_t value, std::int64_t predicted) {
  const std::uint64_t difference = static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(predicted);
  return difference << 1 ^ (0 - (difference >> 63));
}

std::uint32_t cheapest_order(std::span<const double> values, const Lattice& lattice) {
  std::array<int, most_order + 1> bits{};
  for (std::size_t order = 0; order < bits.size(); ++order) {
    for (std::size_t at = 0; at < values.size(); ++at) {
      bits[order] += std::bit_width(
          folded_difference(lattice.index(values[at]), lattice.index(extrapolate(values, at, order))));
    }
  }
  return static_cast<std::uint32_t>(std::min_element(bits.begin(), bits.end()) - bits.begin());
}

}  // namespace

template <class Coder>
void TransformCoder<Coder>::code(Coder& coder, std::vector<Curve>& curves) {
  // A sample that repeats the one before is left out, so that an object at rest stays at rest.
  const std::size_t samples = curves[0].values.size();
  std::vector<std::size_t> kept{0};
  bool held = false;
  for (std::size_t sample = 1; sample < samples; ++sample) {
    const auto repeats = [&](const Curve& curve) {
      return same_bits(curve.values[sample], curve.values[sample - 1]);
    };
    held = coder.bit(held_[held], !Coder::reading && std::all_of(curves.begin(), curves.end(), repeats));
    if (!held) kept.push_back(sample);
  }
  for (std::size_t position = 0; position < curves.size(); ++position) {
    Curve moving{{}, curves[position].step};
    for (const std::size_t sample : kept) moving.values.push_back(curves[position].values[sample]);
    const Mode mode = code_mode(coder, moving, position);
    if (mode == exact) {
      code_exact(coder, moving.values);
    } else if (mode == stepped) {
      code_stepped(coder, moving);
    } else {
      moving.values.assign(kept.size(), mode == constant ? code_constant(coder, moving) : mode == one);
    }
    for (std::size_t sample = 0, next = 0; sample < samples; ++sample) {
      next += next < kept.size() && kept[next] == sample;
      curves[position].values[sample] = moving.values[next - 1];
    }
  }
}

template <class Coder>
auto TransformCoder<Coder>::code_mode(Coder& coder, const Curve& curve, std::size_t position) -> Mode {
  Mode mode = zero;
  if constexpr (!Coder::reading) {
    const auto stays_at = [&](double level) {
      return std::all_of(curve.values.begin(), curve.values.end(), [&](double value) {
        return same_bits(value, level) || std::abs(value - level) < curve.step / 4;
      });
    };
    const auto is_near = [&](double value) { return std::abs(value) < most_steps * curve.step; };
    const bool steps = curve.step > 0x1p-99 && std::all_of(curve.values.begin(), curve.values.end(), is_near);
    mode = stays_at(0)                 ? zero
           : stays_at(1)               ? one
           : stays_at(curve.values[0]) ? constant
           : steps                     ? stepped
                                       : exact;
  }
  return static_cast<Mode>(
      modes_[position % positions].code_at_most(coder, mode, modes - 1, "a curve's mode"));
}

template <class Coder>
double TransformCoder<Coder>::code_constant(Coder& coder, const Curve& curve) {
  const double value = curve.values[0];
  const auto single = static_cast<float>(value);
  if (coder.bit(single_, is_single(value) || std::abs(single - value) < curve.step / 4))
    return std::bit_cast<float>(
        static_cast<std::uint32_t>(coder.bits(32, std::bit_cast<std::uint32_t>(single))));
  return std::bit_cast<double>(coder.bits(64, std::bit_cast<std::uint64_t>(value)));
}

template <class Coder>
void TransformCoder<Coder>::code_exact(Coder& coder, std::vector<double>& values) {
  const bool single = coder.bit(single_, std::all_of(values.begin(), values.end(), is_single));
  const Lattice lattice(single ? LatticeKind::float32 : LatticeKind::float64);
  const std::uint32_t order = order_.code_at_most(coder, Coder::reading ? 0 : cheapest_order(values, lattice),
                                                  most_order, "a curve's order");
  std::array<unsigned, 2> before{};
  for (std::size_t at = 0; at < values.size(); ++at) {
    const std::int64_t predicted = lattice.index(extrapolate(values, at, order));
    std::uint64_t folded = folded_difference(lattice.index(values[at]), predicted);
    // The residual's length in bits, from 1 to 64, as six decisions in the context of the last two lengths.
    const auto wanted = static_cast<unsigned>(std::bit_width(folded | 1) - 1);
    auto& tree = lengths_[at < 2 ? 64 + at : (before[0] + before[1]) / 2];
    unsigned node = 1;
    for (int bit = 5; bit >= 0; --bit) node = node << 1 | coder.bit(tree[node], (wanted >> bit & 1) != 0);
    const unsigned rest = node - 64;
    folded = rest == 0 ? coder.bit(tree[0], folded != 0)
                       : std::uint64_t{1} << rest | coder.bits(static_cast<int>(rest), folded);
    before = {rest, before[0]};
    const std::uint64_t difference = folded >> 1 ^ (0 - (folded & 1));
    values[at] = lattice.value(static_cast<std::int64_t>(static_cast<std::uint64_t>(predicted) + difference));
  }
}

template <class Coder>
void TransformCoder<Coder>::code_stepped(Coder& coder, Curve& curve) {
  std::int64_t code = 0;
  if constexpr (!Coder::reading) {
    const auto wanted = static_cast<float>(std::min(curve.step, 0x1p99));
    code = static_cast<std::int64_t>(std::floor(steps_per_octave * rough_log2(wanted)));
  }
  const std::int64_t change = step_change_.code_signed(coder, code - last_step_);
  if (change < -most_step_code - last_step_ || change > most_step_code - last_step_)
    throw_damaged("a curve's step is out of range");
  last_step_ += change;
  const double step = rough_exp2(static_cast<float>(last_step_) / steps_per_octave);
  std::vector<double>& values = curve.values;
  const auto steps_from = [&](double predicted, std::size_t at) {
    return Coder::reading ? 0 : static_cast<std::int64_t>(round_even((values[at] - predicted) / step));
  };
  values[0] = step * static_cast<double>(anchor_.code_signed(coder, steps_from(0, 0)));
  std::vector<std::uint32_t> sizes(values.size());
  for (std::size_t reach = std::bit_floor(values.size() - 1); reach > 0; reach /= 2) {
    for (std::size_t at = reach; at < values.size(); at += 2 * reach) {
      const double predicted = interpolate(values, at, reach);
      // The last residual of this level, and the nearest of the level before.
      const std::size_t coarser =
          (at & 2 * reach) != 0 || at + reach >= values.size() ? at - reach : at + reach;
      const std::uint64_t around = 2 * std::uint64_t{at > reach ? sizes[at - 2 * reach] : 0} + sizes[coarser];
      const auto residual = static_cast<double>(
          code_residual(coder, steps_from(predicted, at), std::bit_width(reach) - 1, around));
      sizes[at] = static_cast<std::uint32_t>(std::min(std::abs(residual), 65535.0));
      values[at] = predicted + step * residual;
    }
  }
}

template <class Coder>
std::int64_t TransformCoder<Coder>::code_residual(Coder& coder, std::int64_t value, std::size_t level,
                                                  std::uint64_t around) {
  const auto context = static_cast<std::size_t>(std::bit_width(around));
  if (!coder.bit(nonzero_[level][std::min<std::size_t>(context, 7)], value != 0)) return 0;
  const std::uint64_t excess =
      magnitudes_[std::min<std::size_t>(context, 15)].code(coder, std::abs(value) - 1);
  const auto magnitude = static_cast<std::int64_t>(excess % (std::uint64_t{1} << 52) + 1);
  return coder.bits(1, value < 0) != 0 ? -magnitude : magnitude;
}

template class TransformCoder<RangeEncoder>;
template class TransformCoder<RangeDecoder>;

}  // namespace dynmesh::scene
