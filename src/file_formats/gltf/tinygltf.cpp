#include "file_formats/gltf/document.hpp"

// tinygltf is compiled in, without its image codecs. Its shared library would load on every start, and
// cost a good part of the time in which a short clip decodes.
#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>

namespace dynmesh::gltf {

void check_embedded_images(std::string_view text) {
  using Json = nlohmann::json;
  // Strings can be whole buffers, and none is needed.
  const auto keep = [](int, Json::parse_event_t event, const Json& value) {
    return event != Json::parse_event_t::value || !value.is_string();
  };
  const Json root = Json::parse(text, keep, /*allow_exceptions=*/false);
  const Json none;
  const auto member = [&](const Json& object, const char* key) -> const Json& {
    return object.contains(key) ? object[key] : none;
  };
  // As tinygltf does, this cuts an index down to an int.
  const auto entry = [&](const char* list, const Json& index) -> const Json& {
    const Json& entries = member(root, list);
    if (!entries.is_array() || !index.is_number_integer()) return none;
    return index.get<unsigned>() < entries.size() ? entries[index.get<unsigned>()] : none;
  };
  const auto size = [](const Json& value) {
    return value.is_number_unsigned() ? value.get<std::uint64_t>() : 0;
  };
  for (const Json& image : member(root, "images")) {
    const Json& view = entry("bufferViews", member(image, "bufferView"));
    const Json& buffer = entry("buffers", member(view, "buffer"));
    if (!buffer.is_null() && size(member(view, "byteOffset")) >= size(member(buffer, "byteLength"))) {
      throw Error("not valid glTF: an image starts past the end of its buffer");
    }
  }
}

}  // namespace dynmesh::gltf
