// The file of --vertex-map: line i holds the zero-based input index of decoded vertex i.
// Where the faces change, each later run adds a line "frame N", with its first frame, and then its own map.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "dynmesh/files.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh::cli {

inline constexpr std::string_view run_keyword = "frame";

class VertexMapOutput {
 public:
  VertexMapOutput(const std::filesystem::path& path, bool overwrite) : path_(path), file_(path, overwrite) {}

  void add(const Run& run);
  bool empty() const { return empty_; }

  /// Commits both files, or leaves both names as they were: a map beside the wrong
  /// .dmc would scramble whatever the user attaches by index.
  void commit_with(OutputFile& dmc);

 private:
  std::filesystem::path path_;
  OutputFile file_;
  bool empty_ = true;
};

}  // namespace dynmesh::cli
