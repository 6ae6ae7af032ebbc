// Writes an archive: samples as they come, in any order of properties, and the tree at the end.
#pragma once

#include <deque>
#include <map>

#include "file_formats/alembic/archive.hpp"
#include "file_formats/alembic/ogawa/hashes.hpp"
#include "platform/file.hpp"

namespace dynmesh::alembic {

/// The samples that one property has had.
struct Series {
  std::uint32_t count = 0;
  std::uint32_t first_change = 0;
  std::uint32_t last_change = 0;
  std::vector<std::uint64_t> slots;  ///< One reference for each, or two for an array.
  Digest last{};
  Digest running{};
  bool single_elements = true;
};

class ArchiveWriter {
 public:
  /// `file` must be new, and outlive the writer. Throws if it is a pipe.
  explicit ArchiveWriter(File& file);

  /// Appends `times` equal samples. It sets `property.place`, and ignores the counts that the property has.
  void add(Property& property, const Sample& sample, std::uint32_t times = 1);
  /// Repeats the last sample until there are `count`.
  void extend(const Property& property, std::uint32_t count);
  const Series& series(const Property& property) const { return series_[property.place]; }

  /// Writes the tree, and marks the file as finished.
  void finish(const Archive& archive);

  // Each writes a node, and returns the reference to it.
  std::uint64_t blob(ByteSpan bytes, ByteSpan more = {});
  std::uint64_t group(std::span<const std::uint64_t> children);

 private:
  /// Equal bytes are written once.
  std::uint64_t shared_blob(ByteSpan bytes, const Digest& digest, bool with_digest);
  void put(ByteSpan bytes);
  void flush();

  File& file_;
  std::string buffer_;
  std::uint64_t size_ = 0;
  std::deque<Series> series_{1};  ///< The first stands for every property that has no samples.
  std::map<std::pair<Digest, bool>, std::uint64_t> written_;
};

/// Writes every group and header, and returns the root.
std::uint64_t write_tree(ArchiveWriter& writer, const Archive& archive);

}  // namespace dynmesh::alembic
