#include "file_formats/frames/file_run.hpp"

#include "file_formats/fans.hpp"
#include "file_formats/own_normals.hpp"

namespace dynmesh {

void FileRun::shade(std::span<const MeshFile> poses) {
  if (base_.corner_normals.empty()) return;
  derive_fans(base_, poses);
  if (!own_normals_) normal_check_.emplace(base_).compare(base_);
}

void FileRun::publish(const SequenceInfo& info) {
  Mesh mesh = base_.mesh;
  mesh.frame_rate = info.mesh.frame_rate;
  // Only a whole sequence can say that its vertices have normals. One fan at each vertex says the same.
  if (base_.vertex_normals && !info.vertex_normals) mesh.corner_fans.assign(mesh.corners.size(), 0);
  mesh_ = std::make_shared<const Mesh>(std::move(mesh));
}

Frame FileRun::take(MeshFile& file, FaceSource faces, bool positions_only, bool check_normals) const {
  if (check_normals && normal_check_ && !file.corner_normals.empty() && has_same_elements(file, base_))
    normal_check_->compare(file);
  const bool gives_normals = own_normals_ && !base_.corner_normals.empty() && has_same_elements(file, base_);
  Frame frame = match_frame(file, base_, faces, positions_only);
  if (gives_normals) frame.normals = frame_normals(file, mesh_ ? *mesh_ : base_.mesh);
  frame.mesh = mesh_;
  return frame;
}

Frame FileRun::first_frame() const {
  Frame frame;
  frame.positions = base_.positions;
  frame.comments = base_.comments;
  if (own_normals_) frame.normals = frame_normals(base_, mesh_ ? *mesh_ : base_.mesh);
  frame.mesh = mesh_;
  return frame;
}

}  // namespace dynmesh
