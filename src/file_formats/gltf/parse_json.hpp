// The JSON of a glTF file as a model. tinygltf never sees a buffer or an image, so it opens no file, and what
// is read does not depend on how its release resolves and decodes URIs.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "file_formats/gltf/document.hpp"

namespace dynmesh::gltf {

struct BufferSource {
  std::string uri;  ///< Empty for the binary chunk of a GLB.
  std::uint64_t length = 0;
};

/// Fills the document's model but for its buffers, and returns where those are. An image gets its URI, unless
/// it is embedded. Throws for invalid JSON, and for a required extension that is not supported.
std::vector<BufferSource> parse_json(std::string_view text, Document& document);

}  // namespace dynmesh::gltf
