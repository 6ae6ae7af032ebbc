// How one normal is coded, given its prediction: to within 1 degree, or bit for bit. FROZEN.
#pragma once

#include "attributes/directions.hpp"
#include "exact/lattice_model.hpp"

namespace dynmesh {

using StoredNormal = std::array<float, 3>;

inline bool same_bits(const StoredNormal& a, const StoredNormal& b) {
  using Bits = std::array<std::uint32_t, 3>;
  return std::bit_cast<Bits>(a) == std::bit_cast<Bits>(b);
}

inline std::optional<directions::Vector> direction_of(const StoredNormal& normal) {
  return directions::unit(directions::vector_at(normal.data(), 0));
}

struct NormalForecast {
  directions::Axes axes;  ///< Around the prediction.
  /// About how far predictions were off, for this normal in the latest frames and for its neighbours in this
  /// one.
  double own_miss = 0;
  double near_miss = 0;
  StoredNormal last;  ///< In the frame before, or 0.
};

class NearNormalModel {
 public:
  /// 0.99 degrees, which leaves room for a writer that prints four decimals.
  static constexpr double tolerance = 0.01728;

  /// Whether `decoded` will do for `wanted`.
  static bool serves(const StoredNormal& decoded, const StoredNormal& wanted) {
    const auto a = direction_of(decoded);
    const auto b = direction_of(wanted);
    return a && b ? directions::length(*a - *b) <= tolerance * 1.001 : !a && !b;
  }

  /// What `code` would give.
  static StoredNormal outcome(const NormalForecast& forecast, const StoredNormal& wanted) {
    const auto direction = direction_of(wanted);
    return direction ? stored(forecast, point_for(forecast, *direction)) : StoredNormal{};
  }

  template <class Coder>
  StoredNormal code(Coder& coder, const NormalForecast& forecast, const StoredNormal& wanted) {
    std::optional<directions::Vector> direction;
    if constexpr (!Coder::reading) direction = direction_of(wanted);
    directions::LatticePoint point = direction ? point_for(forecast, *direction) : directions::LatticePoint();
    const bool was_blank = forecast.last == StoredNormal{};
    const bool moves = !direction || point.opposite || point.row != 0 || point.place != 0;
    if (!coder.bit(moves_[was_blank][level(forecast.own_miss)][level(forecast.near_miss)], moves))
      return stored(forecast, {});
    if (coder.bit(blanks_[was_blank], !direction)) return {};
    const std::size_t size = level((forecast.own_miss + forecast.near_miss) / 2);
    point.opposite = coder.bit(opposites_[size], point.opposite);
    point.row = bounded(rows_[size].code_signed(coder, point.row));
    if (point.row % 2 == 0 && (point.row != 0 || point.opposite)) {
      point.place = bounded(places_[size][0].code_signed(coder, point.place));
    } else {
      // These places have no middle: an odd row has none, and the middle row's has been ruled out.
      const int gap = point.row == 0;
      const bool left = point.place < 0;
      const std::int32_t outwards = bounded(static_cast<std::int64_t>(
          places_[size][1 + gap].code(coder, left ? -1 - point.place : point.place - gap)));
      point.place = coder.bits(1, left) != 0 ? -1 - outwards : outwards + gap;
    }
    return stored(forecast, point);
  }

 private:
  static constexpr double pitch = tolerance * 1.7320508;
  static constexpr std::size_t levels = 10;

  /// 0 below a sixteenth of the pitch, and then one for each octave.
  static std::size_t level(double miss) {
    return std::min<std::size_t>(std::bit_width(static_cast<unsigned>(miss * (16 / pitch))), levels - 1);
  }

  static std::int32_t bounded(std::int64_t index) {
    if (index < -1000 || index > 1000) throw_damaged("a normal's correction is out of range");
    return static_cast<std::int32_t>(index);
  }

  static directions::LatticePoint point_for(const NormalForecast& forecast,
                                            const directions::Vector& direction) {
    if (directions::length(direction - forecast.axes.z) <= tolerance) return {};
    return directions::LatticePoint::nearest(forecast.axes.local(direction), pitch);
  }

  static StoredNormal stored(const NormalForecast& forecast, const directions::LatticePoint& point) {
    const directions::Vector normal = forecast.axes.world(point.direction(pitch));
    return {static_cast<float>(normal.x), static_cast<float>(normal.y), static_cast<float>(normal.z)};
  }

  BitModel moves_[2][levels][levels];
  std::array<BitModel, 2> blanks_;
  std::array<BitModel, levels> opposites_;
  std::array<IntegerModel, levels> rows_;
  IntegerModel places_[levels][3];
};

class ExactNormalModel {
 public:
  explicit ExactNormalModel(const Lattice& lattice) : numbers_(lattice, true) {}

  template <class Coder>
  StoredNormal code(Coder& coder, const NormalForecast& forecast, const StoredNormal& wanted) {
    repeated_ = coder.bit(repeats_[repeated_][forecast.own_miss == 0], same_bits(wanted, forecast.last));
    if (repeated_) return forecast.last;
    StoredNormal normal = wanted;
    const auto is_finite = [](float value) { return std::isfinite(value); };
    if (!coder.bit(finite_, std::all_of(wanted.begin(), wanted.end(), is_finite))) {
      for (float& value : normal)
        value = std::bit_cast<float>(
            static_cast<std::uint32_t>(coder.bits(32, std::bit_cast<std::uint32_t>(value))));
      return normal;
    }
    // The largest component comes last, since the other two and a length of 1 nearly fix it.
    const directions::Vector& guess = forecast.axes.z;
    std::size_t largest = std::abs(guess.y) > std::abs(guess.x) ? 1 : 0;
    if (std::abs(guess.z) > std::abs(guess[largest])) largest = 2;
    double rest = 1;
    double scale = (forecast.own_miss + forecast.near_miss) / 4;
    for (std::size_t turn = 0; turn < 2; ++turn) {
      const std::size_t axis = (largest + 1 + turn) % 3;
      const double value = normal[axis] =
          narrowed(numbers_.code(coder, wanted[axis], guess[axis], scale, turn));
      rest -= value * value;
      scale += (std::min(std::abs(value - guess[axis]), 2.0) - scale) / 4;
    }
    const double last = (guess[largest] < 0 ? -1 : 1) * std::sqrt(std::max(rest, 0.0));
    const bool flipped = coder.bit(flips_, wanted[largest] * last < 0);
    normal[largest] =
        narrowed(numbers_.code(coder, wanted[largest], flipped ? -last : last, length_miss_, 2));
    // One stray moves the estimate by a bounded factor, so that the next normals do not pay for it.
    const double miss = std::abs(std::abs(double{normal[largest]}) - std::abs(last));
    length_miss_ += (std::min(miss, 8 * length_miss_ + 1e-7) - length_miss_) / 16;
    return normal;
  }

 private:
  static float narrowed(double value) {
    constexpr double most = std::numeric_limits<float>::max();
    return static_cast<float>(value > -most ? std::min(value, most) : -most);
  }

  LatticeModel numbers_;
  BitModel repeats_[2][2];
  bool repeated_ = false;
  BitModel finite_, flips_;
  double length_miss_ = 0;
};

}  // namespace dynmesh
