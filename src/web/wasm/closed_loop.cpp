// The closed loop is inline, and its callers are optimised for size. This copy is optimised for speed, and
// the linker keeps it since it comes first.
#include "spatial/closed_loop.hpp"

extern const auto dynmesh_quick_decode_rows = &dynmesh::decode_rows;
