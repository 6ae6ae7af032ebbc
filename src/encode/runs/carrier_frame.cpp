#include "encode/runs/carrier_frame.hpp"

#include "changing/likeness.hpp"
#include "changing/neighbourhood.hpp"
#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"

namespace dynmesh::runs {
namespace {

void scatter(std::span<const double> values, std::size_t width, const Indices& carried,
             std::vector<double>& target) {
  for (std::size_t vertex = 0; vertex < carried.size(); ++vertex) {
    if (carried[vertex] != no_index)
      std::copy_n(&values[vertex * width], width, &target[carried[vertex] * width]);
  }
}

void move_with_neighbours(std::vector<double>& positions, std::span<const double> before, const Graph& graph,
                          std::vector<std::uint8_t> known) {
  const std::vector<std::uint8_t> all(known.size(), 1);
  changing::GrowingOrder order(graph, known, all);
  for (std::uint32_t vertex = order.next(); vertex != no_index; vertex = order.next()) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      double sum = 0, count = 0;
      for (const std::size_t other : graph.ring(vertex)) {
        if (known[other] == 0) continue;
        sum += positions[3 * other + axis] - before[3 * other + axis];
        ++count;
      }
      double& own = positions[3 * std::size_t{vertex} + axis];
      own = std::clamp(own + sum / std::max(count, 1.0), -limits::coordinate, limits::coordinate);
    }
    known[vertex] = 1;
  }
}

}  // namespace

void advance_carrier(Frame& pose, const Mesh& base, const Graph& graph, const HeldFrame& held) {
  const Frame& frame = held.frame;
  std::tie(pose.name, pose.time, pose.comments) = std::tie(frame.name, frame.time, frame.comments);
  pose.normals.clear();
  if (held.carried.empty()) return;
  const std::vector<double> before = pose.positions;
  scatter(frame.positions, 3, held.carried, pose.positions);
  std::vector<std::uint8_t> known(base.vertex_count);
  for (const std::uint32_t vertex : held.carried) {
    if (vertex != no_index) known[vertex] = 1;
  }
  move_with_neighbours(pose.positions, before, graph, std::move(known));

  changing::rebase_frame(pose, base, base);
  for (std::size_t index = pose.channels.size(); index < base.channels.size(); ++index)
    pose.channels.push_back(base.channels[index].values);
  for (std::size_t index = 0; index < base.channels.size(); ++index) {
    if (!is_per_corner(base, base.channels[index]) && !is_per_corner(*frame.mesh, base.channels[index]))
      scatter(changing::channel_values(*frame.mesh, frame, index), base.channels[index].width, held.carried,
              pose.channels[index]);
  }
  changing::rebase_frame(pose, base, base);
}

}  // namespace dynmesh::runs
