#include "file_formats/fixed_faces.hpp"

#include "dynmesh/error.hpp"
#include "file_formats/mesh_file.hpp"

namespace dynmesh {

FixedFaces::FixedFaces(const SequenceInfo& info, std::string output, std::string format)
    : output_(std::move(output)), format_(std::move(format)), first_frame_(info.first_frame) {
  faces_.vertex_count = info.mesh.vertex_count;
  faces_.kinds = info.mesh.kinds;
  faces_.starts = info.mesh.starts;
  faces_.corners = info.mesh.corners;
}

void FixedFaces::check(const Frame& frame) {
  const std::uint32_t index = first_frame_ + frames_++;
  if (!frame.mesh || frame.mesh == accepted_) return;
  if (!same_faces(*frame.mesh, faces_)) {
    throw Error("cannot write " + output_ + ": " + format_ + " cannot hold changing faces, and frame " +
                std::to_string(index) + " has other faces than frame " + std::to_string(first_frame_) +
                "; write an .abc or a folder of frames, or pick frames of one run with --frames");
  }
  accepted_ = frame.mesh;
}

}  // namespace dynmesh
