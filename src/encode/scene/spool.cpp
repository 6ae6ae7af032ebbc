#include "encode/scene/spool.hpp"

#include <algorithm>

#include "platform/temporary_file.hpp"

namespace dynmesh::scene {
namespace {

/// More would spare larger scenes a temporary file, and take from the memory of their tracks.
constexpr std::size_t most_held_bytes = 1 << 21;
constexpr std::uint64_t window_bytes = 1 << 14;

}  // namespace

Spool::Spool(std::optional<std::filesystem::path> folder) : std::iostream(this), folder_(std::move(folder)) {
  // A full disk then reaches the caller with the file's name and the reason.
  exceptions(std::ios::badbit);
}

void Spool::append(ByteSpan bytes) {
  xsputn(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
}

std::streamsize Spool::xsputn(const char* text, std::streamsize count) {
  const std::string_view added(text, static_cast<std::size_t>(count));
  if (tail_.size() + added.size() <= most_held_bytes) {
    tail_ += added;
    return count;
  }
  if (filed_ == 0) file_ = temporary_file(folder_, "--temp chooses the folder");
  file_.write(tail_);
  file_.write(added);
  filed_ += tail_.size() + added.size();
  tail_.clear();
  return count;
}

Bytes Spool::bytes(std::uint64_t offset, std::uint64_t count) const {
  Bytes result(count);
  char* const text = reinterpret_cast<char*>(result.data());
  const std::uint64_t from_file = offset < filed_ ? std::min(count, filed_ - offset) : 0;
  if (from_file > 0) file_.read_at(offset, {text, from_file});
  if (from_file < count) tail_.copy(text + from_file, count - from_file, offset + from_file - filed_);
  return result;
}

std::streambuf::int_type Spool::underflow() {
  const std::uint64_t position = origin_ + (gptr() - eback());
  if (position >= size()) return std::streambuf::traits_type::eof();
  window_ = bytes(position, std::min(window_bytes, size() - position));
  origin_ = position;
  char* const text = reinterpret_cast<char*>(window_.data());
  setg(text, text, text + window_.size());
  return window_[0];
}

std::streampos Spool::seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) {
  const std::uint64_t base = from == std::ios::beg   ? 0
                             : from == std::ios::end ? size()
                                                     : origin_ + (gptr() - eback());
  return seekpos(static_cast<std::streamoff>(base) + offset, mode);
}

std::streampos Spool::seekpos(std::streampos position, std::ios::openmode /*mode*/) {
  origin_ = static_cast<std::uint64_t>(std::streamoff(position));
  setg(nullptr, nullptr, nullptr);
  return position;
}

}  // namespace dynmesh::scene
