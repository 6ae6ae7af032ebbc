// One step of subdivision, as far as connectivity goes: each triangle into four (Loop 1987), or each polygon
// into a quad for each corner (Catmull and Clark 1978). Programs agree on the faces and differ in their order
// and numbers, so those are parameters. FROZEN.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// The most corners of a polygon that is split; it bounds the size of a pattern.
inline constexpr std::uint32_t most_parent_size = 64;

/// How each *parent*, a face of the coarse mesh, is replaced with its *children*.
struct Split {
  bool into_quads = false;
  /// For each size n of parent, its children's corners in order, or nothing if there is no such parent. Slot
  /// k < n is the parent's corner k, slot n + k the middle of its side k, and slot 2n its centre.
  std::array<std::vector<std::uint8_t>, most_parent_size + 1> patterns;

  std::uint32_t child_size() const { return into_quads ? 4 : 3; }
  std::uint32_t slot_count(std::uint32_t size) const { return 2 * size + into_quads; }
  /// Either scheme makes four corners of one.
  static constexpr std::uint32_t growth = 4;
};

/// The order in which the middles of the edges are numbered.
enum class EdgeOrder : std::uint8_t {
  from_first_side,   ///< As the parents use them, each starting from its side 0.
  from_second_side,  ///< The same from side 1, which is opposite a triangle's corner 0.
  from_last_side,    ///< The same from the side that ends at corner 0.
  by_lower_end,      ///< By the lower of the ends' numbers, then the higher.
  by_higher_end,
};
inline constexpr std::uint32_t edge_order_count = 5;

/// How the finer mesh numbers its vertices, or its UV rows.
struct Naming {
  enum Block : std::uint8_t { old, middles, centres };

  EdgeOrder edge_order = EdgeOrder::from_first_side;
  /// Each kind of vertex has a block of numbers. The blocks follow each other in this order.
  std::array<Block, 3> blocks{old, middles, centres};
};

/// Indices, one for each corner, and how many things they index.
struct Indexing {
  std::vector<std::uint32_t> indices;
  std::uint32_t count = 0;
};

/// Unlike `Mesh::element`, this works on a coarse mesh whose corners are not known yet.
inline std::uint32_t parent_size(const Mesh& coarse, std::size_t parent) {
  return coarse.starts[parent + 1] - coarse.starts[parent];
}

/// Sets the kinds and starts of `fine`. Throws unless every element of `coarse` is a polygon with a pattern.
void split_elements(const Mesh& coarse, const Split& split, Mesh& fine);

/// The children's indices, given the parents', which are below `count`. The elements of `coarse` must have
/// passed `split_elements`. Throws if an index is `no_index` or a side's ends are equal.
Indexing split_indices(const Mesh& coarse, std::span<const std::uint32_t> indices, std::uint32_t count,
                       const Split& split, const Naming& naming);

}  // namespace dynmesh
