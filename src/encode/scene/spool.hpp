#pragma once

#include <filesystem>
#include <iostream>
#include <optional>

#include "base/bytes.hpp"
#include "platform/file.hpp"

namespace dynmesh::scene {

/// Coded bytes that wait for their turn in the output. Writing appends, and reading may seek. Beyond a few
/// megabytes they go to a temporary file.
class Spool final : private std::streambuf, public std::iostream {
 public:
  explicit Spool(std::optional<std::filesystem::path> folder);

  std::uint64_t size() const { return filed_ + tail_.size(); }
  void append(ByteSpan bytes);
  Bytes bytes(std::uint64_t offset, std::uint64_t count) const;

 private:
  std::streamsize xsputn(const char* text, std::streamsize count) override;
  std::streambuf::int_type underflow() override;
  std::streampos seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) override;
  std::streampos seekpos(std::streampos position, std::ios::openmode mode) override;

  std::optional<std::filesystem::path> folder_;
  File file_;
  std::uint64_t filed_ = 0;
  std::string tail_;  ///< What follows the bytes in the file.
  Bytes window_;
  std::uint64_t origin_ = 0;  ///< Of the window.
};

/// Some bytes of a spool that become one chunk.
struct Piece {
  std::uint32_t list = 0;
  /// Frames from this time on need the piece.
  double needed_from = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

/// The chunks of one kind.
struct Pieces {
  explicit Pieces(const std::optional<std::filesystem::path>& folder) : spool(folder) {}

  void add(std::uint32_t list, double needed_from, ByteSpan bytes) {
    items.push_back({list, needed_from, spool.size(), bytes.size()});
    spool.append(bytes);
  }

  Spool spool;
  std::vector<Piece> items;
};

}  // namespace dynmesh::scene
