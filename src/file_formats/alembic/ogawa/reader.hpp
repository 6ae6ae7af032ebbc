// Reads the samples of an untrusted archive, each when it is asked for.
#pragma once

#include <array>

#include "base/memory_limit.hpp"
#include "file_formats/alembic/archive.hpp"
#include "file_formats/alembic/ogawa/hashes.hpp"
#include "platform/file.hpp"

namespace dynmesh::alembic {

[[noreturn]] void throw_bad_archive(const std::string& cause);

/// Its errors do not name the file. One thread may use it at a time.
class ArchiveReader {
 public:
  /// Refuses anything but a finished Ogawa file. No node that `memory` cannot hold is read.
  ArchiveReader(File file, MemoryLimit memory);

  std::uint64_t size() const { return size_; }
  MemoryLimit memory() const { return memory_; }
  std::uint64_t root() const { return word(8); }

  /// How many children a group has, and their references.
  std::uint64_t group_size(std::uint64_t reference) const;
  std::vector<std::uint64_t> group(std::uint64_t reference) const;
  /// Without its first `skip` bytes.
  Bytes blob(std::uint64_t reference, std::uint64_t skip = 0) const;

  /// A sample past the last is the last. The property must have one.
  Sample read(const Property& property, std::uint32_t sample) const;
  /// How many numbers it has, without reading them.
  std::uint64_t length(const Property& property, std::uint32_t sample) const;
  /// The blobs of its values and its axes. Equal references mean equal samples.
  std::array<std::uint64_t, 2> references(const Property& property, std::uint32_t sample) const;
  bool same(const Property& property, std::uint32_t sample, std::uint32_t other) const;
  /// The first sample after `sample` that differs from it, or else the count.
  std::uint32_t next_change(const Property& property, std::uint32_t sample) const;
  bool is_constant(const Property& property) const {
    return next_change(property, 0) >= property.timing.count;
  }
  /// Equal for properties whose samples are the same blobs, as where an exporter repeats an object.
  Digest fingerprint(const Property& property) const;

 private:
  struct Line {
    std::optional<std::uint64_t> start;
    std::string bytes;
  };

  void read_at(std::uint64_t offset, std::span<char> bytes) const;
  std::uint64_t word(std::uint64_t offset) const;
  std::uint64_t node_size(std::uint64_t offset, std::uint64_t unit) const;
  std::uint64_t blob_size(std::uint64_t reference) const;

  File file_;
  MemoryLimit memory_;
  std::uint64_t size_ = 0;
  mutable std::vector<Line> lines_;  ///< Parts of the file that were read lately.
};

/// Every object and property, checked against the limits.
Archive read_tree(const ArchiveReader& reader);

}  // namespace dynmesh::alembic
