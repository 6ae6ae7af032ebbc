#include "player/memory_input.hpp"

namespace dynmesh::playback {

MemoryInput::MemoryInput(std::span<const std::byte> bytes) : std::istream(this) { show(bytes, 0); }

void MemoryInput::append(std::span<const std::byte> bytes, MemoryLimit memory) {
  memory.check(std::uint64_t{appended_.size()} + bytes.size(), "the file");
  const std::ptrdiff_t position = gptr() - eback();
  appended_.insert(appended_.end(), bytes.begin(), bytes.end());
  show(appended_, position);
}

std::streampos MemoryInput::seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) {
  const char* const origin = from == std::ios::beg ? eback() : from == std::ios::cur ? gptr() : egptr();
  return seekpos(origin - eback() + offset, mode);
}

std::streampos MemoryInput::seekpos(std::streampos position, std::ios::openmode /*mode*/) {
  const std::streamoff offset = position;
  if (offset < 0 || offset > egptr() - eback()) return -1;
  setg(eback(), eback() + offset, egptr());
  return position;
}

void MemoryInput::show(std::span<const std::byte> bytes, std::ptrdiff_t position) {
  // A stream buffer asks for writable memory, but never writes to what it only reads from.
  char* const begin = const_cast<char*>(reinterpret_cast<const char*>(bytes.data()));
  setg(begin, begin + position, begin + bytes.size());
}

}  // namespace dynmesh::playback
