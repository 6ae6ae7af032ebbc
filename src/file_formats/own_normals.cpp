#include "file_formats/own_normals.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "attributes/directions.hpp"
#include "attributes/normal_rows.hpp"

namespace dynmesh {
namespace {

void check_normal_count(const Mesh& mesh, std::span<const float> normals) {
  if (normals.size() != 3 * normal_slots(mesh))
    throw Error("a frame to be written has other normals than its mesh needs");
}

}  // namespace

std::vector<float> frame_normals(const MeshFile& file, const Mesh& mesh) {
  if (file.corner_normals.empty()) return {};
  const bool by_vertex = mesh.corner_fans.empty();
  if (by_vertex && file.vertex_normals) return file.normals;
  std::vector<float> normals(3 * normal_slots(mesh));
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    const std::size_t row = file.corner_normals[corner];
    if (row != no_index)
      std::copy_n(&file.normals[3 * row], 3, &normals[3 * (by_vertex ? mesh.corners[corner] : corner)]);
  }
  return normals;
}

std::vector<float> normals_by_vertex(const Mesh& mesh, std::span<const float> frame_normals) {
  check_normal_count(mesh, frame_normals);
  if (mesh.corner_fans.empty()) return {frame_normals.begin(), frame_normals.end()};
  std::vector<float> normals(3 * std::size_t{mesh.vertex_count});
  std::vector<directions::Vector> sums(mesh.vertex_count);
  std::vector<bool> seen(mesh.vertex_count);
  std::vector<bool> differs(mesh.vertex_count);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    const std::size_t vertex = mesh.corners[corner];
    const std::span own = frame_normals.subspan(3 * corner, 3);
    if (seen[vertex] && !std::equal(own.begin(), own.end(), &normals[3 * vertex])) differs[vertex] = true;
    seen[vertex] = true;
    std::copy(own.begin(), own.end(), &normals[3 * vertex]);
    sums[vertex] = sums[vertex] + directions::vector_at(own.data(), 0);
  }
  for (std::size_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    const auto mean = differs[vertex] ? directions::unit(sums[vertex]) : std::nullopt;
    for (std::size_t axis = 0; mean && axis < 3; ++axis)
      normals[3 * vertex + axis] = static_cast<float>((*mean)[axis]);
  }
  return normals;
}

IndexedNormals indexed_normals(const Mesh& mesh, std::span<const float> frame_normals) {
  check_normal_count(mesh, frame_normals);
  if (mesh.corner_fans.empty()) return {{frame_normals.begin(), frame_normals.end()}, mesh.corners};
  IndexedNormals indexed{{}, std::vector<std::uint32_t>(mesh.corners.size(), no_index)};
  using Patterns = std::array<std::uint32_t, 3>;
  std::map<Patterns, std::uint32_t> rows;
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    const std::array own{frame_normals[3 * corner], frame_normals[3 * corner + 1],
                         frame_normals[3 * corner + 2]};
    if (mesh.corner_fans[corner] == no_index && own == std::array<float, 3>{}) continue;
    const auto [found, is_new] = rows.try_emplace(std::bit_cast<Patterns>(own), rows.size());
    if (is_new) indexed.rows.insert(indexed.rows.end(), own.begin(), own.end());
    indexed.corner_normals[corner] = found->second;
  }
  return indexed;
}

}  // namespace dynmesh
