#include "scene/stored/scene_file.hpp"

#include <algorithm>

#include "container/heads.hpp"

namespace dynmesh::scene {

SceneFile::SceneFile(std::istream& input, MemoryLimit memory, bool with_pages)
    : chunks_(input, memory), memory_(memory), with_pages_(with_pages) {
  Chunk chunk = chunks_.next();
  if (chunk.kind != ChunkKind::scene) throw_damaged("it does not begin with a scene");
  head_ = from_bytes<SceneHead>(chunk.head);
  stored_ = read_scene(chunks_.body(chunk), memory);
  scene_bytes_ = chunk.body_size;
  scan();
}

void SceneFile::scan() {
  if (ended_ || (fault_ && !chunks_.can_seek())) return;
  if (fault_) chunks_.measure();
  fault_.reset();
  std::uint64_t position = chunks_.position();
  try {
    for (; !ended_; position = chunks_.position()) add(chunks_.next());
  } catch (const Error& error) {
    fault_ = error;
    if (chunks_.can_seek()) chunks_.rewind(position);
  }
}

void SceneFile::add(Chunk chunk) {
  const std::size_t lists = chunk.kind == ChunkKind::track        ? stored_.tracks
                            : chunk.kind == ChunkKind::transforms ? stored_.scene.timings.size()
                                                                  : chunk.kind == ChunkKind::carried;
  const auto head = from_bytes<PieceHead>(chunk.head);
  if (chunk.kind == ChunkKind::end) {
    if (head.index != pieces_ || chunk.body_size > 0) throw_damaged("a part of its scene is missing");
    chunks_.expect_end();
    ended_ = true;
  } else {
    if (head.list >= lists || chunk.body_size == 0) throw_damaged("a chunk belongs to no part of its scene");
    std::vector<Chunk>& list = lists_[{chunk.kind, head.list}];
    if (head.index != list.size()) throw_damaged("a part of its scene is missing");
    if (chunk.kind == ChunkKind::carried && !with_pages_ && chunk.piped_body) {
      chunks_.body(chunk);  // A pipe gives no later chance to check it.
      chunk.piped_body.reset();
    }
    memory_.check(held_ += 2 * sizeof chunk + (chunk.piped_body ? chunk.body_size : 0), "the scene's chunks");
    list.push_back(std::move(chunk));
    ++pieces_;
  }
  ready_ = head.ready;
}

void SceneFile::require_whole() const {
  if (fault_) throw Error(*fault_);
}

void SceneFile::check_pages() {
  if (!chunks_.can_seek()) return;
  for (Chunk page : list(ChunkKind::carried, 0)) chunks_.body(page);
}

std::span<const Chunk> SceneFile::list(ChunkKind kind, std::uint32_t number) const {
  const auto found = lists_.find({kind, number});
  if (found == lists_.end()) return {};
  return found->second;
}

Bytes SceneFile::body(ChunkKind kind, std::uint32_t number, std::size_t index) {
  const std::span<const Chunk> chunks = list(kind, number);
  if (index >= chunks.size()) {
    require_whole();
    throw_damaged("a part of its scene is missing");
  }
  Chunk chunk = chunks[index];
  return chunks_.body(chunk);
}

TrackStream::TrackStream(SceneFile& file, std::uint32_t track)
    : std::istream(this), file_(file), track_(track) {
  // A fault in a piece then reaches the caller as it was thrown.
  exceptions(std::ios::badbit);
}

std::uint64_t TrackStream::size() {
  for (const Chunk& chunk : file_.list(ChunkKind::track, track_).subspan(starts_.size() - 1))
    starts_.push_back(starts_.back() + chunk.body_size);
  return starts_.back();
}

std::streambuf::int_type TrackStream::underflow() {
  const std::uint64_t position = origin_ + (gptr() - eback());
  if (position >= size()) return std::streambuf::traits_type::eof();
  const std::size_t index = std::upper_bound(starts_.begin(), starts_.end(), position) - starts_.begin() - 1;
  if (index != loaded_) piece_ = file_.body(ChunkKind::track, track_, index);
  loaded_ = index;
  origin_ = starts_[index];
  char* const bytes = reinterpret_cast<char*>(piece_.data());
  setg(bytes, bytes + (position - origin_), bytes + piece_.size());
  return std::streambuf::traits_type::to_int_type(*gptr());
}

std::streampos TrackStream::seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) {
  const std::uint64_t base = from == std::ios::beg   ? 0
                             : from == std::ios::end ? size()
                                                     : origin_ + (gptr() - eback());
  return seekpos(static_cast<std::streamoff>(base) + offset, mode);
}

std::streampos TrackStream::seekpos(std::streampos position, std::ios::openmode /*mode*/) {
  origin_ = static_cast<std::uint64_t>(std::streamoff(position));
  setg(nullptr, nullptr, nullptr);
  return position;
}

}  // namespace dynmesh::scene
