#include "file_formats/alembic/geometry.hpp"

#include <map>

#include "dynmesh/limits.hpp"
#include "scene/limits.hpp"
#include "scene/mesh_parts.hpp"

namespace dynmesh::alembic {
namespace {

/// Every corner is vertex 0 so far.
Mesh mesh_with_elements(std::uint64_t vertices, ElementKind kind, const Indices& counts,
                        std::uint64_t most_corners) {
  Mesh mesh;
  mesh.vertex_count = static_cast<std::uint32_t>(vertices);
  if (vertices == 0 || counts.empty()) return mesh;
  // Some exporters leave indices over.
  const std::uint64_t corners = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  if (corners > most_corners)
    throw_bad_archive(kind == ElementKind::line ? "its curves need more vertices than it has"
                                                : "its faces need more indices than it has");
  scene::require_within(corners, limits::corners, "the number of corners");
  for (const std::uint32_t count : counts) {
    if (count == 0) continue;
    scene::require_within(count, limits::element_size, "the size of a face or curve");
    mesh.kinds.push_back(kind);
    mesh.starts.push_back(mesh.starts.back() + count);
  }
  mesh.corners.resize(corners);
  return mesh;
}

}  // namespace

Indices corner_items(const Mesh& mesh, bool per_vertex) {
  if (per_vertex) return mesh.corners;
  Indices items(mesh.corners.size());
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    for (std::uint32_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner)
      items[corner] = scene::reversed_corner(mesh, element, corner);
  }
  return items;
}

Mesh mesh_of_faces(std::uint64_t vertices, const Indices& counts, const Indices& indices) {
  Mesh mesh = mesh_with_elements(vertices, ElementKind::polygon, counts, indices.size());
  mesh.corners = corner_items(mesh, false);
  for (std::uint32_t& corner : mesh.corners) {
    corner = indices[corner];
    if (corner < vertices) continue;
    throw_bad_archive("a face uses vertex " + std::to_string(static_cast<std::int32_t>(corner)) + " of " +
                      std::to_string(vertices));
  }
  return mesh;
}

Mesh mesh_of_curves(std::uint64_t vertices, const Indices& counts) {
  Mesh mesh = mesh_with_elements(vertices, ElementKind::line, counts, vertices);
  std::iota(mesh.corners.begin(), mesh.corners.end(), 0);
  return mesh;
}

Indices corner_rows(const Mesh& mesh, const Parameter& parameter, std::size_t rows, const Indices& indices) {
  const bool indexed = parameter.indices != nullptr;
  if ((indexed ? indices.size() : rows) != (parameter.per_vertex ? mesh.vertex_count : mesh.corners.size()))
    return {};
  Indices result = corner_items(mesh, parameter.per_vertex);
  for (std::uint32_t& row : result) {
    if (indexed) row = indices[row];
    if (row >= rows) return {};
  }
  return result;
}

void add_uvs(Mesh& mesh, const Parameter& parameter, const std::vector<float>& values,
             const Indices& indices) {
  mesh.corner_uvs = corner_rows(mesh, parameter, values.size() / 2, indices);
  if (mesh.corner_uvs.empty()) return;
  Channel channel{ChannelKind::uv, NumberType::float32, "", 2, {}};
  if (parameter.indices != nullptr) {
    channel.values.assign(values.begin(), values.end());
    channel.values.resize(values.size() / 2 * 2);
  } else {
    // The corners of a vertex that have equal UVs share a row, which is far cheaper to code.
    std::map<std::array<std::uint32_t, 3>, std::uint32_t> rows;
    for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
      const float* uv = &values[2 * std::size_t{mesh.corner_uvs[corner]}];
      const auto [entry, added] = rows.try_emplace(
          {mesh.corners[corner], std::bit_cast<std::uint32_t>(uv[0]), std::bit_cast<std::uint32_t>(uv[1])},
          rows.size());
      if (added) channel.values.insert(channel.values.end(), uv, uv + 2);
      mesh.corner_uvs[corner] = entry->second;
    }
  }
  mesh.channels.push_back(std::move(channel));
}

void add_materials(Mesh& mesh, const Indices& counts, std::span<const FaceSet> sets) {
  if (sets.empty() || mesh.element_count() == 0) return;
  std::vector<const FaceSet*> owners(counts.size());
  for (const FaceSet& set : sets) {
    for (const std::uint32_t face : set.faces) {
      if (face < owners.size() && owners[face] == nullptr) owners[face] = &set;
    }
  }
  const FaceSet* current = nullptr;
  std::uint32_t element = 0;
  for (std::size_t face = 0; face < counts.size(); ++face) {
    if (counts[face] == 0) continue;
    if (owners[face] != current) {
      current = owners[face];
      std::string name = current != nullptr ? current->name : "";
      std::replace_if(
          name.begin(), name.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
      mesh.statements.push_back({StatementKind::material, element, std::move(name)});
    }
    ++element;
  }
}

Sample float_sample(std::span<const double> values) {
  std::vector<float> floats(values.size());
  std::transform(values.begin(), values.end(), floats.begin(), [](double value) {
    constexpr double largest = std::numeric_limits<float>::max();
    return static_cast<float>(std::isfinite(value) ? std::clamp(value, -largest, largest) : value);
  });
  return Sample::of(floats);
}

Sample box_sample(const scene::Box& box) {
  return Sample::of(std::vector{box.low[0], box.low[1], box.low[2], box.high[0], box.high[1], box.high[2]});
}

Sample element_counts(const Mesh& mesh) {
  Indices counts(mesh.element_count());
  for (std::size_t element = 0; element < counts.size(); ++element)
    counts[element] = mesh.starts[element + 1] - mesh.starts[element];
  return Sample::of(counts);
}

Sample face_indices(const Mesh& mesh) {
  Indices indices = corner_items(mesh, false);
  for (std::uint32_t& index : indices) index = mesh.corners[index];
  return Sample::of(indices);
}

}  // namespace dynmesh::alembic
