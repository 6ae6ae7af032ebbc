// Writes a stretch's segments, each after the changes that its frames make to the base.
#pragma once

#include "decode/segment_decoder.hpp"
#include "encode/runs/base.hpp"
#include "encode/runs/file_output.hpp"
#include "encode/runs/held_frames.hpp"

namespace dynmesh::runs {

class CarriedOutput final : public RunOutput {
 public:
  /// The arguments must outlive it.
  CarriedOutput(FileOutput& output, const Base& base);

  /// One of these comes before each frame that is given to the segments' encoder.
  void expect_plain() { frames_.push_plain(); }
  void expect(HeldFrame held);
  /// Whether the loose vertices so far take all the memory that they may.
  bool is_full() const;
  bool rounds_to_floats() const { return output_.context.to_float; }

  void use_mesh(Bytes stream) override { output_.use_mesh(base_.coded(), stream); }
  Allowance allowance(std::uint32_t frames, const FrameStore& store) override;
  void write(const EncodedSegment& segment, const FrameStore& store) override;

 private:
  bool has_changes(std::uint32_t frames) const;
  void write_with_changes(const EncodedSegment& segment, const FrameStore& store);

  FileOutput& output_;
  const Base& base_;
  HeldFrames frames_;
  std::uint64_t loose_ = 0;    ///< In `frames_`.
  std::uint32_t written_ = 0;  ///< Frames of the stretch.
  // What `allowance` has set aside for the next chunk of changes.
  double loose_squared_radius_ = 0;
  double reserved_bytes_ = 0;
  double due_bytes_ = 0;  ///< To that chunk and its segment together.
  // It has decoded the segment before, if that had changes.
  std::shared_ptr<const Mesh> decoded_base_;
  std::optional<SegmentDecoder> decoder_;
};

}  // namespace dynmesh::runs
