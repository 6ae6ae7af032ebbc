// A .dmc as a start, meshes, segments and an end, with their order checked.
#pragma once

#include <memory>

#include "container/chunks.hpp"
#include "container/index.hpp"
#include "container/summary.hpp"

namespace dynmesh {

class ContainerWriter {
 public:
  /// Nothing is written before the first mesh, which gives the start its counts.
  ContainerWriter(std::ostream& output, const StartHead& start)
      : output_(output), start_(start), summary_(start) {}

  /// Makes it the mesh of the segments that follow. It is written unless it is that already.
  void use_mesh(const MeshHead& head, ByteSpan mesh);
  /// Sets the head's first frame.
  void write(SegmentParts segment);
  ArchiveInfo finish();

  bool has_mesh() const { return chunks_.has_value(); }
  /// The stream of the latest mesh.
  ByteSpan mesh() const { return mesh_; }
  std::uint32_t frames() const { return frames_; }
  std::uint64_t vertex_frames() const { return summary_.vertex_frames(); }
  /// The file's size if it ended now, or a few bytes more.
  std::uint64_t ended_size() const;

 private:
  ChunkWriter& chunks();

  std::ostream& output_;
  StartHead start_;
  std::optional<ChunkWriter> chunks_;
  Summary summary_;
  IndexBuilder index_;
  std::optional<std::uint64_t> mesh_position_;  ///< Of a mesh chunk that no segment has followed yet.
  Bytes mesh_;
  std::uint32_t frames_ = 0;
};

struct StoredMesh {
  MeshHead head;
  Chunk chunk;
  std::optional<Bytes> bytes;  ///< Kept where the chunk could not be read again.
};

struct StoredChanges {
  ChangesHead head;
  Chunk chunk;
};

struct StoredSegment {
  SegmentHead head;
  Chunk chunk;  ///< It has no body if the method is framewise.
  std::shared_ptr<StoredMesh> mesh;
  std::optional<StoredChanges> changes;

  bool starts_later_run() const {
    return changes && dynmesh::starts_later_run(changes->head, head.first_frame);
  }
};

class ContainerReader {
 public:
  /// A place between two segments.
  struct Cursor {
    std::uint64_t position = 0;
    std::uint32_t frames = 0;  ///< How many come before it.
    std::shared_ptr<StoredMesh> mesh;
    bool needs_key = true;
  };

  explicit ContainerReader(std::istream& input, MemoryLimit memory = {});

  const StartHead& start() const { return start_; }
  const std::shared_ptr<StoredMesh>& first_mesh() const { return first_mesh_; }

  /// Nothing at a proper end. If a seekable input throws, the reader stays where it was.
  std::optional<StoredSegment> next();
  Bytes body(StoredSegment& segment) { return chunks_.body(segment.chunk); }
  Bytes body(StoredChanges& changes) { return chunks_.body(changes.chunk); }
  Bytes body(StoredMesh& mesh);

  /// From the start's head, or else by reading ahead where the input allows it and is whole.
  std::optional<std::uint32_t> frame_count();
  std::uint64_t position() const { return chunks_.position(); }

  bool can_seek() const { return chunks_.can_seek(); }
  const Cursor& cursor() const { return cursor_; }
  /// Null unless the input can be sought and ends with a sound index, or `next` has come to that.
  const FileIndex* index();
  /// These three need `can_seek`. `measure` notices that the input has grown.
  void go_to(const Cursor& cursor) { cursor_ = cursor; }
  void go_to(const Landmark& landmark);
  void measure();

 private:
  /// Reads what follows `chunk`, which is the index or the end, and returns the number of frames.
  std::uint32_t read_end(Chunk chunk, std::uint64_t position);
  void check_place(const StoredSegment& segment, bool needs_key) const;

  ChunkReader chunks_;
  StartHead start_;
  std::shared_ptr<StoredMesh> first_mesh_;
  Cursor cursor_;
  std::optional<FileIndex> index_;
  bool sought_index_ = false;
};

}  // namespace dynmesh
