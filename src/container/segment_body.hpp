// The sections of a segment. The spans point at bytes that someone else owns.
#pragma once

#include "container/heads.hpp"
#include "spatial/loop_settings.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {

inline constexpr std::uint32_t most_patches = 256;
inline constexpr int most_decimals = 22;  ///< The largest power of ten that a double holds exactly.

struct PatchSections {
  std::uint32_t known = 0;  ///< Features from the block before.
  std::uint32_t rank = 0;
  ByteSpan model;
  ByteSpan order;  ///< Gates or weights, for the predictors that have them.
  ByteSpan precision;
  ByteSpan features;
};

/// Vertices that never move lie on a grid of `multiple` / 10^digits.
struct PinGrid {
  std::uint32_t digits = 0;
  std::uint64_t multiple = 1;
};

struct SegmentBody {
  FormatVersion version = current_version;  ///< From the head.
  bool lossless = false;                    ///< From the head.
  ByteSpan records;
  std::uint32_t checksum = 0;  ///< Of what the decoder reconstructs.
  ByteSpan values;             ///< Lossless only; all that follows is lossy only.

  float step = 1;
  std::uint32_t decimals = 0;  ///< One more than `Frame::decimals`; 0 if that is unset.
  bool still = false;          ///< All frames are alike, and one is coded.
  LoopSettings loop;
  ByteSpan weld;
  ByteSpan clusters;
  std::vector<PatchSections> patches;
  ByteSpan pinned;
  PinGrid pin_grid;
  ByteSpan pins;
  ByteSpan corrections;
  float correction_grid = 0;

  template <class Stream>
  void layout(Stream& stream) {
    stream.block(records);
    stream.fixed(checksum);
    if (lossless) return stream.rest(values);
    stream.fixed(step);
    stream.number(decimals, most_decimals + 1, "the number of decimals");
    stream.number(still, 1, "the still flag");
    loop.layout(stream);
    stream.block(weld);
    stream.block(clusters);
    std::size_t count = patches.size();
    stream.number(count, most_patches, "the number of clusters");
    patches.resize(count);
    for (PatchSections& patch : patches) {
      stream.number(patch.known, most_features, "the number of known features");
      stream.number(patch.rank, most_features, "the rank");
      for (ByteSpan* section : {&patch.model, &patch.order, &patch.precision, &patch.features})
        stream.block(*section);
    }
    stream.block(pinned);
    if (!pinned.empty()) {
      stream.number(pin_grid.digits, most_decimals, "the digits of the static grid");
      stream.number(pin_grid.multiple, std::uint64_t{1} << 53, "the static grid");
      stream.block(pins);
    }
    stream.block(corrections);
    if (!corrections.empty()) stream.fixed(correction_grid);
  }
};

inline SegmentBody read_segment_body(const SegmentHead& head, ByteSpan bytes) {
  SegmentBody body;
  body.version = head.version;
  body.lossless = head.method == Method::lossless;
  return from_bytes(bytes, body);
}

}  // namespace dynmesh
