#include "mesh/triangulate.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace dynmesh::gltf {
namespace {

/// Ear clipping takes cubic time at worst; a polygon with more corners becomes a fan.
constexpr std::size_t most_clipped_corners = 1024;

using Planar = std::array<double, 2>;

/// Twice the area; positive for an anticlockwise triangle.
double turn(const Planar& a, const Planar& b, const Planar& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// The anticlockwise view of the polygon along the axis that shows the most of it.
std::vector<Planar> flatten(std::span<const std::uint32_t> polygon, std::span<const double> positions) {
  std::vector<Planar> best;
  double best_area = -1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<Planar> view(polygon.size());
    for (std::size_t i = 0; i < view.size(); ++i) {
      view[i] = {positions[3 * polygon[i] + axis], positions[3 * polygon[i] + (axis + 1) % 3]};
    }
    double area = 0;
    for (std::size_t i = 2; i < view.size(); ++i) area += turn(view[0], view[i - 1], view[i]);
    if (std::abs(area) <= best_area) continue;
    if (area < 0) std::for_each(view.begin(), view.end(), [](Planar& point) { point[0] = -point[0]; });
    best = std::move(view);
    best_area = std::abs(area);
  }
  return best;
}

bool is_ear(std::span<const Planar> points, std::span<const std::uint32_t> left, std::size_t tip) {
  const Planar& a = points[left[tip - 1]];
  const Planar& b = points[left[tip]];
  const Planar& c = points[left[(tip + 1) % left.size()]];
  return turn(a, b, c) > 0 && std::none_of(left.begin(), left.end(), [&](std::uint32_t other) {
           const Planar& p = points[other];
           return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
                  turn(c, a, p) >= 0;
         });
}

}  // namespace

std::vector<std::uint32_t> triangulate(std::span<const std::uint32_t> polygon,
                                       std::span<const double> positions) {
  std::vector<std::uint32_t> left(polygon.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<std::uint32_t> triangles;
  if (polygon.size() > 3 && polygon.size() <= most_clipped_corners) {
    const std::vector<Planar> points = flatten(polygon, positions);
    // A simple polygon has two ears, so corner 0 never has to be one.
    for (std::size_t tip = 1; left.size() > 3 && tip < left.size();) {
      if (is_ear(points, left, tip)) {
        triangles.insert(triangles.end(), {left[tip - 1], left[tip], left[(tip + 1) % left.size()]});
        left.erase(left.begin() + static_cast<std::ptrdiff_t>(tip));
        tip = std::max<std::size_t>(tip - 1, 1);
      } else {
        ++tip;
      }
    }
  }
  // What is left is a triangle, or has no ear because it crosses itself or has no area.
  for (std::size_t i = 2; i < left.size(); ++i) {
    triangles.insert(triangles.end(), {left[0], left[i - 1], left[i]});
  }
  return triangles;
}

}  // namespace dynmesh::gltf
