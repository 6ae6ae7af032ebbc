#include "platform/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "dynmesh/error.hpp"

namespace dynmesh {

void throw_system_error(const char* action, const std::string& name) {
  const std::string reason = std::generic_category().message(errno);
  throw Error(ErrorCode::io, std::string("cannot ") + action + " " + name + ": " + reason);
}

std::string extension_of(const std::filesystem::path& path) {
  std::string extension = path.extension().string();
  for (char& letter : extension) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return extension;
}

File::File(int descriptor, const char* action, const std::string& name) : descriptor_(descriptor) {
  if (descriptor < 0) throw_system_error(action, name);
  name_ = name;
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::open_for_reading(const std::filesystem::path& path) {
  return {open(path.c_str(), O_RDONLY | O_CLOEXEC), "read", path.native()};
}

File File::standard_input() { return {fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3), "read", "standard input"}; }

File File::standard_output() {
  return {fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3), "write", "standard output"};
}

std::optional<std::uint64_t> File::remaining() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return std::max<off_t>(0, status.st_size - lseek(descriptor_, 0, SEEK_CUR));
}

std::optional<std::uint64_t> File::rewritable_offset() const {
  if (!remaining() || (fcntl(descriptor_, F_GETFL) & O_APPEND) != 0) return std::nullopt;
  return lseek(descriptor_, 0, SEEK_CUR);
}

std::size_t File::read(std::span<char> bytes) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t count = ::read(descriptor_, bytes.data() + done, bytes.size() - done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw_system_error("read", name_);
    if (count > 0) done += count;
  }
  return done;
}

void File::seek_by(std::int64_t bytes) {
  if (lseek(descriptor_, bytes, SEEK_CUR) < 0) throw_system_error("seek in", name_);
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw_system_error("write", name_);
    if (count > 0) bytes.remove_prefix(count);
  }
}

void File::write_at(std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) throw_system_error("write", name_);
    if (count > 0) done += count;
  }
}

void File::read_at(std::uint64_t offset, std::span<char> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) throw Error(ErrorCode::io, "cannot read " + name_ + ": it ends early");
    if (count < 0 && errno != EINTR) throw_system_error("read", name_);
    if (count > 0) done += count;
  }
}

void File::check_written() {
  const int copy = fcntl(descriptor_, F_DUPFD_CLOEXEC, 3);
  if (copy < 0 || (close(copy) != 0 && errno != EINTR)) throw_system_error("write", name_);
}

std::string read_file(const std::filesystem::path& path, std::uint64_t most) {
  // Without O_NONBLOCK, a named pipe would block here before it could be refused.
  File file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK), "read", path.native());
  const std::optional<std::uint64_t> size = file.remaining();
  if (!size) throw Error(path.string() + " is not a regular file");
  if (*size > most)
    throw Error(ErrorCode::limit, path.string() + " passes the limit of " + std::to_string(most) + " bytes");
  std::string content;
  content.reserve(*size + 1);  // Text readers add a last newline.
  content.resize(*size);
  content.resize(file.read(content));
  return content;
}

}  // namespace dynmesh
