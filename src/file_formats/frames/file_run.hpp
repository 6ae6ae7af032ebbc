// Consecutive frame files that share their faces.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "file_formats/frames/matching.hpp"
#include "file_formats/normal_check.hpp"

namespace dynmesh {

class FileRun {
 public:
  /// `base` is the file that the run's frames are matched to. With `own_normals` they get their files'
  /// normals.
  FileRun(MeshFile base, bool own_normals) : base_(std::move(base)), own_normals_(own_normals) {}
  FileRun(const FileRun&) = delete;
  FileRun& operator=(const FileRun&) = delete;

  const MeshFile& base() const { return base_; }
  /// What the run's frames get as `Frame::mesh`. It is null until `publish` is called.
  const std::shared_ptr<const Mesh>& mesh() const { return mesh_; }

  /// Finds the hard edges. `poses` are other frames, as for `derive_fans`.
  void shade(std::span<const MeshFile> poses);
  /// For a run that has not the sequence's own mesh, after `shade`.
  void publish(const SequenceInfo& info);

  /// Moves `file` into a frame of this run. Several threads may call it at once.
  Frame take(MeshFile& file, FaceSource faces, bool positions_only, bool check_normals) const;
  /// The frame of the base itself.
  Frame first_frame() const;

 private:
  MeshFile base_;
  bool own_normals_;
  std::optional<NormalCheck> normal_check_;
  std::shared_ptr<const Mesh> mesh_;
};

}  // namespace dynmesh
