// The encoder's search for the mesh that another was subdivided from.
#pragma once

#include <optional>

#include "topology/subdivision.hpp"

namespace dynmesh {

/// Sets the kinds and starts of `coarse` if the faces of `fine` come in groups that look like the children of
/// one parent each, with one pattern for each size of parent. It gives up at the first group that does not.
std::optional<Split> find_split(const Mesh& fine, Mesh& coarse);

struct Coarsening {
  Indexing coarse;
  /// If there is none, `split_indices` with any naming tells the right corners apart, under other numbers.
  std::optional<Naming> naming;
};

/// The parents' indices from which `split_indices` makes `indices`, which are below `count`, if there are
/// any.
std::optional<Coarsening> coarsen_indices(const Mesh& coarse, const Split& split,
                                          std::span<const std::uint32_t> indices, std::uint32_t count);

}  // namespace dynmesh
