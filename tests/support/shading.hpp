// Normals that differ from the rebuilt ones, and how far two lists of normals are apart.
#pragma once

#include <algorithm>
#include <bit>
#include <numbers>

#include "mesh/normals.hpp"
#include "support/clip.hpp"

namespace dynmesh::test {

/// A `Frame::normals` in which each normal leans towards one of its vertex's edges, by up to 30 degrees.
inline std::vector<float> bent_normals(const Mesh& mesh, std::span<const double> positions) {
  std::vector<float> by_vertex = rebuild_normals(mesh, vertex_layout(mesh), positions);
  for (std::size_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    const double* const from = &positions[3 * vertex];
    const double* const to = &positions[3 * (vertex > 0 ? vertex - 1 : 1)];
    const double lean = 0.07 * static_cast<double>(vertex * 5 % 8) /
                        std::hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    float* const normal = &by_vertex[3 * vertex];
    for (int axis = 0; axis < 3; ++axis) normal[axis] += static_cast<float>(lean * (to[axis] - from[axis]));
    const float length = std::hypot(normal[0], normal[1], normal[2]);
    for (int axis = 0; axis < 3; ++axis) normal[axis] /= length;
  }
  if (mesh.corner_fans.empty()) return by_vertex;
  std::vector<float> by_corner;
  for (const std::size_t vertex : mesh.corners)
    by_corner.insert(by_corner.end(), &by_vertex[3 * vertex], &by_vertex[3 * vertex] + 3);
  return by_corner;
}

inline bool same_floats(std::span<const float> a, std::span<const float> b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](float x, float y) {
    return std::bit_cast<std::uint32_t>(x) == std::bit_cast<std::uint32_t>(y);
  });
}

/// In degrees. It is 180 if the counts differ, or only one normal of a pair has a direction.
inline double widest_angle(std::span<const float> a, std::span<const float> b) {
  if (a.size() != b.size()) return 180;
  double least_cosine = 1;
  for (std::size_t i = 0; i < a.size(); i += 3) {
    const double first = std::hypot(double{a[i]}, double{a[i + 1]}, double{a[i + 2]});
    const double second = std::hypot(double{b[i]}, double{b[i + 1]}, double{b[i + 2]});
    if ((first > 0) != (second > 0)) return 180;
    const double dot = double{a[i]} * b[i] + double{a[i + 1]} * b[i + 1] + double{a[i + 2]} * b[i + 2];
    if (first > 0) least_cosine = std::min(least_cosine, dot / first / second);
  }
  return std::acos(std::max(least_cosine, -1.0)) * 180 / std::numbers::pi;
}

}  // namespace dynmesh::test
