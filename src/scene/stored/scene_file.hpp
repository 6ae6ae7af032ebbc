// Finds the chunks of a .dmc that holds a scene, and hands out their bodies in any order.
#pragma once

#include <map>

#include "container/chunks.hpp"
#include "scene/stored/heads.hpp"

namespace dynmesh::scene {

class SceneFile {
 public:
  /// Reads the scene and every head up to the first fault. From a pipe the bodies wait in memory, those of
  /// carried pages only if `with_pages`.
  SceneFile(std::istream& input, MemoryLimit memory, bool with_pages);

  const SceneHead& head() const { return head_; }
  const StoredScene& stored() const { return stored_; }
  std::uint64_t scene_bytes() const { return scene_bytes_; }

  /// Looks for chunks that have arrived since the last call.
  void scan();
  std::uint32_t ready_frames() const { return ready_; }
  /// Throws whatever kept the scan from reaching the end.
  void require_whole() const;
  /// Throws if a carried page is damaged. Playing reads none, and would not notice.
  void check_pages();
  std::uint64_t size() const { return chunks_.position(); }

  /// The chunks of one list that have been found.
  std::span<const Chunk> list(ChunkKind kind, std::uint32_t number) const;
  Bytes body(ChunkKind kind, std::uint32_t number, std::size_t index);

 private:
  void add(Chunk chunk);

  ChunkReader chunks_;
  MemoryLimit memory_;
  bool with_pages_;
  SceneHead head_;
  StoredScene stored_;
  std::uint64_t scene_bytes_ = 0;
  std::map<std::pair<ChunkKind, std::uint32_t>, std::vector<Chunk>> lists_;
  std::uint32_t pieces_ = 0;
  std::uint64_t held_ = 0;
  std::uint32_t ready_ = 0;
  bool ended_ = false;
  std::optional<Error> fault_;
};

/// The pieces of one track, as the .dmc stream that they were cut from.
class TrackStream final : private std::streambuf, public std::istream {
 public:
  /// `file` must outlive it.
  TrackStream(SceneFile& file, std::uint32_t track);

  /// As far as the track has arrived.
  std::uint64_t size();

 private:
  std::streambuf::int_type underflow() override;
  std::streampos seekoff(std::streamoff offset, std::ios::seekdir from, std::ios::openmode mode) override;
  std::streampos seekpos(std::streampos position, std::ios::openmode mode) override;

  SceneFile& file_;
  std::uint32_t track_;
  std::vector<std::uint64_t> starts_{0};  ///< Of each piece, and then the end.
  Bytes piece_;
  std::size_t loaded_ = no_index;
  std::uint64_t origin_ = 0;  ///< Where in the track `eback()` is.
};

}  // namespace dynmesh::scene
