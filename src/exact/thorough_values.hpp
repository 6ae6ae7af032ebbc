// The values stream of tool 0, in which every row learns its own predictor as it goes.
#pragma once

#include "exact/value_model.hpp"
#include "exact/value_part.hpp"

namespace dynmesh {

/// The stream after its tool number.
Bytes encode_thorough(const ValuePart& part, const Lattice& lattice, ValueFrames frames);

/// An upper bound on the working memory of either direction.
std::uint64_t thorough_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t frame_count);

/// Throws if `bytes` are too few for that many rows.
void expect_thorough(ByteSpan bytes, std::uint64_t rows);

class ThoroughDecoder {
 public:
  ThoroughDecoder(ValuePart part, std::uint32_t frame_count, ByteSpan bytes);

  /// Sets the part's rows of the next frame.
  void read(std::span<double> frame);

 private:
  ValueModel<RangeDecoder> model_;
  RangeDecoder coder_;
  BitModel repeats_;
  bool started_ = false;
};

}  // namespace dynmesh
