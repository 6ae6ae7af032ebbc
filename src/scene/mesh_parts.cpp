#include "scene/mesh_parts.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "dynmesh/limits.hpp"
#include "mesh/channel_lookup.hpp"
#include "scene/limits.hpp"

namespace dynmesh::scene {
namespace {

void require_in_part(bool holds) {
  if (!holds) throw_damaged("an object does not fit its place in its track");
}

void make_local(std::vector<std::uint32_t>& indices, std::uint32_t first, std::uint32_t count) {
  for (std::uint32_t& index : indices) {
    if (index == no_index) continue;
    index -= first;
    require_in_part(index < count);
  }
}

}  // namespace

MeshCounts counts_of(const Mesh& mesh) {
  const Channel* uvs = find_channel(mesh, ChannelKind::uv);
  return {mesh.vertex_count, static_cast<std::uint32_t>(mesh.element_count()),
          uvs != nullptr ? static_cast<std::uint32_t>(uvs->values.size() / uvs->width) : 0,
          static_cast<std::uint32_t>(mesh.statements.size())};
}

void append_part(Mesh& whole, const Mesh& part, bool reversed) {
  const MeshCounts start = counts_of(whole);
  require_within(std::uint64_t{start.vertices} + part.vertex_count, limits::vertices,
                 "the number of vertices");
  require_within(whole.corners.size() + part.corners.size(), limits::corners, "the number of corners");
  const Channel* uvs = part.corner_uvs.empty() ? nullptr : find_channel(part, ChannelKind::uv);
  if (uvs != nullptr) {
    require_in_part(uvs->width == 2);
    if (whole.channels.empty()) whole.channels.push_back({ChannelKind::uv, NumberType::float32, "", 2, {}});
    std::vector<double>& values = whole.channels[0].values;
    values.insert(values.end(), uvs->values.begin(), uvs->values.end());
  }
  const std::size_t first = whole.corners.size();
  const std::size_t corners = first + part.corners.size();
  whole.corners.resize(corners);
  if (uvs != nullptr || !whole.corner_uvs.empty()) whole.corner_uvs.resize(corners, no_index);
  if (!part.corner_fans.empty() || !whole.corner_fans.empty()) whole.corner_fans.resize(corners, no_index);
  for (std::size_t element = 0; element < part.element_count(); ++element) {
    for (std::uint32_t corner = part.starts[element]; corner < part.starts[element + 1]; ++corner) {
      const std::uint32_t from = reversed ? reversed_corner(part, element, corner) : corner;
      whole.corners[first + corner] = start.vertices + part.corners[from];
      if (uvs != nullptr && part.corner_uvs[from] != no_index)
        whole.corner_uvs[first + corner] = start.uvs + part.corner_uvs[from];
      if (!part.corner_fans.empty()) whole.corner_fans[first + corner] = part.corner_fans[from];
    }
    whole.kinds.push_back(part.kinds[element]);
    whole.starts.push_back(static_cast<std::uint32_t>(first + part.starts[element + 1]));
  }
  for (const Statement& statement : part.statements)
    whole.statements.push_back({statement.kind, start.elements + statement.element, statement.text});
  whole.vertex_count += part.vertex_count;
}

Mesh cut_part(const Mesh& whole, const MeshCounts& start, const MeshCounts& size) {
  const MeshCounts all = counts_of(whole);
  for (const auto count :
       {&MeshCounts::vertices, &MeshCounts::elements, &MeshCounts::uvs, &MeshCounts::statements})
    require_in_part(std::uint64_t{start.*count} + size.*count <= all.*count);
  Mesh part;
  part.vertex_count = size.vertices;
  assign_rows(part.kinds, whole.kinds, start.elements, size.elements);
  assign_rows(part.starts, whole.starts, start.elements, size.elements + 1);
  const std::uint32_t first = part.starts[0];
  for (std::uint32_t& corner : part.starts) corner -= first;
  const std::uint32_t corners = part.starts.back();
  assign_rows(part.corners, whole.corners, first, corners);
  make_local(part.corners, start.vertices, size.vertices);
  if (!whole.corner_uvs.empty()) assign_rows(part.corner_uvs, whole.corner_uvs, first, corners);
  make_local(part.corner_uvs, start.uvs, size.uvs);
  if (!whole.corner_fans.empty()) assign_rows(part.corner_fans, whole.corner_fans, first, corners);
  for (const Channel& channel : whole.channels) {
    const bool uv = channel.kind == ChannelKind::uv;
    part.channels.push_back({channel.kind, channel.type, channel.name, channel.width, {}});
    assign_rows(part.channels.back().values, channel.values, uv ? start.uvs : start.vertices,
                uv ? size.uvs : size.vertices, channel.width);
  }
  assign_rows(part.statements, whole.statements, start.statements, size.statements);
  for (Statement& statement : part.statements) {
    statement.element -= start.elements;
    require_in_part(statement.element <= size.elements);
  }
  return part;
}

}  // namespace dynmesh::scene
