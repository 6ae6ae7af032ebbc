#pragma once

#include <atomic>
#include <filesystem>
#include <string_view>

namespace dynmesh {

inline constexpr std::string_view pending_prefix = ".dynmesh-partial-";

/// A fresh hidden name in a folder. Whatever has that name, file or folder, is removed by the
/// destructor or by `discard_pending_outputs`.
class PendingPath {
 public:
  explicit PendingPath(const std::filesystem::path& folder);
  ~PendingPath();
  PendingPath(const PendingPath&) = delete;
  PendingPath& operator=(const PendingPath&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  std::atomic<char*>* slot_ = nullptr;
  char* registered_ = nullptr;
};

/// Renames `from` to `to`. Unless `overwrite` is set, it throws if `to` exists.
void publish(const std::filesystem::path& from, const std::filesystem::path& to, bool overwrite);

[[noreturn]] void throw_exists(const std::filesystem::path& path);

}  // namespace dynmesh
