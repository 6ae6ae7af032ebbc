// Bytes in memory as a stream that can be sought, and that may grow.
#pragma once

#include <cstddef>
#include <istream>
#include <span>
#include <vector>

#include "base/memory_limit.hpp"

namespace dynmesh::playback {

class MemoryInput final : private std::streambuf, public std::istream {
 public:
  /// `bytes` must outlive the stream.
  explicit MemoryInput(std::span<const std::byte> bytes = {});

  /// Copies `bytes` to the end of a stream that began empty.
  void append(std::span<const std::byte> bytes, MemoryLimit memory);

 private:
  std::streampos seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) override;
  std::streampos seekpos(std::streampos position, std::ios::openmode mode) override;
  void show(std::span<const std::byte> bytes, std::ptrdiff_t position);

  std::vector<std::byte> appended_;
};

}  // namespace dynmesh::playback
