#pragma once

#include <array>
#include <string_view>

namespace dynmesh {

/// In the order of StatementKind.
inline constexpr std::array<std::string_view, 5> statement_keywords = {"o", "g", "s", "usemtl", "mtllib"};
/// In the order of ElementKind.
inline constexpr std::string_view element_keywords = "flp";

}  // namespace dynmesh
