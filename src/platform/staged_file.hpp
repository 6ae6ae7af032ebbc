#pragma once

#include <filesystem>
#include <optional>

#include "platform/file.hpp"
#include "platform/pending_path.hpp"

namespace dynmesh {

/// True for "-", pipes and devices, which are written in place and never replaced.
bool is_stream(const std::filesystem::path& path);

/// A file with no name, or else a hidden one, until it is committed.
class StagedFile {
 public:
  StagedFile(const std::filesystem::path& path, bool overwrite);

  File& file() { return file_; }
  void commit();

 private:
  void open_staged(const std::filesystem::path& path);

  bool overwrite_;
  std::filesystem::path target_;
  std::optional<PendingPath> pending_;  ///< Unset for a stream.
  bool nameless_ = false;
  File file_;
};

}  // namespace dynmesh
