// All of a segment's frames but their positions and decimals.
#pragma once

#include <memory>
#include <span>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Empty if the frames have nothing but positions. Throws if one does not fit `mesh`.
Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, unsigned threads);

class RecordDecoder {
 public:
  /// `mesh` and `bytes` must outlive the decoder.
  RecordDecoder(const Mesh& mesh, std::uint32_t frame_count, ByteSpan bytes, MemoryLimit memory);
  RecordDecoder(RecordDecoder&&) noexcept;
  RecordDecoder& operator=(RecordDecoder&&) noexcept;
  ~RecordDecoder();

  /// Sets all of the next frame but its positions and decimals.
  void read(Frame& frame);

 private:
  struct State;
  std::unique_ptr<State> state_;  ///< Null for an empty stream.
};

}  // namespace dynmesh
