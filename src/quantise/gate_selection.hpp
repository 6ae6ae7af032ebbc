// Gate costs and selection strategies, sections 6 and 7 of Váša (2011).
#pragma once

#include "base/matrix.hpp"
#include "dynmesh/settings.hpp"
#include "spatial/surface.hpp"

namespace dynmesh {

/// Each vertex's gate, in the form that `code_traversal` takes. Columns before `known` are not coded.
std::vector<std::uint32_t> select_gates(const Surface& surface, const Matrix<float>& features,
                                        std::size_t known, Traversal traversal, GateCost cost);

}  // namespace dynmesh
