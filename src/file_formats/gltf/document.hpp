// A parsed glTF file. tinygltf checks few indices and no ranges, so nothing in it is trusted yet.
#pragma once

#include <tiny_gltf.h>

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh::gltf {

struct Document {
  tinygltf::Model model;
  /// How many more numbers the file may expand to.
  std::uint64_t allowance = 0;
  /// What was met and is not kept, for one warning.
  std::set<std::string> dropped;

  /// Call before allocating: instances and sparse accessors let a tiny file claim a huge scene.
  void spend(std::uint64_t numbers);
};

/// tinygltf counts bytes in 32 bits.
inline constexpr std::uint64_t largest_file = UINT32_MAX;

/// Parses a .gltf or .glb and reads its buffers from `folder`, but no image.
Document load_document(std::string_view text, const std::filesystem::path& folder);

/// Throws unless `index` is one of `items`.
template <class T>
std::size_t checked_index(const std::vector<T>& items, int index, const char* what) {
  if (index < 0 || static_cast<std::size_t>(index) >= items.size()) {
    throw Error(std::string(what) + " " + std::to_string(index) + " does not exist");
  }
  return static_cast<std::size_t>(index);
}

template <class T>
const T& item(const std::vector<T>& items, int index, const char* what) {
  return items[checked_index(items, index, what)];
}

/// A name from the file, made fit for one line of a message, an OBJ file or a .mtl file.
std::string one_line(const std::string& name);

}  // namespace dynmesh::gltf
