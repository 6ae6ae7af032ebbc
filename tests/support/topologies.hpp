// Meshes without positions, from regular to hostile.
#pragma once

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh::test {

using Indices = std::vector<std::uint32_t>;

/// Unlike the standard distributions, gives the same numbers with every library.
class Dice {
 public:
  explicit Dice(std::uint32_t seed) : engine_(seed) {}

  std::uint32_t below(std::size_t count) { return engine_() % count; }

  Indices permutation(std::size_t count) {
    Indices order(count);
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[below(i)]);
    return order;
  }

 private:
  std::mt19937 engine_;
};

enum class Cells : std::uint8_t { quads, triangles, random_triangles, mixed };

/// `side` x `side` vertices, row by row.
inline Mesh grid_topology(std::uint32_t side, Cells cells) {
  Dice dice(side);
  Mesh mesh;
  mesh.vertex_count = side * side;
  for (std::uint32_t at = 0; at + side < mesh.vertex_count; ++at) {
    if (at % side == side - 1) continue;
    Indices quad{at, at + 1, at + side + 1, at + side};
    if (cells == Cells::quads || (cells == Cells::mixed && dice.below(2) == 0)) {
      mesh.add_element(ElementKind::polygon, quad);
      continue;
    }
    if (cells != Cells::triangles) std::rotate(quad.begin(), quad.begin() + dice.below(2), quad.end());
    mesh.add_element(ElementKind::polygon, Indices{quad[0], quad[1], quad[2]});
    mesh.add_element(ElementKind::polygon, Indices{quad[0], quad[2], quad[3]});
  }
  return mesh;
}

/// The same elements with vertices, elements and first corners in random order.
inline Mesh shuffled(const Mesh& mesh, Dice& dice) {
  const Indices numbers = dice.permutation(mesh.vertex_count);
  Mesh result;
  result.vertex_count = mesh.vertex_count;
  for (const std::uint32_t element : dice.permutation(mesh.element_count())) {
    Indices corners;
    for (const std::uint32_t vertex : mesh.element(element)) corners.push_back(numbers[vertex]);
    std::rotate(corners.begin(), corners.begin() + dice.below(corners.size()), corners.end());
    result.add_element(mesh.kinds[element], corners);
  }
  return result;
}

inline Channel random_channel(ChannelKind kind, std::uint32_t width, std::size_t rows, Dice& dice) {
  Channel channel{kind, NumberType::text, kind == ChannelKind::uv ? "" : "red green", width, {}};
  for (std::size_t i = 0; i < rows * width; ++i) channel.values.push_back(dice.below(1000) / 100.0);
  return channel;
}

inline void add_random_attributes(Mesh& mesh, Dice& dice) {
  const std::uint32_t rows = mesh.vertex_count + dice.below(5);
  const bool has_uvs = dice.below(3) > 0 && !mesh.corners.empty();
  const bool has_fans = dice.below(3) > 0;
  Indices fans_used(mesh.vertex_count);
  for (const std::uint32_t vertex : mesh.corners) {
    const std::uint32_t roll = dice.below(12);
    if (has_uvs) mesh.corner_uvs.push_back(roll == 0 ? no_index : roll < 4 ? dice.below(rows) : vertex);
    if (!has_fans) continue;
    mesh.corner_fans.push_back(roll == 5 ? no_index : dice.below(fans_used[vertex] + 1));
    fans_used[vertex] += mesh.corner_fans.back() == fans_used[vertex];
  }
  mesh.channels.push_back(random_channel(ChannelKind::uv, 2, has_uvs ? rows : mesh.vertex_count, dice));
  mesh.channels.push_back(random_channel(ChannelKind::colour, 1 + dice.below(4), mesh.vertex_count, dice));
  for (std::uint32_t element = dice.below(9); element <= mesh.element_count(); element += dice.below(30)) {
    mesh.statements.push_back(
        {static_cast<StatementKind>(dice.below(5)), element, "part" + std::to_string(dice.below(12))});
  }
  mesh.materials = {{"a.mtl", "newmtl part1\n"}, {"b.mtl", "newmtl part1\n"}};
}

/// A grid with holes, flipped and doubled faces and arbitrary elements thrown in.
inline Mesh awkward_mesh(std::uint32_t seed) {
  Dice dice(seed);
  const Mesh grid = grid_topology(1 + dice.below(9), static_cast<Cells>(dice.below(4)));
  Mesh mesh;
  mesh.vertex_count = grid.vertex_count + dice.below(4);
  for (std::size_t element = 0; element < grid.element_count(); ++element) {
    Indices corners(grid.element(element).begin(), grid.element(element).end());
    if (dice.below(15) == 0) std::reverse(corners.begin(), corners.end());
    for (int copies = dice.below(8) == 0 ? dice.below(3) : 1; copies > 0; --copies) {
      mesh.add_element(ElementKind::polygon, corners);
    }
  }
  const std::uint32_t reach = 1 + dice.below(mesh.vertex_count);
  for (std::uint32_t extra = dice.below(40); extra > 0; --extra) {
    Indices corners(1 + dice.below(dice.below(4) == 0 ? 14 : 4));
    for (std::uint32_t& vertex : corners) vertex = dice.below(reach);
    mesh.add_element(dice.below(3) > 0 ? ElementKind::polygon : static_cast<ElementKind>(dice.below(3)),
                     corners);
  }
  if (dice.below(2) == 0) mesh = shuffled(mesh, dice);
  if (dice.below(4) > 0) add_random_attributes(mesh, dice);
  return mesh;
}

}  // namespace dynmesh::test
