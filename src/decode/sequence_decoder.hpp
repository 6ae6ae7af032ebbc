// Gives the frames of one .dmc stream, in any order.
#pragma once

#include "decode/open_segment.hpp"
#include "decode/segment_queue.hpp"
#include "dynmesh/decoder.hpp"

namespace dynmesh {

/// Its methods are those of the public Decoder.
class SequenceDecoder {
 public:
  SequenceDecoder(std::istream& input, const DecodeSettings& settings);

  const SequenceInfo& info() const { return info_; }
  bool read(Frame& frame);
  bool peek_positions(std::uint32_t frame, std::span<float> positions);
  void seek(std::uint32_t frame);
  std::uint32_t available_frames() { return queue_.available_frames(); }

 private:
  void check_range(std::uint32_t count) const;
  /// Throws if the caller cannot take faces that change at or after this frame.
  void check_change(std::uint32_t frame) const;
  /// Opens the segment that holds the next frame. False at the end.
  bool open_next();
  void join_run(Frame& frame);
  void coarsen();
  void describe_first_frame();
  void report_loss(const Error& error) const;

  DecodeSettings settings_;
  ContainerReader container_;
  SegmentQueue queue_;
  OpenSegment segment_;
  SequenceInfo info_;
  std::shared_ptr<const Mesh> described_;    ///< The mesh that `info_` has a copy of.
  std::shared_ptr<const Mesh> stored_mesh_;  ///< The last frame's, as its segment has it,
  std::shared_ptr<const Mesh> run_mesh_;     ///< and as the caller got it.
  std::optional<CoarseMesh> coarse_;
  std::optional<Bytes> peeked_body_;  ///< Of the first in the queue.
  std::uint32_t next_frame_;
  std::uint32_t open_first_ = 0;
  std::uint32_t open_end_ = 0;
  bool open_has_changes_ = false;
  bool finished_ = false;
};

/// Decodes every frame of one stream, as the public `verify` does.
ArchiveInfo verify_sequence(std::istream& input, const DecodeSettings& settings);

}  // namespace dynmesh
