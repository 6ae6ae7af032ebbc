#include "file_formats/alembic/carried/origin.hpp"

#include "exact/channels.hpp"
#include "file_formats/alembic/geometry.hpp"
#include "mesh/channel_lookup.hpp"

namespace dynmesh::alembic {
namespace {

/// From a row for each corner of `mesh` to Alembic's items. A vertex that no corner uses gets zeros.
template <class T>
std::vector<T> as_items(const Mesh& mesh, const std::vector<T>& by_corner, std::size_t width,
                        bool per_vertex) {
  if (by_corner.empty()) return {};
  const Indices items = corner_items(mesh, per_vertex);
  std::vector<T> values(width * (per_vertex ? mesh.vertex_count : items.size()));
  for (std::size_t corner = 0; corner < items.size(); ++corner)
    std::copy_n(&by_corner[width * corner], width, &values[width * items[corner]]);
  return values;
}

Sample uv_sample(const Origin& origin, const Frame& frame) {
  const Mesh& mesh = *frame.mesh;
  const Channel* channel = find_channel(mesh, ChannelKind::uv);
  if (channel == nullptr || mesh.corner_uvs.empty()) return {};
  if (std::count(mesh.corner_uvs.begin(), mesh.corner_uvs.end(), no_index) > 0)
    throw_damaged("a corner has no UV");
  if (origin.source == Source::uv_indices)
    return Sample::of(as_items(mesh, mesh.corner_uvs, 1, origin.argument != 0));
  const std::vector<double>& rows = values_in(frame, mesh, *channel);
  if (origin.source == Source::uv_rows) return float_sample(rows);
  return float_sample(as_items(mesh, gather_rows(rows, channel->width, mesh.corner_uvs), channel->width,
                               origin.argument != 0));
}

Sample channel_sample(std::uint32_t number, const Frame& frame) {
  for (const Channel& channel : frame.mesh->channels) {
    if (channel.kind != ChannelKind::uv && number-- == 0)
      return float_sample(values_in(frame, *frame.mesh, channel));
  }
  return {};
}

}  // namespace

std::vector<Leaf> leaves_of(Archive& archive) {
  std::vector<Leaf> leaves;
  std::uint32_t node = 0;
  for_each_object(archive.top, [&](Object& object) {
    for_each_leaf(object.properties, [&](Property& property) { leaves.push_back({&property, node}); });
    ++node;
  });
  return leaves;
}

Sample ShapeProperties::sample(const Origin& origin, const Frame& frame) {
  switch (origin.source) {
    case Source::positions:
      return float_sample(frame.positions);
    case Source::self_bounds:
      return box_sample(scene::box_of(frame.positions));
    case Source::normals:
      return Sample::of(as_items(*frame.mesh, corner_normals(frame), 3, origin.argument != 0));
    case Source::channel:
      return channel_sample(origin.argument, frame);
    case Source::counts:
      return element_counts(*frame.mesh);
    case Source::indices:
      return face_indices(*frame.mesh);
    default:
      return uv_sample(origin, frame);
  }
}

std::vector<float> ShapeProperties::corner_normals(const Frame& frame) {
  if (!frame.normals.empty()) return frame.normals;
  if (frame.mesh != mesh_) layout_ = fan_layout(*frame.mesh);
  mesh_ = frame.mesh;
  const std::vector<float> rows = rebuild_normals(*mesh_, layout_, frame.positions);
  std::vector<float> normals(3 * layout_.corner_normals.size());
  for (std::size_t corner = 0; corner < layout_.corner_normals.size(); ++corner) {
    if (const std::size_t row = layout_.corner_normals[corner]; row != no_index)
      std::copy_n(&rows[3 * row], 3, &normals[3 * corner]);
  }
  return normals;
}

Sample transform_sample(const scene::Transform& transform, std::span<const double> numbers) {
  std::vector<double> values;
  for (const scene::Operation& operation : transform.operations) {
    const std::span<const double> own = numbers.first(width_of(operation));
    numbers = numbers.subspan(own.size());
    if (operation != scene::Operation::pose) {
      values.insert(values.end(), own.begin(), own.end());
      continue;
    }
    for (const scene::Vector& row : scene::compose({&operation, 1}, own).rows)
      values.insert(values.end(), {row[0], row[1], row[2], 0});
    values.back() = 1;
  }
  return Sample::of(values);
}

}  // namespace dynmesh::alembic
