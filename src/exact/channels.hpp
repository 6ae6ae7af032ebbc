// How the rows of a channel relate to the mesh.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

inline std::size_t row_count(const Channel& channel) { return channel.values.size() / channel.width; }

inline bool is_per_corner(const Mesh& mesh, const Channel& channel) {
  return channel.kind == ChannelKind::uv && !mesh.corner_uvs.empty();
}

/// Unlike ==, tells -0 from 0 and finds a NaN equal to itself.
inline bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
}

inline bool same_bits(std::span<const double> a, std::span<const double> b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return same_bits(x, y); });
}

/// The graph that the elements of `mesh` would have if its corners were `indices`, which are below `count`
/// or `no_index`.
Graph index_graph(const Mesh& mesh, std::span<const std::uint32_t> indices, std::uint32_t count);

/// Joins the rows at the two ends of each side of an element.
Graph channel_graph(const Mesh& mesh, const Channel& channel);

/// Joins the elements that share a side. Where more than two do, each is joined to the next.
Graph element_graph(const Mesh& mesh);

/// Row i of the result is row `rows[i]` of `values`.
std::vector<double> gather_rows(std::span<const double> values, std::uint32_t width,
                                std::span<const std::uint32_t> rows);

}  // namespace dynmesh
