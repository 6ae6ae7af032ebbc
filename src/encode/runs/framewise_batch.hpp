// Frames whose faces change too much for a temporal model. They are collected, and coded one after another.
#pragma once

#include "encode/runs/base.hpp"
#include "encode/runs/file_output.hpp"
#include "encode/runs/held_frames.hpp"

namespace dynmesh::runs {

class FramewiseBatch {
 public:
  /// `output` must outlive it.
  explicit FramewiseBatch(FileOutput& output) : output_(output), frames_(output.settings) {}

  /// `base` is the file's latest mesh.
  void push(HeldFrame frame, const Base& base);
  void flush(const Base& base);

 private:
  bool is_due(const HeldFrame& next) const;

  FileOutput& output_;
  HeldFrames frames_;
  std::uint64_t vertices_ = 0;
  double squared_radius_ = 0;
};

}  // namespace dynmesh::runs
