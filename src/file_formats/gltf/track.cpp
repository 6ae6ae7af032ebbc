#include "file_formats/gltf/track.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "file_formats/gltf/affine.hpp"

namespace dynmesh::gltf {
namespace {

/// Above this cosine two rotations are blended linearly, since the sine to divide by vanishes.
constexpr double nearly_parallel = 1 - 1e-12;

/// The shares of two quaternions in their spherical blend along the shorter arc. Quantised ones are not
/// quite of unit length.
std::pair<double, double> slerp_shares(std::span<const double> from, std::span<const double> to, double u) {
  const double from_length = std::sqrt(dot(from, from));
  const double to_length = std::sqrt(dot(to, to));
  const double cosine = from_length * to_length > 0 ? dot(from, to) / (from_length * to_length) : 1;
  const double sign = cosine < 0 ? -1 : 1;
  if (std::abs(cosine) > nearly_parallel) return {1 - u, sign * u};
  const double angle = std::acos(std::abs(cosine));
  return {std::sin((1 - u) * angle) / (std::sin(angle) * from_length),
          sign * std::sin(u * angle) / (std::sin(angle) * to_length)};
}

}  // namespace

double time_tolerance(double time) { return 1e-6 + 0x1p-23 * std::abs(time); }

std::vector<double> sample(const Track& track, double time) {
  const bool cubic = track.interpolation == Interpolation::cubic_spline;
  const auto row = [&](std::size_t index) {
    return std::span(track.values).subspan(index * track.width, track.width);
  };
  const auto value = [&](std::size_t key) { return row(cubic ? 3 * key + 1 : key); };

  const std::vector<double>& times = track.times;
  const double tolerance = time_tolerance(time);
  const std::size_t next = std::upper_bound(times.begin(), times.end(), time + tolerance) - times.begin();
  const std::size_t key = next == 0 ? 0 : next - 1;
  std::vector<double> result(value(key).begin(), value(key).end());
  const bool between_keys = next < times.size() && time - times[key] > tolerance;
  if (!between_keys || track.interpolation == Interpolation::step) return result;

  const double duration = times[next] - times[key];
  const double u = (time - times[key]) / duration;
  std::pair shares{1 - u, u};
  if (cubic) {
    shares.second = u * u * (3 - 2 * u);
    shares.first = 1 - shares.second;
  } else if (track.property == Property::rotation) {
    shares = slerp_shares(value(key), value(next), u);
  }
  for (std::size_t i = 0; i < track.width; ++i) {
    result[i] = shares.first * result[i] + shares.second * value(next)[i];
    if (cubic) result[i] += duration * u * (1 - u) * ((1 - u) * row(3 * key + 2)[i] - u * row(3 * next)[i]);
  }
  return result;
}

}  // namespace dynmesh::gltf
