// The exact values of a channel in some frames. This adds to the tools of values.hpp those that suit
// attributes, whose values often come from a small set, and cuts long sequences into groups that fit in
// memory. FROZEN.
#pragma once

#include <functional>

#include "exact/values.hpp"

namespace dynmesh {

/// Fills in one frame's values.
using ValueReader = std::function<void(std::size_t frame, std::span<double> values)>;

/// Holds about `memory` bytes of frames at a time, or one frame if that is more.
Bytes encode_channel_values(const Graph& graph, std::uint32_t width, std::size_t frame_count,
                            const ValueReader& read, double memory, unsigned threads);
Bytes encode_channel_values(const Graph& graph, std::uint32_t width,
                            std::span<const std::span<const double>> frames, unsigned threads);

/// Reads such a stream, or one of the serial effort, a frame at a time.
class ChannelValueDecoder {
 public:
  /// `bytes` must outlive the decoder. `memory` is for what it needs beyond `value_coder_bytes`.
  ChannelValueDecoder(Graph graph, std::uint32_t width, std::uint32_t frame_count, ByteSpan bytes,
                      MemoryLimit memory);
  ChannelValueDecoder(ChannelValueDecoder&&) noexcept;
  ChannelValueDecoder& operator=(ChannelValueDecoder&&) noexcept;
  ~ChannelValueDecoder();

  /// How much of `memory` it holds, or will hold for a later group like its first.
  std::uint64_t extra_bytes() const;
  void read(std::span<double> frame);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
