// A .dmc as a start, segments and an end, with their order checked.
#pragma once

#include "container/chunks.hpp"
#include "container/heads.hpp"
#include "dynmesh/archive.hpp"

namespace dynmesh {

/// Adds up what the heads and sections say.
class Summary {
 public:
  Summary(const StartHead& start, std::uint64_t mesh_bytes);
  void add(const SegmentHead& head, ByteSpan body);
  ArchiveInfo finish(std::uint64_t file_bytes) const;

 private:
  void count(const char* section, std::uint64_t bytes);

  ArchiveInfo info_;
  double squared_error_ = 0;  ///< These three are sums over frames.
  double squared_radius_ = 0;
  double sted_ = 0;
  bool every_sted_ = true;
};

class ContainerWriter {
 public:
  ContainerWriter(std::ostream& output, const StartHead& start, ByteSpan mesh);

  /// Sets the head's first frame.
  void write(SegmentHead head, ByteSpan body);
  ArchiveInfo finish();

  std::uint32_t frames() const { return frames_; }
  /// The file's size if it ended now, or a few bytes more.
  std::uint64_t ended_size() const;

 private:
  ChunkWriter chunks_;
  Summary summary_;
  std::uint32_t frames_ = 0;
};

struct StoredSegment {
  SegmentHead head;
  Chunk chunk;
};

class ContainerReader {
 public:
  explicit ContainerReader(std::istream& input, MemoryLimit memory = {});

  const StartHead& start() const { return start_; }
  const Bytes& mesh() const { return mesh_; }

  /// Nothing at a proper end.
  std::optional<StoredSegment> next();
  Bytes body(StoredSegment& segment) { return chunks_.body(segment.chunk); }

  /// From the start's head, or else by reading ahead where the input allows it.
  std::optional<std::uint32_t> frame_count();
  std::uint64_t position() const { return chunks_.position(); }

 private:
  ChunkReader chunks_;
  StartHead start_;
  Bytes mesh_;
  std::uint32_t frames_ = 0;
};

}  // namespace dynmesh
