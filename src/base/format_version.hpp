// The versions of the .dmc format. A reader takes the version from the file and hands it to every stage
// whose bytes differ between versions; stages that are the same in all of them do not take it.
//
// Code that is marked FROZEN defines what a released version's files mean. Changing its constants, its
// order of operations or its wire numbers would change what users' files decode to, and tests/golden
// would fail. A better tool is added beside it, under a new version or a new tool number.
#pragma once

#include <cstdint>

#include "dynmesh/archive.hpp"

namespace dynmesh {

enum class FormatVersion : std::uint8_t { v1 = 1, v2 = 2 };

/// The version that the encoder writes.
inline constexpr auto current_version = static_cast<FormatVersion>(format_version);

}  // namespace dynmesh
