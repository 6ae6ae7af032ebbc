// Turns indices that only tell vertices or UV rows apart into those that the file has.
//
// FROZEN: format 1 fixes these fields.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/memory_limit.hpp"
#include "entropy/integer_model.hpp"
#include "topology/numbering.hpp"
#include "topology/renumber.hpp"

namespace dynmesh {

/// Covers a graph and the numbering's state, for a vertex or UV row that no corner uses.
inline constexpr std::uint64_t bytes_per_numbered_row = 64;

template <class Coder>
class IndexNumbers {
 public:
  IndexNumbers(Coder& coder, ConnectivityTool tool, MemoryLimit memory)
      : coder_(coder), tool_(tool), memory_(memory) {}

  /// The number of vertices or rows, given how many are used.
  std::uint32_t code_count(std::uint32_t used, std::uint32_t count, std::uint32_t most) {
    if (used > most) throw_damaged("there are too many vertices or UVs");
    count = used + unused_.code_at_most(coder_, count - used, most - used, "the number of vertices or UVs");
    memory_.check(count * bytes_per_numbered_row, "the mesh");
    return count;
  }

  /// `indices` has an entry for each corner of `mesh`, numbered in order of first use. They become the
  /// numbers below `count` that `wanted` has, which a decoder leaves empty.
  void code(const Mesh& mesh, std::vector<std::uint32_t>& indices, std::uint32_t count,
            std::span<const std::uint32_t> wanted) {
    if (coder_.bits(1, std::equal(indices.begin(), indices.end(), wanted.begin(), wanted.end()))) return;
    std::vector<std::uint32_t> order;
    if constexpr (Coder::reading) {
      coder_.expect(count, "the numbering");
    } else {
      order = order_of(indices, wanted, count);
    }
    code_numbering(coder_, Graph(count, mesh, indices), tool_, order);
    order = inverse(order);
    for (std::uint32_t& index : indices) index = index == no_index ? no_index : order[index];
  }

 private:
  /// The rank of first use of each wanted number. Unused numbers follow in ascending order.
  static std::vector<std::uint32_t> order_of(std::span<const std::uint32_t> ranks,
                                             std::span<const std::uint32_t> wanted, std::uint32_t count) {
    std::vector<std::uint32_t> order(count, no_index);
    std::uint32_t used = 0;
    for (std::size_t corner = 0; corner < ranks.size(); ++corner) {
      if (ranks[corner] == used) order[wanted[corner]] = used++;
    }
    for (std::uint32_t& rank : order) rank = rank == no_index ? used++ : rank;
    return order;
  }

  Coder& coder_;
  ConnectivityTool tool_;
  MemoryLimit memory_;
  IntegerModel unused_;
};

}  // namespace dynmesh
