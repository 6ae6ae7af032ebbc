// Ear clipping, in the plane that the polygon faces.
#include "report/triangles.hpp"

#include "metrics/points.hpp"

namespace dynmesh::report {
namespace {

using points::Point;

/// Clipping takes up to cubic time, so a polygon with more corners becomes a fan.
constexpr std::size_t most_clipped_corners = 512;

class Outline {
 public:
  Outline(std::span<const std::uint32_t> polygon, std::span<const double> positions)
      : positions_(positions), corners_(polygon.begin(), polygon.end()) {
    for (std::size_t i = 2; i < polygon.size(); ++i) {
      const Point part = area(polygon[0], polygon[i - 1], polygon[i]);
      for (int axis = 0; axis < 3; ++axis) normal_[axis] += part[axis];
    }
  }

  std::size_t size() const { return corners_.size(); }
  void remove(std::size_t corner) { corners_.erase(corners_.begin() + corner); }

  Triangle around(std::size_t corner) const {
    return {corners_[(corner + size() - 1) % size()], corners_[corner], corners_[(corner + 1) % size()]};
  }

  bool is_ear(std::size_t corner) const {
    const Triangle ear = around(corner);
    const auto covers = [&](std::uint32_t vertex) {
      return std::find(ear.begin(), ear.end(), vertex) == ear.end() && turn(ear[0], ear[1], vertex) >= 0 &&
             turn(ear[1], ear[2], vertex) >= 0 && turn(ear[2], ear[0], vertex) >= 0;
    };
    return turn(ear[0], ear[1], ear[2]) > 0 && std::none_of(corners_.begin(), corners_.end(), covers);
  }

  void add_fan(std::vector<Triangle>& triangles) const {
    for (std::size_t i = 2; i < size(); ++i) triangles.push_back({corners_[0], corners_[i - 1], corners_[i]});
  }

 private:
  Point area(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    const Point u = points::minus(points::at(positions_, b), points::at(positions_, a));
    const Point v = points::minus(points::at(positions_, c), points::at(positions_, a));
    return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  }

  /// Positive if a, b, c wind as the polygon does.
  double turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    const Point part = area(a, b, c);
    return part[0] * normal_[0] + part[1] * normal_[1] + part[2] * normal_[2];
  }

  std::span<const double> positions_;
  std::vector<std::uint32_t> corners_;
  Point normal_{};
};

}  // namespace

std::vector<Triangle> cover_polygon(std::span<const std::uint32_t> polygon,
                                    std::span<const double> positions) {
  std::vector<Triangle> triangles;
  Outline outline(polygon, positions);
  std::size_t corner = 1;
  // A polygon that crosses itself or has no area may run out of ears.
  for (std::size_t misses = 0;
       outline.size() > 3 && outline.size() <= most_clipped_corners && misses < outline.size();) {
    if (outline.is_ear(corner)) {
      triangles.push_back(outline.around(corner));
      outline.remove(corner);
      misses = 0;
    } else {
      ++corner;
      ++misses;
    }
    corner %= outline.size();
  }
  outline.add_fan(triangles);
  return triangles;
}

}  // namespace dynmesh::report
