// How the elements of a traversal are arranged in the mesh. An arrangement lists, for each element of the
// mesh in turn, the corner of the traversal at which it starts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "topology/traversal.hpp"

namespace dynmesh {

using Arrangement = std::vector<std::uint32_t>;

/// Any arrangement, as a walk over the surface. Reads `arrangement` when encoding and sets it when decoding.
template <class Coder>
void code_walk(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool, Arrangement& arrangement,
               ConnectivityStatistics* statistics = nullptr);

/// The run of statements that each element of the traversal is in; below the number of elements. Here and
/// below, no runs at all stand for a single one.
template <class Coder>
void code_runs(Coder& coder, const TraversedMesh& traversal, std::vector<std::uint32_t>& runs);

/// The runs that the statements of `mesh` give the elements of its traversal.
std::vector<std::uint32_t> traversal_runs(const TraversedMesh& traversal, const Mesh& mesh,
                                          std::span<const std::uint32_t> sources);

/// Run by run, and within a run in traversal order.
Arrangement arrange_by_run(const TraversedMesh& traversal, std::span<const std::uint32_t> runs);

/// Sets the kinds and starts of `mesh`.
void arrange_elements(const TraversedMesh& traversal, const Arrangement& arrangement, Mesh& mesh);

/// Takes a value for each corner from the traversal's order to the mesh's, and back.
std::vector<std::uint32_t> in_mesh_order(const TraversedMesh& traversal, const Arrangement& arrangement,
                                         std::span<const std::uint32_t> values);
std::vector<std::uint32_t> in_traversal_order(const TraversedMesh& traversal, const Arrangement& arrangement,
                                              std::span<const std::uint32_t> values);

/// Does as `arrange_elements`, and returns the corner of the traversal for each of its corners.
std::vector<std::uint32_t> arrange(const TraversedMesh& traversal, const Arrangement& arrangement,
                                   Mesh& mesh);

}  // namespace dynmesh
