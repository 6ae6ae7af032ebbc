// The segment that is being read, with the mesh that it has and the changes that its frames make to that
// mesh.
#pragma once

#include "container/container.hpp"
#include "decode/change_decoder.hpp"
#include "decode/segment_decoder.hpp"

namespace dynmesh {

class OpenSegment {
 public:
  /// Decodes the file's first mesh. `container` must outlive it.
  OpenSegment(ContainerReader& container, MemoryLimit memory, unsigned threads);

  const std::shared_ptr<const Mesh>& first_mesh() const { return first_mesh_; }

  /// A segment that is not a key must follow the one that was opened before. If `wanted` is not empty, only
  /// the vertices that it lists need come out right.
  void open(const StoredSegment& stored, Bytes body, Bytes changes, std::span<const std::uint32_t> wanted);
  /// Any of its frames. This always sets `Frame::mesh`.
  void read(std::uint32_t index, Frame& frame);
  /// As `Decoder::peek_positions`, for a segment with no changes.
  bool peek_positions(std::uint32_t index, std::span<float> positions) {
    return segments_->peek_positions(index, positions);
  }
  /// Reads every frame, and checks the positions where the format allows it.
  void verify();

  /// What is left without the `lod` finest levels of a key segment's hierarchy.
  CoarseMesh coarse_mesh(const StoredSegment& stored, const Bytes& body, std::uint32_t lod);

 private:
  /// The decoder for the segments of that mesh.
  SegmentDecoder& use_mesh(const std::shared_ptr<StoredMesh>& stored);

  ContainerReader& container_;
  MemoryLimit memory_;
  unsigned threads_;
  std::shared_ptr<const Mesh> first_mesh_;
  std::optional<std::uint64_t> mesh_offset_;  ///< Where `mesh_` is in the file.
  std::shared_ptr<const Mesh> mesh_;
  std::unique_ptr<SegmentDecoder> segments_;
  std::unique_ptr<ChangeDecoder> changes_;  ///< Null if every frame has `mesh_`.
  std::uint32_t frames_ = 0;
  bool has_segment_ = false;
};

}  // namespace dynmesh
