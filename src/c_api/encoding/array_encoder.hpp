// An Encoder for callers who describe each frame as they go, and do not know beforehand what will change.
#pragma once

#include <sstream>

#include "c_api/encoding/mesh_draft.hpp"
#include "c_api/options.hpp"
#include "dynmesh/encoder.hpp"
#include "dynmesh/files.hpp"

namespace dynmesh::c_api {

class ArrayEncoder {
 public:
  /// With no `path` it writes to memory.
  ArrayEncoder(const std::optional<std::filesystem::path>& path, dynmesh_options options);
  ArrayEncoder(const ArrayEncoder&) = delete;
  ArrayEncoder& operator=(const ArrayEncoder&) = delete;

  /// For changing what the next frames have.
  MeshDraft& draft();
  /// For setting the next frame's time and normals.
  Frame& next_frame();

  /// `type` is what the caller had the positions in.
  void push(std::vector<double> positions, NumberType type);
  ArchiveInfo finish();

  const std::string& bytes() const;
  const std::vector<std::uint32_t>& vertex_map(std::uint32_t frame) const;

 private:
  enum class Stage : std::uint8_t { open, failed, finished };

  void require_open() const;
  void start(NumberType type);
  void follow_draft();

  dynmesh_options options_;
  Stage stage_ = Stage::open;
  std::optional<OutputFile> file_;
  std::ostringstream memory_;
  std::string bytes_;
  std::map<std::uint32_t, std::vector<std::uint32_t>> vertex_maps_;  ///< By each run's first frame.

  MeshDraft draft_;
  bool draft_changed_ = true;
  SequenceInfo info_;
  Frame frame_;  ///< All but its positions, time and normals carry over to the next.
  std::uint32_t pushed_ = 0;
  std::optional<Encoder> encoder_;  ///< From the first frame on.
};

}  // namespace dynmesh::c_api
