// Frames of numbers, one row for each vertex of a graph, kept bit for bit.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

enum class ValueEffort : std::uint8_t {
  /// Format 1's tool. It uses one thread, and is the only one that `ValueDecoder` reads.
  serial,
  /// Cuts the rows into parts for the threads, and gives each to that tool.
  thorough,
  /// The same with smaller parts, for more threads.
  medium,
  /// Parts with the quick tool only: predictors that the encoder sends, and Rice codes.
  quick,
};

/// Each frame holds `width` numbers, 1 to 4, for each vertex. The result does not depend on `threads`. Parts
/// are chosen as if the numbers were coordinates, and keep any others too.
Bytes encode_values(const Graph& graph, std::uint32_t width, std::span<const std::span<const double>> frames,
                    unsigned threads, ValueEffort effort = ValueEffort::serial);

/// An upper bound on the working memory of `encode_values` and of decoding what it wrote, apart from the
/// frames, the graph and the coded bytes.
std::uint64_t value_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count,
                                ValueEffort effort = ValueEffort::serial, unsigned threads = 1);

/// Reads a stream of any tool into `frames`, which are resized once the stream's claims have been checked.
/// `memory` is for them and the working memory; fewer threads are used if all would not fit.
void decode_values(const Graph& graph, std::uint32_t width, ByteSpan bytes,
                   std::span<std::vector<double>> frames, unsigned threads, MemoryLimit memory);

/// Reads a stream of the serial effort a frame at a time.
class ValueDecoder {
 public:
  /// `bytes` must outlive the decoder; `graph` need not.
  ValueDecoder(const Graph& graph, std::uint32_t width, std::uint32_t frame_count, ByteSpan bytes);
  ValueDecoder(ValueDecoder&&) noexcept;
  ValueDecoder& operator=(ValueDecoder&&) noexcept;
  ~ValueDecoder();

  /// The next frame. A stream can hold any double, NaN included.
  void read(std::span<double> frame);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
