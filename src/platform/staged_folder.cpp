#include "platform/staged_folder.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <csignal>
#include <vector>

#include "base/quoted_text.hpp"
#include "dynmesh/error.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

/// The folder itself if it exists, and otherwise the nearest one above it: a rename from there stays
/// on one file system.
fs::path nearest_existing(const fs::path& folder) {
  std::error_code ignored;
  fs::path path = folder;
  while (path.has_relative_path() && !exists(fs::symlink_status(path, ignored))) path = path.parent_path();
  if (path.empty()) return ".";
  if (!fs::is_directory(path, ignored))
    throw Error(ErrorCode::io, path.string() + " exists and is not a folder");
  return path;
}

void make_folders(const fs::path& folder) {
  std::error_code failure;
  if (!folder.empty()) fs::create_directories(folder, failure);
  if (failure) throw Error(ErrorCode::io, "cannot create " + folder.string() + ": " + failure.message());
}

/// Holds back Ctrl-C and the like, so that they cannot leave half of the files in place.
class SignalPause {
 public:
  SignalPause() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  ~SignalPause() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
  SignalPause(const SignalPause&) = delete;
  SignalPause& operator=(const SignalPause&) = delete;

 private:
  sigset_t before_{};
};

}  // namespace

bool stays_inside(const std::string& name) {
  const fs::path path = name;
  constexpr int deepest = 16;  // Bounds the recursion that removes a staging folder.
  if (name.find('\0') != std::string::npos || name.find('\\') != std::string::npos) return false;
  if (path.is_absolute() || !path.has_filename() || std::distance(path.begin(), path.end()) > deepest) {
    return false;
  }
  return std::none_of(path.begin(), path.end(), [](const fs::path& part) { return part == ".."; });
}

StagedFolder::StagedFolder(const fs::path& folder, bool overwrite)
    : folder_(folder.has_filename() ? folder : folder.parent_path()),
      overwrite_(overwrite),
      staging_(nearest_existing(folder_)) {
  if (folder.empty()) throw UsageError("the output has no name");
  if (mkdir(staging_.path().c_str(), 0777) != 0) throw_system_error("write to", folder.native());
}

bool StagedFolder::holds(const std::string& name) const {
  std::error_code ignored;
  return stays_inside(name) && fs::exists(staging_.path() / name, ignored);
}

std::string StagedFolder::read(const std::string& name) const { return read_file(staging_.path() / name); }

void StagedFolder::check_target(const fs::path& name) const {
  std::error_code ignored;
  fs::path path = folder_;
  for (const fs::path& part : name.parent_path()) {
    path /= part;
    const fs::file_status status = fs::symlink_status(path, ignored);
    if (exists(status) && !is_directory(status)) {
      throw Error(ErrorCode::io, "cannot write " + quoted_text(name.string()) + ": " + path.string() +
                                     " is a link or a file, not a folder");
    }
  }
  // A link with the file's own name is replaced by the rename, never followed.
  const fs::file_status status = fs::symlink_status(folder_ / name, ignored);
  if (!exists(status)) return;
  if (is_directory(status))
    throw Error(ErrorCode::io, (folder_ / name).string() + " is a folder, not a file");
  if (!overwrite_) throw_exists(folder_ / name);
}

File StagedFolder::open_staged(const std::string& name) {
  if (!stays_inside(name)) throw Error("the stored name " + quoted_text(name) + " leaves the output folder");
  const fs::path path = staging_.path() / name;
  if (name.find('/') != std::string::npos) make_folders(path.parent_path());
  const std::string shown = (folder_ / name).string();
  return {open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666), "write", shown};
}

bool StagedFolder::is_in_place(const std::string& name) const {
  std::error_code ignored;
  const fs::path target = folder_ / name;
  return !overwrite_ && fs::is_regular_file(target, ignored) &&
         fs::file_size(target, ignored) == fs::file_size(staging_.path() / name, ignored) &&
         read_file(target) == read(name);
}

File StagedFolder::create(const std::string& name) {
  File file = open_staged(name);
  check_target(name);
  return file;
}

void StagedFolder::add(const std::string& name, std::string_view content) {
  File file = open_staged(name);
  file.write(content);
  file.check_written();
  if (!is_in_place(name)) check_target(name);
}

void StagedFolder::commit() {
  std::error_code failure;
  if (!fs::exists(folder_, failure)) {
    make_folders(folder_.parent_path());
    if (std::rename(staging_.path().c_str(), folder_.c_str()) == 0) return;
    // Another job of a farm may have created the folder just now.
    make_folders(folder_);
  }
  std::vector<std::string> names;
  fs::recursive_directory_iterator entry(staging_.path(), failure);
  for (; !failure && entry != fs::recursive_directory_iterator(); entry.increment(failure)) {
    if (!entry->is_directory()) names.push_back(entry->path().lexically_relative(staging_.path()).string());
  }
  if (failure) throw Error(ErrorCode::io, "cannot write to " + folder_.string() + ": " + failure.message());
  std::erase_if(names, [&](const std::string& name) { return is_in_place(name); });
  for (const std::string& name : names) check_target(name);
  const SignalPause pause;
  for (const std::string& name : names) {
    if (name.find('/') != std::string::npos) make_folders((folder_ / name).parent_path());
    if (!is_in_place(name)) publish(staging_.path() / name, folder_ / name, overwrite_);
  }
  fs::remove_all(staging_.path(), failure);
}

}  // namespace dynmesh
