// Frames of numbers, one row for each vertex of a graph, kept bit for bit.
#pragma once

#include <memory>
#include <span>

#include "base/bytes.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// Each frame holds `width` numbers, 1 to 4, for each vertex. The result does not depend on `threads`.
Bytes encode_values(const Graph& graph, std::uint32_t width, std::span<const std::span<const double>> frames,
                    unsigned threads);

/// An upper bound on the working memory of either direction.
std::uint64_t value_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count);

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
