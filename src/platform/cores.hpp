#pragma once

namespace dynmesh {

/// How many cores this process may use. It is at least 1.
unsigned usable_cores();

}  // namespace dynmesh
