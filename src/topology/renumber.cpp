#include "topology/renumber.hpp"

#include <algorithm>
#include <numeric>

#include "dynmesh/error.hpp"
#include "exact/channels.hpp"

namespace dynmesh {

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

void renumber_fans(Mesh& mesh) {
  if (mesh.corner_fans.empty()) return;
  std::vector<std::size_t> starts(mesh.vertex_count + 1);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    std::size_t& count = starts[mesh.corners[corner] + 1];
    if (mesh.corner_fans[corner] != no_index)
      count = std::max<std::size_t>(count, mesh.corner_fans[corner] + 1);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::uint32_t> numbers(starts.back(), no_index);
  std::vector<std::uint32_t> used(mesh.vertex_count);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    std::uint32_t& fan = mesh.corner_fans[corner];
    if (fan == no_index) continue;
    std::uint32_t& number = numbers[starts[mesh.corners[corner]] + fan];
    if (number == no_index) number = used[mesh.corners[corner]]++;
    fan = number;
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
    const auto rows = is_per_corner(target, channel) ? uv_rows : vertices;
    const std::size_t present = frame.channels[index].size() / channel.width;
    if (std::any_of(rows.begin(), rows.end(), [&](std::uint32_t row) { return row >= present; })) {
      throw Error("a frame's channel has another size than the mesh's");
    }
    frame.channels[index] = gather_rows(frame.channels[index], channel.width, rows);
  }
}

std::uint32_t uv_row_count(const Mesh& mesh) {
  for (const Channel& channel : mesh.channels) {
    if (is_per_corner(mesh, channel)) return row_count(channel);
  }
  return 0;
}

}  // namespace dynmesh
