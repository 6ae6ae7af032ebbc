#include "platform/staged_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "dynmesh/error.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

bool is_standard_output(const fs::path& path) { return path == "-" || path == "/dev/stdout"; }

}  // namespace

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  return is_standard_output(path) || is_fifo(status) || is_character_file(status);
}

StagedFile::StagedFile(const fs::path& path, bool overwrite) : overwrite_(overwrite) {
  if (is_standard_output(path)) {
    file_ = File::standard_output();
  } else if (is_stream(path)) {
    file_ = File(open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY), "write", path.native());
  } else {
    open_staged(path);
  }
}

void StagedFile::open_staged(const fs::path& path) {
  if (path.empty()) throw UsageError("the output has no name");
  std::error_code failure;
  const fs::file_status old = fs::status(path, failure);
  if (is_directory(old) || !path.has_filename())
    throw Error(ErrorCode::io, path.string() + " is a folder, not a file");
  if (exists(old) && !is_regular_file(old))
    throw Error(ErrorCode::io, path.string() + " is not a regular file");
  if (!overwrite_ && exists(fs::symlink_status(path, failure))) throw_exists(path);
  // A link that the user names stays a link.
  target_ = exists(old) ? fs::canonical(path, failure) : path;
  if (target_.empty()) target_ = path;

  const fs::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  const PendingPath& pending = pending_.emplace(folder);
  // A nameless file vanishes even after SIGKILL. Naming it later needs /proc.
  int descriptor = -1;
  if (access("/proc/self/fd", X_OK) == 0) {
    descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
  nameless_ = descriptor >= 0;
  if (!nameless_) descriptor = open(pending.path().c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  file_ = File(descriptor, "write", path.native());
  if (exists(old)) fchmod(descriptor, static_cast<mode_t>(old.permissions() & fs::perms::all));
}

void StagedFile::commit() {
  file_.check_written();
  if (!pending_) return;
  const fs::path& hidden = pending_->path();
  if (nameless_) {
    const std::string self = "/proc/self/fd/" + std::to_string(file_.descriptor());
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, hidden.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw_system_error("write", file_.name());
    }
  }
  publish(hidden, target_, overwrite_);
  pending_.reset();
}

}  // namespace dynmesh
