// A decoder, its input, and the two frames that were used last: those on either side of the play head.
#pragma once

#include <array>

#include "dynmesh/decoder.hpp"
#include "dynmesh/player.hpp"
#include "player/memory_input.hpp"
#include "player/run_numbers.hpp"

namespace dynmesh::playback {

struct CachedFrame {
  std::optional<std::uint32_t> index;
  Frame frame;
  std::shared_ptr<const Mesh> mesh;  ///< The frame's own, or else the sequence's.
  std::uint32_t run = 0;
};

class FrameCache {
 public:
  /// `prefix` goes in front of the decoder's messages.
  FrameCache(std::unique_ptr<std::istream> input, const PlayerSettings& settings, std::string prefix = {});
  /// The input is yet to arrive.
  explicit FrameCache(const PlayerSettings& settings);

  void append(std::span<const std::byte> bytes);
  void end_input();

  std::optional<std::uint32_t> frame_count() const { return frame_count_; }
  std::uint32_t available_frames() const { return available_; }
  /// Only once a frame is available.
  const SequenceInfo& info() const { return decoder_->info(); }

  /// The result stays valid while one more frame is asked for.
  const CachedFrame& get(std::uint32_t index);
  /// Null unless the decoder has a short cut to the positions of frame `index`. Otherwise it is a frame with
  /// the same mesh, and `peek_positions` may be called.
  const CachedFrame* stand_in(std::uint32_t index);
  void peek_positions(std::uint32_t index, std::span<float> positions) {
    decoder_->peek_positions(index, positions);
  }
  [[noreturn]] void throw_no_frame(const std::string& frame) const;

 private:
  void open();
  void check_end();
  void decode(std::uint32_t index, CachedFrame& cached);

  DecodeSettings settings_;
  std::string prefix_;
  std::unique_ptr<std::istream> input_;
  MemoryInput* arriving_ = nullptr;  ///< `input_`, until it has ended.
  std::optional<Decoder> decoder_;
  std::optional<std::uint32_t> frame_count_;
  std::uint32_t available_ = 0;
  std::optional<std::uint32_t> next_ = 0;  ///< What the decoder gives with no seek; unset after a failure.

  std::array<CachedFrame, 2> frames_;
  std::size_t latest_ = 0;
  RunNumbers runs_;
};

}  // namespace dynmesh::playback
