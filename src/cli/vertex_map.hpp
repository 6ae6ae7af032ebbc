// The file of --vertex-map: line i holds the zero-based input index of decoded vertex i.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "dynmesh/files.hpp"

namespace dynmesh::cli {

/// Throws Error, with the line, unless the file lists each of `vertex_count` vertices once.
std::vector<std::uint32_t> read_vertex_map(const std::filesystem::path& path, std::uint32_t vertex_count);

class VertexMapOutput {
 public:
  VertexMapOutput(const std::filesystem::path& path, bool overwrite) : path_(path), file_(path, overwrite) {}

  /// Writes the map and commits both files, or leaves both names as they were: a map beside the wrong
  /// .dmc would scramble whatever the user attaches by index.
  void commit_with(OutputFile& dmc, std::span<const std::uint32_t> map);

 private:
  std::filesystem::path path_;
  OutputFile file_;
};

}  // namespace dynmesh::cli
