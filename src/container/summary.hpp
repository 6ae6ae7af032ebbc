// Adds up what the heads and sections of a .dmc say.
#pragma once

#include "container/heads.hpp"
#include "dynmesh/archive.hpp"

namespace dynmesh {

/// A segment, the changes to its faces, or both. The spans point at bytes that someone else owns.
struct SegmentParts {
  SegmentHead head;
  ByteSpan body;  ///< Empty if the method is framewise.
  std::optional<ChangesHead> changes = {};
  ByteSpan changes_body = {};
};

class Summary {
 public:
  explicit Summary(const StartHead& start);
  /// The segments that follow have this mesh.
  void add(const MeshHead& head, ByteSpan mesh);
  void add(const SegmentParts& segment);
  ArchiveInfo finish(std::uint64_t file_bytes) const;

  std::uint64_t vertex_frames() const { return info_.vertex_frames; }

 private:
  void count(const char* section, std::uint64_t bytes);
  void count_sections(const SegmentHead& head, ByteSpan bytes);
  void count_attributes(const SegmentHead& head, ByteSpan records);
  /// Until `finish`, an attribute's `rms` is a sum of squares over vertices and frames.
  void add_attribute(const AttributeInfo& part, std::uint64_t vertex_frames);
  void count_changes(const ChangesHead& head, ByteSpan bytes);
  void add_errors(const SegmentHead& head, std::uint64_t vertex_frames);

  ArchiveInfo info_;
  std::uint32_t vertices_ = 0;  ///< Of the latest mesh.
  bool in_run_ = false;         ///< The last frame had that mesh.
  double squared_error_ = 0;    ///< These two are sums over vertices and frames, and the next over frames.
  double squared_radius_ = 0;
  double sted_ = 0;
  bool every_sted_ = true;
};

/// As the public `inspect`, for a stream that holds no scene.
ArchiveInfo inspect_sequence(std::istream& input);

}  // namespace dynmesh
