// A *stretch* is consecutive frames that one base carries through the full pipeline. Most have the base's
// faces, and are called *plain*. The others differ a little, and a chunk of changes before each segment says
// how.
#pragma once

#include "encode/runs/carried_output.hpp"

namespace dynmesh::runs {

class Stretch {
 public:
  /// `output` and `base` must outlive it. `most_frames` is how many are left in the sequence, if that is
  /// known.
  Stretch(FileOutput& output, const Base& base, std::optional<std::uint32_t> most_frames);

  /// The first frame must be plain, and sets the order that particles are kept in.
  bool is_plain(const Posed& posed) const;
  void push_plain(const Posed& posed);

  /// Takes a frame that is not plain, and returns true, if the base still carries enough of it.
  bool offer(HeldFrame& held);
  /// A frame that has nothing to do with the base, between others that have.
  void push_stray(HeldFrame held);

  bool is_empty() const { return frames_ == 0; }
  /// Codes the remaining frames. The base is written even if there are none.
  void finish() { run_.finish(); }

 private:
  Frame& pose();
  void push(HeldFrame held);

  const EncodeSettings& settings_;
  const Base& base_;
  CarriedOutput output_;
  RunEncoder run_;
  std::uint32_t frames_ = 0;
  std::vector<double> ids_;    ///< Of the first frame's particles.
  std::optional<Frame> pose_;  ///< The carrier's last frame. It is fetched only once a frame is not plain.
  std::optional<Graph> graph_;
  Indices carried_;  ///< Of the last frame, if it is not plain.
  bool after_stray_ = false;
  std::uint64_t loose_ = 0;  ///< Vertices that the base has not carried, summed over the frames.
};

}  // namespace dynmesh::runs
