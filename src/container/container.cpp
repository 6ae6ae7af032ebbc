#include "container/container.hpp"

#include <algorithm>
#include <utility>

namespace dynmesh {

ChunkWriter& ContainerWriter::chunks() {
  if (!chunks_) throw_broken_invariant("a mesh before any segment", __func__);
  return *chunks_;
}

void ContainerWriter::use_mesh(const MeshHead& head, ByteSpan mesh) {
  if (chunks_ && std::equal(mesh.begin(), mesh.end(), mesh_.begin(), mesh_.end())) return;
  if (chunks_) {
    mesh_position_ = chunks_->size();
    chunks_->write(ChunkKind::mesh, to_bytes(head), mesh);
  } else {
    start_.vertices = head.vertices;
    start_.elements = head.elements;
    summary_ = Summary(start_);
    chunks_.emplace(output_, start_.version).write(ChunkKind::start, to_bytes(start_), mesh);
  }
  summary_.add(head, mesh);
  mesh_.assign(mesh.begin(), mesh.end());
}

void ContainerWriter::write(SegmentParts segment) {
  segment.head.first_frame = frames_;
  index_.add(segment.head, mesh_position_.value_or(chunks().size()), mesh_position_.has_value(),
             segment.changes && starts_later_run(*segment.changes, frames_));
  mesh_position_.reset();
  if (segment.changes) {
    segment.changes->frames = segment.head;
    chunks().write(ChunkKind::changes, to_bytes(*segment.changes), segment.changes_body);
  }
  if (segment.head.method != Method::framewise)
    chunks().write(ChunkKind::segment, to_bytes(segment.head), segment.body);
  summary_.add(segment);
  frames_ += segment.head.frames;
}

ArchiveInfo ContainerWriter::finish() {
  const bool indexed = index_.is_needed() && start_.version != FormatVersion::v1;
  const std::uint64_t position = chunks().size();
  if (indexed) chunks().write(ChunkKind::index, {}, to_bytes(index_.index()));
  chunks().write(ChunkKind::end,
                 to_bytes(EndHead{frames_, indexed, static_cast<std::uint32_t>(position),
                                  static_cast<std::uint32_t>(position >> 32)}),
                 {});
  return summary_.finish(chunks().size());
}

std::uint64_t ContainerWriter::ended_size() const {
  return (chunks_ ? chunks_->size() : 0) + index_.most_bytes() +
         chunk_size(to_bytes(EndHead{frames_ + limits::segment_frames}).size(), 0);
}

ContainerReader::ContainerReader(std::istream& input, MemoryLimit memory) : chunks_(input, memory) {
  Chunk chunk = chunks_.next();
  if (chunk.kind == ChunkKind::scene)
    throw Error("it holds a scene, which cannot be a part of another file; encode the whole archive at once");
  if (chunk.kind != ChunkKind::start) throw_damaged("it does not begin with a mesh");
  start_ = from_bytes(chunk.head, StartHead{chunks_.version()});
  if (start_.vertices == 0 && start_.version == FormatVersion::v1) throw_damaged("it has no vertices");
  Bytes mesh = chunks_.body(chunk);
  first_mesh_ = std::make_shared<StoredMesh>(
      StoredMesh{{start_.vertices, start_.elements}, std::move(chunk), std::move(mesh)});
  cursor_ = {chunks_.position(), 0, first_mesh_};
}

Bytes ContainerReader::body(StoredMesh& mesh) {
  if (!mesh.bytes && !can_seek()) mesh.bytes = chunks_.body(mesh.chunk);
  return mesh.bytes ? *mesh.bytes : chunks_.body(mesh.chunk);
}

std::optional<StoredSegment> ContainerReader::next() {
  if (can_seek()) chunks_.rewind(cursor_.position);
  StoredSegment segment{{}, chunks_.next(), cursor_.mesh, {}};
  Chunk& chunk = segment.chunk;
  if (chunk.kind == ChunkKind::end || chunk.kind == ChunkKind::index) {
    const std::uint32_t frames = cursor_.frames;
    if (read_end(std::move(chunk), cursor_.position) != frames || frames == 0)
      throw_damaged("it holds " + std::to_string(frames) + " frames, which is not what it declares");
    chunks_.expect_end();
    return std::nullopt;
  }
  if (chunk.kind == ChunkKind::mesh) {
    const auto head = from_bytes<MeshHead>(chunk.head);
    segment.mesh = std::make_shared<StoredMesh>(StoredMesh{head, std::move(chunk), {}});
    chunk = chunks_.next();
  }
  if (chunk.kind == ChunkKind::changes) {
    const auto head = from_bytes<ChangesHead>(chunk.head);
    segment.changes = {head, std::move(chunk)};
    segment.head = head.frames;
    chunk = head.support == Support::segment ? chunks_.next() : Chunk();
  }
  const bool framewise = segment.head.method == Method::framewise;
  if (!framewise) {
    if (chunk.kind != ChunkKind::segment) throw_damaged("its chunks are out of order");
    segment.head = from_bytes(chunk.head, SegmentHead{start_.version});
  }
  check_place(segment, cursor_.needs_key || segment.mesh != cursor_.mesh);
  cursor_ = {chunks_.position(), cursor_.frames + segment.head.frames, segment.mesh, framewise};
  return segment;
}

std::uint32_t ContainerReader::read_end(Chunk chunk, std::uint64_t position) {
  std::optional<FileIndex> index;
  if (chunk.kind == ChunkKind::index) {
    index = from_bytes<FileIndex>(chunks_.body(chunk));
    if (chunk.head.empty()) chunk = chunks_.next();
    if (chunk.kind != ChunkKind::end) throw_damaged("its chunks are out of order");
  }
  const auto end = from_bytes(chunk.head, EndHead{0, index.has_value()});
  if (index &&
      (index->frames != end.frames || (std::uint64_t{end.index_high} << 32 | end.index_low) != position))
    throw_damaged("its end does not fit its index");
  if (chunk.body_size > 0 || (start_.frames != 0 && start_.frames != end.frames)) return 0;
  if (index && !index_) index_ = std::move(index);
  return end.frames;
}

const FileIndex* ContainerReader::index() {
  if (!index_ && can_seek() && start_.version != FormatVersion::v1 && !std::exchange(sought_index_, true)) {
    const std::uint64_t before = chunks_.position();
    try {
      if (const std::uint64_t position = chunks_.last_field(); position > 0) {
        chunks_.rewind(position);
        if (Chunk chunk = chunks_.next(); chunk.kind == ChunkKind::index)
          read_end(std::move(chunk), position);
      }
    } catch (const Error&) {
      // The file has no index, or is still arriving. Any real fault is reported when reading gets there.
    }
    chunks_.rewind(before);
  }
  return index_ ? &*index_ : nullptr;
}

void ContainerReader::go_to(const Landmark& landmark) {
  std::shared_ptr<StoredMesh> mesh = first_mesh_;
  if (landmark.mesh_position > 0) {
    chunks_.rewind(landmark.mesh_position);
    Chunk chunk = chunks_.next();
    if (chunk.kind != ChunkKind::mesh) throw_damaged("its index points at no mesh");
    const auto head = from_bytes<MeshHead>(chunk.head);
    mesh = std::make_shared<StoredMesh>(StoredMesh{head, std::move(chunk), {}});
  }
  cursor_ = {landmark.position, landmark.frame, std::move(mesh)};
}

void ContainerReader::measure() {
  chunks_.measure();
  sought_index_ = false;
}

void ContainerReader::check_place(const StoredSegment& segment, bool needs_key) const {
  const SegmentHead& head = segment.head;
  if (head.first_frame != cursor_.frames)
    throw_damaged("the segment that starts at frame " + std::to_string(cursor_.frames) + " is missing");
  if (head.frames == 0 || head.method == Method::automatic ||
      (head.method != Method::framewise && segment.mesh->head.vertices == 0))
    throw_damaged("a segment is empty");
  if (needs_key && !head.key) throw_damaged("its first segment is not a key segment");
  if (segment.changes && segment.changes->head.runs > head.frames)
    throw_damaged("it has more runs than frames");
  if (cursor_.frames + head.frames > (start_.frames != 0 ? start_.frames : limits::frames))
    throw_damaged("it holds more frames than it declares");
}

std::optional<std::uint32_t> ContainerReader::frame_count() {
  if (start_.frames != 0) return start_.frames;
  if (!can_seek()) return std::nullopt;
  if (const FileIndex* const found = index()) return found->frames;
  const Cursor before = cursor_;
  try {
    while (next()) {
    }
  } catch (const Error&) {
    // The rest may still be arriving. If not, the fault is reported when reading gets there.
    cursor_ = before;
    return std::nullopt;
  }
  return std::exchange(cursor_, before).frames;
}

}  // namespace dynmesh
