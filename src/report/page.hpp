#pragma once

#include <string_view>

namespace dynmesh::report {

/// page/index.html with its style sheet and scripts inlined. The build generates the definition.
std::string_view page_template();

}  // namespace dynmesh::report
