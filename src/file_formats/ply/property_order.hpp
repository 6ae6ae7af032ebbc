// The order of the properties in a PLY header, as `Mesh::property_order` keeps it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "file_formats/ply/ply_header.hpp"

namespace dynmesh {

/// The names of a channel's properties: its own if it has one for each column, or else the usual ones.
/// `index` tells channels with no name apart.
std::vector<std::string> property_names(const Channel& channel, std::size_t index);

/// The order in `header` of the properties that `mesh` has kept. It is empty if that is the usual one.
std::vector<std::string> find_property_order(const PlyHeader& header, const Mesh& mesh, bool has_normals);

/// The indices of `names`, which are properties of `element`, in the mesh's order. Those that the order does
/// not list come last.
std::vector<std::size_t> order_properties(const Mesh& mesh, const std::string& element,
                                          std::span<const std::string> names);

}  // namespace dynmesh
