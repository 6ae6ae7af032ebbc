#include "topology/renumber.hpp"

#include <algorithm>
#include <numeric>

#include "base/bytes.hpp"
#include "exact/channels.hpp"

namespace dynmesh {
namespace {

void gather_frame_rows(std::vector<double>& values, std::uint32_t width,
                       std::span<const std::uint32_t> rows) {
  const std::size_t present = values.size() / width;
  if (std::any_of(rows.begin(), rows.end(), [&](std::uint32_t row) { return row >= present; })) {
    throw Error("a frame's channel has another size than the mesh's");
  }
  values = gather_rows(values, width, rows);
}

}  // namespace

std::vector<std::uint32_t> number_by_first_use(std::span<std::uint32_t> indices, std::size_t count,
                                               bool keep_unused) {
  std::vector<std::uint32_t> ranks(count, no_index);
  std::vector<std::uint32_t> order;
  order.reserve(count);
  for (std::uint32_t& index : indices) {
    if (index == no_index) continue;
    if (ranks[index] == no_index) {
      ranks[index] = order.size();
      order.push_back(index);
    }
    index = ranks[index];
  }
  for (std::uint32_t index = 0; keep_unused && index < count; ++index) {
    if (ranks[index] == no_index) order.push_back(index);
  }
  return order;
}

std::vector<std::uint32_t> gather_indices(std::span<const std::uint32_t> values,
                                          std::span<const std::uint32_t> indices) {
  std::vector<std::uint32_t> gathered(indices.size());
  for (std::size_t i = 0; i < indices.size(); ++i)
    gathered[i] = indices[i] == no_index ? no_index : values[indices[i]];
  return gathered;
}

std::vector<std::uint32_t> inverse(std::span<const std::uint32_t> permutation) {
  std::vector<std::uint32_t> places(permutation.size());
  for (std::uint32_t place = 0; place < permutation.size(); ++place) places[permutation[place]] = place;
  return places;
}

std::vector<std::uint32_t> mesh_wide_fans(const Mesh& mesh) {
  std::vector<std::uint32_t> starts(mesh.vertex_count + 1);
  for (const std::uint32_t vertex : mesh.corners) ++starts[vertex + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> fans = mesh.corner_fans;
  for (std::size_t corner = 0; corner < fans.size(); ++corner) {
    if (fans[corner] != no_index) fans[corner] += starts[mesh.corners[corner]];
  }
  return fans;
}

void set_fans(Mesh& mesh, std::span<const std::uint32_t> labels, std::size_t count) {
  std::vector<std::uint32_t> first_corners(count, no_index);
  std::vector<std::uint32_t> used(mesh.vertex_count);
  mesh.corner_fans.assign(labels.size(), no_index);
  for (std::uint32_t corner = 0; corner < labels.size(); ++corner) {
    if (labels[corner] == no_index) continue;
    std::uint32_t& first = first_corners[labels[corner]];
    first = std::min(first, corner);
    if (mesh.corners[first] != mesh.corners[corner]) throw_damaged("two vertices share a fan");
    mesh.corner_fans[corner] = first == corner ? used[mesh.corners[corner]]++ : mesh.corner_fans[first];
  }
}

void gather_channels(const Mesh& source, std::span<const std::uint32_t> vertices,
                     std::span<const std::uint32_t> uv_rows, Mesh& target) {
  target.channels.clear();
  for (const Channel& channel : source.channels) {
    const auto rows = is_per_corner(source, channel) ? uv_rows : vertices;
    target.channels.push_back({channel.kind, channel.type, channel.name, channel.width,
                               gather_rows(channel.values, channel.width, rows)});
  }
}

void gather_frame(Frame& frame, std::size_t vertex_count, std::span<const std::uint32_t> vertices,
                  std::span<const std::uint32_t> uv_rows, const Mesh& target) {
  if (frame.positions.size() != vertex_count * 3) throw Error("a frame has other vertices than the mesh");
  if (!frame.channels.empty() && frame.channels.size() != target.channels.size()) {
    throw Error("a frame has other channels than the mesh");
  }
  frame.positions = gather_rows(frame.positions, 3, vertices);
  for (std::size_t index = 0; index < frame.channels.size(); ++index) {
    const Channel& channel = target.channels[index];
    gather_frame_rows(frame.channels[index], channel.width,
                      is_per_corner(target, channel) ? uv_rows : vertices);
  }
}

std::vector<std::uint32_t> source_elements(const Mesh& mesh, std::span<const std::uint32_t> corners,
                                           const Mesh& target) {
  if (mesh.element_channels.empty()) return {};
  std::vector<std::uint32_t> elements(target.element_count());
  for (std::size_t element = 0; element < elements.size(); ++element) {
    const auto next =
        std::upper_bound(mesh.starts.begin(), mesh.starts.end(), corners[target.starts[element]]);
    elements[element] = next - mesh.starts.begin() - 1;
  }
  return elements;
}

void gather_rest(const Mesh& source, std::span<const std::uint32_t> elements, Mesh& target) {
  target.element_channels.clear();
  for (const Channel& channel : source.element_channels) {
    target.element_channels.push_back({channel.kind, channel.type, channel.name, channel.width,
                                       gather_rows(channel.values, channel.width, elements)});
  }
  target.materials = source.materials;
  target.property_order = source.property_order;
  target.frame_rate = source.frame_rate;
}

void gather_frame_elements(Frame& frame, std::span<const std::uint32_t> elements, const Mesh& target) {
  if (!frame.element_channels.empty() && frame.element_channels.size() != target.element_channels.size()) {
    throw Error("a frame has other channels than the mesh");
  }
  for (std::size_t index = 0; index < frame.element_channels.size(); ++index)
    gather_frame_rows(frame.element_channels[index], target.element_channels[index].width, elements);
}

void gather_normals(Frame& frame, std::span<const std::uint32_t> slots) {
  if (frame.normals.empty()) return;
  std::vector<float> gathered(3 * slots.size());
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (slots[i] >= frame.normals.size() / 3) throw Error("a frame has other normals than its mesh needs");
    std::copy_n(&frame.normals[3 * std::size_t{slots[i]}], 3, &gathered[3 * i]);
  }
  frame.normals = std::move(gathered);
}

std::uint32_t uv_row_count(const Mesh& mesh) {
  for (const Channel& channel : mesh.channels) {
    if (is_per_corner(mesh, channel)) return row_count(channel);
  }
  return 0;
}

}  // namespace dynmesh
