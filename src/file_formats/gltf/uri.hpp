// The URIs of glTF's buffers and images (RFC 3986 and RFC 2397).
#pragma once

#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace dynmesh::gltf {

/// The path with its %20 and the like as characters. A plus sign stays one.
std::string decode_uri(const std::string& uri);

/// The content of a "data:" URI of any media type. Throws unless it is in base 64.
Bytes decode_data_uri(std::string_view uri);

}  // namespace dynmesh::gltf
