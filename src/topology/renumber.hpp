// Restores the numbering of a mesh whose corners were moved or dropped.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Replaces each of `indices` but `no_index` with its rank in order of first use. Returns the old index of
/// each new one: those of the `count` that are unused come last, in ascending order, if `keep_unused`.
std::vector<std::uint32_t> number_by_first_use(std::span<std::uint32_t> indices, std::size_t count,
                                               bool keep_unused);

/// Entry i of the result is `values[indices[i]]`, or `no_index` where `indices[i]` is.
std::vector<std::uint32_t> gather_indices(std::span<const std::uint32_t> values,
                                          std::span<const std::uint32_t> indices);

std::vector<std::uint32_t> inverse(std::span<const std::uint32_t> permutation);

/// Numbers the fans of all vertices in one series, below the number of corners.
std::vector<std::uint32_t> mesh_wide_fans(const Mesh& mesh);

/// Makes one fan of the corners that share a label below `count`. Throws if they are at different vertices.
void set_fans(Mesh& mesh, std::span<const std::uint32_t> labels, std::size_t count);

/// Sets the channels of `target` to the given rows of those of `source`.
void gather_channels(const Mesh& source, std::span<const std::uint32_t> vertices,
                     std::span<const std::uint32_t> uv_rows, Mesh& target);

/// Does the same for the positions and channels of a frame, which becomes one of `target`. Throws unless
/// the frame has `vertex_count` vertices and every row that is asked for.
void gather_frame(Frame& frame, std::size_t vertex_count, std::span<const std::uint32_t> vertices,
                  std::span<const std::uint32_t> uv_rows, const Mesh& target);

/// The element of `mesh` that each element of `target` came from, given the corner of `mesh` that each
/// corner of `target` came from. It is empty if `mesh` has no element channel that would need it.
std::vector<std::uint32_t> source_elements(const Mesh& mesh, std::span<const std::uint32_t> corners,
                                           const Mesh& target);

/// Gives `target` the element channels of `source`, at the given elements, and what does not depend on any
/// numbering: the material files, the order of properties and the frame rate.
void gather_rest(const Mesh& source, std::span<const std::uint32_t> elements, Mesh& target);

/// Does the same for the element channels of a frame. Throws unless it has every row that is asked for.
void gather_frame_elements(Frame& frame, std::span<const std::uint32_t> elements, const Mesh& target);

/// Keeps the given normals of a frame, if it has any. Throws unless it has every one that is asked for.
void gather_normals(Frame& frame, std::span<const std::uint32_t> slots);

/// The rows that `corner_uvs` indexes; 0 if it is empty.
std::uint32_t uv_row_count(const Mesh& mesh);

}  // namespace dynmesh
