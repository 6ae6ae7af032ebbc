#include "platform/temporary_file.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cstdlib>
#include <vector>

namespace dynmesh {
namespace {

bool is_on_disk(const std::string& folder) {
  struct statfs status {};
  return statfs(folder.c_str(), &status) == 0 && status.f_type != TMPFS_MAGIC && status.f_type != RAMFS_MAGIC;
}

std::string default_folder() {
  std::vector<std::string> folders{"/var/tmp", "/tmp", "."};
  if (const char* chosen = std::getenv("TMPDIR"); chosen != nullptr && *chosen != '\0') {
    // A folder that was chosen but cannot be used is reported, not passed over.
    if (is_on_disk(chosen) || access(chosen, W_OK) != 0) return chosen;
    folders.emplace_back(chosen);
  }
  for (const bool disk_only : {true, false}) {
    for (const std::string& folder : folders) {
      if (access(folder.c_str(), W_OK) == 0 && (!disk_only || is_on_disk(folder))) return folder;
    }
  }
  return folders.front();
}

}  // namespace

File temporary_file(const std::optional<std::filesystem::path>& folder, const std::string& advice) {
  const std::string place = folder ? folder->string() : default_folder();
  const std::string description = "a temporary file in " + place + " (" + advice + ")";
  const int nameless = open(place.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (nameless >= 0) return {nameless, "create", description};
  // Network file systems cannot make a nameless file, so there the name is removed at once.
  std::string name = place + "/.dynmesh-XXXXXX";
  File file(mkostemp(name.data(), O_CLOEXEC), "create", description);
  unlink(name.c_str());
  return file;
}

}  // namespace dynmesh
