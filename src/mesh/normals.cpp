#include "mesh/normals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

namespace dynmesh {
namespace {

using Vector = std::array<double, 3>;

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

Vector unit_or(const Vector& vector, const Vector& fallback) {
  const double length = std::sqrt(dot(vector, vector));
  if (!(length > 0) || std::isinf(length)) return fallback;
  const double scale = 1 / length;
  return {vector[0] * scale, vector[1] * scale, vector[2] * scale};
}

Vector between(std::span<const double> positions, std::size_t from, std::size_t to) {
  const double* a = &positions[3 * from];
  const double* b = &positions[3 * to];
  return {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
}

/// Sums cross products about the first corner, which stays accurate far from the origin.
Vector polygon_normal(std::span<const std::uint32_t> polygon, std::span<const double> positions) {
  Vector sum{};
  Vector a = between(positions, polygon[0], polygon[1]);
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Vector b = between(positions, polygon[0], polygon[i]);
    sum = {sum[0] + a[1] * b[2] - a[2] * b[1], sum[1] + a[2] * b[0] - a[0] * b[2],
           sum[2] + a[0] * b[1] - a[1] * b[0]};
    a = b;
  }
  return unit_or(sum, {});
}

/// The arc cosine within 7e-5 (Abramowitz and Stegun 4.4.45), with the same bits on every machine.
double angle_of(double cosine) {
  const double x = std::min(std::abs(cosine), 1.0);
  const double angle = std::sqrt(1 - x) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - 0.0187293 * x)));
  return cosine < 0 ? std::numbers::pi - angle : angle;
}

}  // namespace

std::vector<std::uint32_t> seam_leaders(const Mesh& mesh) {
  std::vector<std::uint32_t> leaders(mesh.vertex_count);
  std::iota(leaders.begin(), leaders.end(), 0);
  for (const Channel& channel : mesh.channels) {
    if (!is_seam_channel(channel) || channel.values.size() != leaders.size()) continue;
    std::map<double, std::uint32_t> first;
    for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
      const double label = channel.values[vertex];
      if (label > 0) leaders[vertex] = first.try_emplace(label, vertex).first->second;
    }
  }
  return leaders;
}

NormalLayout fan_layout(const Mesh& mesh) {
  NormalLayout layout;
  if (mesh.corner_fans.empty()) return layout;
  const std::vector<std::uint32_t> leaders = seam_leaders(mesh);
  std::vector<std::uint32_t> first_fan(std::size_t{mesh.vertex_count} + 1);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    std::uint32_t& count = first_fan[leaders[mesh.corners[corner]] + 1];
    if (mesh.corner_fans[corner] != no_index) count = std::max(count, mesh.corner_fans[corner] + 1);
  }
  for (std::size_t vertex = 0; vertex < mesh.vertex_count; ++vertex)
    first_fan[vertex + 1] += first_fan[vertex];
  const auto fan_of = [&](std::size_t corner) {
    return first_fan[leaders[mesh.corners[corner]]] + mesh.corner_fans[corner];
  };

  std::vector<std::uint32_t> uses(first_fan.back());
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    if (mesh.corner_fans[corner] != no_index) ++uses[fan_of(corner)];
  }
  std::vector<std::uint32_t> fan_rows(uses.size(), no_index);
  layout.corner_normals.assign(mesh.corners.size(), no_index);
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    std::uint32_t flat_row = no_index;
    for (std::size_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner) {
      if (mesh.corner_fans[corner] == no_index) continue;
      std::uint32_t& row = uses[fan_of(corner)] == 1 ? flat_row : fan_rows[fan_of(corner)];
      if (row == no_index) row = layout.count++;
      layout.corner_normals[corner] = row;
    }
  }
  return layout;
}

NormalLayout vertex_layout(const Mesh& mesh) { return {mesh.vertex_count, mesh.corners, seam_leaders(mesh)}; }

std::vector<float> rebuild_normals(const Mesh& mesh, const NormalLayout& layout,
                                   std::span<const double> positions) {
  if (layout.count == 0) return {};
  std::vector<Vector> sums(layout.count);
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const std::span<const std::uint32_t> polygon = mesh.element(element);
    if (mesh.kinds[element] != ElementKind::polygon || polygon.size() < 3) continue;
    const Vector normal = polygon_normal(polygon, positions);
    Vector arriving = unit_or(between(positions, polygon.back(), polygon[0]), {});
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const std::uint32_t next = polygon[i + 1 < polygon.size() ? i + 1 : 0];
      const Vector leaving = unit_or(between(positions, polygon[i], next), {});
      const std::uint32_t row = layout.corner_normals[mesh.starts[element] + i];
      if (row != no_index) {
        const double weight = angle_of(-dot(arriving, leaving));
        for (int axis = 0; axis < 3; ++axis) sums[row][axis] += weight * normal[axis];
      }
      arriving = leaving;
    }
  }
  for (std::size_t row = 0; row < layout.leaders.size(); ++row) {
    if (layout.leaders[row] == row) continue;
    for (int axis = 0; axis < 3; ++axis) sums[layout.leaders[row]][axis] += sums[row][axis];
  }
  for (std::size_t row = 0; row < layout.leaders.size(); ++row) sums[row] = sums[layout.leaders[row]];
  std::vector<float> normals;
  normals.reserve(3 * sums.size());
  for (const Vector& sum : sums) {
    for (const double part : unit_or(sum, {0, 0, 1})) normals.push_back(static_cast<float>(part));
  }
  return normals;
}

}  // namespace dynmesh
