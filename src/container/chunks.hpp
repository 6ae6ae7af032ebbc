// The framing of a .dmc: a signature, then chunks. A chunk's short head and its body have a checksum
// each, so that a reader can trust the head and skip the body.
#pragma once

#include <istream>
#include <optional>
#include <ostream>

#include "base/bytes.hpp"
#include "base/format_version.hpp"
#include "base/memory_limit.hpp"

namespace dynmesh {

enum class ChunkKind : std::uint8_t {
  start = 'M',
  mesh = 'R',
  changes = 'F',
  segment = 'S',
  index = 'I',
  end = 'E',
  // A file that holds a scene has only these, and an end.
  scene = 'O',
  track = 'T',
  transforms = 'X',
  carried = 'C'
};

/// What a chunk takes in the file.
std::uint64_t chunk_size(std::size_t head_bytes, std::uint64_t body_bytes);

class ChunkWriter {
 public:
  /// Writes the signature and the version.
  ChunkWriter(std::ostream& output, FormatVersion version);

  /// Flushes, so that a reader at the other end of a pipe gets the chunk at once.
  void write(ChunkKind kind, ByteSpan head, ByteSpan body);
  std::uint64_t size() const { return size_; }

 private:
  void put(ByteSpan bytes);

  std::ostream& output_;
  std::uint64_t size_ = 0;
};

struct Chunk {
  ChunkKind kind = ChunkKind::end;
  Bytes head;
  std::uint64_t body_offset = 0;  ///< From the signature.
  std::uint64_t body_size = 0;
  std::optional<Bytes> piped_body;  ///< With its checksum, where the input cannot be sought.
};

class ChunkReader {
 public:
  /// Reads the signature, and refuses a newer format. No body that `memory` cannot hold is read.
  explicit ChunkReader(std::istream& input, MemoryLimit memory = {});

  /// From a file this reads only the head.
  Chunk next();
  /// Checks and returns the body of any chunk read so far. From a pipe, that works once for each.
  Bytes body(Chunk& chunk);
  /// Throws if anything follows the last chunk read.
  void expect_end();

  FormatVersion version() const { return version_; }
  bool can_seek() const { return file_size_.has_value(); }
  std::uint64_t position() const { return position_; }
  /// Only if `can_seek`.
  void rewind(std::uint64_t position) { position_ = position; }
  /// The 8 bytes before the last checksum, as a position in the file, or else 0. Only if `can_seek`.
  std::uint64_t last_field();
  /// Measures the input again, in case it has grown. Only if `can_seek`.
  void measure();

 private:
  Bytes read(std::uint64_t offset, std::uint64_t count);
  Bytes take(std::uint64_t count);

  std::istream& input_;
  MemoryLimit memory_;
  FormatVersion version_ = current_version;
  std::streamoff origin_ = 0;
  std::optional<std::uint64_t> file_size_;
  std::uint64_t position_ = 0;
  std::uint64_t stream_position_ = 0;
};

}  // namespace dynmesh
