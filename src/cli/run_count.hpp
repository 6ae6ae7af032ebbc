#pragma once

#include <memory>
#include <string>

#include "cli/text.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh::cli {

/// Counts frames as they pass, for a summary line.
class RunCount {
 public:
  void add(const Frame& frame) {
    if (frames_++ == 0 || frame.mesh != mesh_) ++runs_;
    mesh_ = frame.mesh;
    vertex_frames_ += frame.positions.size() / 3;
  }

  std::uint32_t frames() const { return frames_; }
  std::string describe() const { return dimensions(frames_, runs_, vertex_frames_); }

 private:
  std::shared_ptr<const Mesh> mesh_;
  std::uint32_t frames_ = 0;
  std::uint32_t runs_ = 0;
  std::uint64_t vertex_frames_ = 0;
};

}  // namespace dynmesh::cli
