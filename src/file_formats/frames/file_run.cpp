#include "file_formats/frames/file_run.hpp"

#include "file_formats/fans.hpp"

namespace dynmesh {

void FileRun::shade(std::span<const MeshFile> poses) {
  if (base_.corner_normals.empty()) return;
  derive_fans(base_, poses);
  normal_check_.emplace(base_).compare(base_);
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
  Frame frame = match_frame(file, base_, faces, positions_only);
  frame.mesh = mesh_;
  return frame;
}

Frame FileRun::first_frame() const {
  Frame frame;
  frame.positions = base_.positions;
  frame.comments = base_.comments;
  frame.mesh = mesh_;
  return frame;
}

}  // namespace dynmesh
