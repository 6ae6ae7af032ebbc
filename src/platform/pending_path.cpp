#include "platform/pending_path.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <random>

#include "dynmesh/files.hpp"
#include "platform/file.hpp"

namespace dynmesh {
namespace {

// A signal handler can take no lock. Whoever swaps a path out of its slot owns it.
std::array<std::atomic<char*>, 256> pending_paths;

/// Uses only calls that are safe in a signal handler, and follows no link.
void remove_tree(int parent, const char* name) noexcept {
  if (unlinkat(parent, name, 0) == 0) return;
  const int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return;
  constexpr int passes = 16;  // Other threads may still be adding files.
  for (int pass = 0; pass < passes && unlinkat(parent, name, AT_REMOVEDIR) != 0; ++pass) {
    lseek(folder, 0, SEEK_SET);
    alignas(dirent64) char entries[1024];
    for (ssize_t size = 0; (size = getdents64(folder, entries, sizeof entries)) > 0;) {
      for (ssize_t at = 0; at < size;) {
        const auto* entry = reinterpret_cast<const dirent64*>(entries + at);
        const std::string_view child = entry->d_name;
        if (child != "." && child != "..") remove_tree(folder, entry->d_name);
        at += entry->d_reclen;
      }
    }
  }
  close(folder);
}

}  // namespace

PendingPath::PendingPath(const std::filesystem::path& folder) {
  std::random_device random;
  const std::uint64_t tag = std::uint64_t{random()} << 32 | random();
  path_ = std::filesystem::absolute(folder) / (std::string(pending_prefix) + std::to_string(tag));
  registered_ = strdup(path_.c_str());
  for (std::atomic<char*>& slot : pending_paths) {
    char* empty = nullptr;
    if (!slot.compare_exchange_strong(empty, registered_)) continue;
    slot_ = &slot;
    break;
  }
}

PendingPath::~PendingPath() {
  remove_tree(AT_FDCWD, path_.c_str());
  char* mine = registered_;
  if (slot_ == nullptr || slot_->compare_exchange_strong(mine, nullptr)) std::free(registered_);
}

void discard_pending_outputs() noexcept {
  const int saved = errno;
  for (std::atomic<char*>& slot : pending_paths) {
    char* path = slot.exchange(nullptr);
    if (path == nullptr) continue;
    remove_tree(AT_FDCWD, path);
    // Handing the path back lets its owner free it, which a handler must not do.
    char* empty = nullptr;
    slot.compare_exchange_strong(empty, path);
  }
  errno = saved;
}

void throw_exists(const std::filesystem::path& path) {
  throw Error(ErrorCode::io, path.string() + " already exists; -f replaces it");
}

void publish(const std::filesystem::path& from, const std::filesystem::path& to, bool overwrite) {
  if (!overwrite) {
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return;
    // Some network file systems lack the flag, and leave only a check before the rename.
    std::error_code ignored;
    if (exists(symlink_status(to, ignored))) throw_exists(to);
  }
  if (std::rename(from.c_str(), to.c_str()) != 0) throw_system_error("write", to.native());
}

}  // namespace dynmesh
