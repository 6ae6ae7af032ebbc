#pragma once

#include <filesystem>
#include <string>

#include "platform/file.hpp"
#include "platform/pending_path.hpp"

namespace dynmesh {

/// True if `name` is a relative path that stays inside its folder on any system.
bool stays_inside(const std::string& name);

/// Files that gather in a hidden folder and reach their own together. A new folder appears by one
/// rename; in an existing one the files are renamed one by one.
class StagedFolder {
 public:
  StagedFolder(const std::filesystem::path& folder, bool overwrite);

  bool holds(const std::string& name) const;
  std::string read(const std::string& name) const;
  /// Throws if `name` would leave the folder, or replace a file that it may not.
  File create(const std::string& name);
  /// The same for a small file that may be there already with this content, as when several jobs
  /// decode ranges into one folder.
  void add(const std::string& name, std::string_view content);
  void commit();

 private:
  File open_staged(const std::string& name);
  bool is_in_place(const std::string& name) const;
  void check_target(const std::filesystem::path& name) const;

  std::filesystem::path folder_;
  bool overwrite_;
  PendingPath staging_;
};

}  // namespace dynmesh
