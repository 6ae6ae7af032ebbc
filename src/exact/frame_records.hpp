// All of a segment's frames but their positions, decimals and normals.
#pragma once

#include <memory>
#include <span>

#include "base/bytes.hpp"
#include "base/memory_limit.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Empty if the frames have nothing but positions. Throws if one does not fit `mesh`.
Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, unsigned threads);

/// Per channel of each of a mesh's two lists, the `encode_channel_values` stream of the frames that have
/// values of their own for that list. It is empty for a channel that keeps the mesh's values.
struct ChannelStreams {
  std::vector<Bytes> channels;
  std::vector<Bytes> element_channels;
};

/// The same for frames that have been checked, and whose values have been coded. Of a frame's two lists of
/// values, it matters only whether they are empty.
Bytes encode_records(const Mesh& mesh, std::span<const Frame> frames, const ChannelStreams& streams);

class RecordDecoder {
 public:
  /// `mesh` and `bytes` must outlive the decoder.
  RecordDecoder(const Mesh& mesh, std::uint32_t frame_count, ByteSpan bytes, MemoryLimit memory);
  RecordDecoder(RecordDecoder&&) noexcept;
  RecordDecoder& operator=(RecordDecoder&&) noexcept;
  ~RecordDecoder();

  /// Sets all of the next frame but its positions, decimals and normals.
  void read(Frame& frame);

 private:
  struct State;
  std::unique_ptr<State> state_;  ///< Null for an empty stream.
};

}  // namespace dynmesh
