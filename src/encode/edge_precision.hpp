// STED compares relative edge lengths, so an error counts for more where the edges are short.
#pragma once

#include "encode/source.hpp"

namespace dynmesh {

/// Per point, a length such that an error of that size makes its edges' relative errors about 1.
std::vector<double> typical_edge_lengths(const Layout& layout, std::span<const Frame> frames);

/// The median length of the edges that have one, in the segment's middle frame; 0 if there are none.
double median_edge_length(const Layout& layout, std::span<const Frame> frames);

/// For `Loop::classes`: makes a point's step follow its edge length to `power`. Empty if that would
/// leave every step as it is.
std::vector<std::uint8_t> precision_classes(const Source& source, std::size_t patch, double power);

}  // namespace dynmesh
