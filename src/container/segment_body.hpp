// The sections of a segment. The spans point at bytes that someone else owns. FROZEN.
#pragma once

#include "container/heads.hpp"
#include "spatial/loop_settings.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {

inline constexpr std::uint32_t most_patches = 256;
inline constexpr int most_decimals = 22;  ///< The largest power of ten that a double holds exactly.

struct PatchSections {
  std::uint32_t known = 0;  ///< Reference features that it takes from the segment before.
  std::uint32_t rank = 0;
  ByteSpan model;
  ByteSpan order;  ///< Gates or weights, for the predictors that have them.
  ByteSpan precision;
  ByteSpan features;
  // In format 1 the rest is the same for every patch.
  float step = 1;
  LoopSettings loop;
  bool by_nearness = false;          ///< Points that are near each other are neighbours, edge or no edge.
  std::uint8_t offset_fineness = 0;  ///< Half octaves by which the offsets' step is finer than usual.

  /// `before` is the previous patch, whose step and loop settings it may keep.
  template <class Stream>
  void layout(Stream& stream, FormatVersion version, const PatchSections& before) {
    constexpr unsigned own_step = 1, own_loop = 2, nearness = 4, fineness_unit = 8;
    unsigned flags = 0;
    if (version != FormatVersion::v1) {
      flags = (step != before.step ? own_step : 0) | (loop != before.loop ? own_loop : 0) |
              (by_nearness ? nearness : 0) | offset_fineness * fineness_unit;
      stream.number(flags, 32 * fineness_unit - 1, "a patch's flags");
    }
    by_nearness = (flags & nearness) != 0;
    offset_fineness = static_cast<std::uint8_t>(flags / fineness_unit);
    if ((flags & own_step) == 0) step = before.step;
    if ((flags & own_step) != 0) stream.fixed(step);
    if ((flags & own_loop) == 0) loop = before.loop;
    if ((flags & own_loop) != 0) loop.layout(stream, version);
    stream.number(known, most_features, "the number of known features");
    stream.number(rank, most_features, "the rank");
    for (ByteSpan* section : {&model, &order, &precision, &features}) stream.block(*section);
  }
};

/// Vertices that never move lie on a grid of `multiple` / 10^digits.
struct PinGrid {
  std::uint32_t digits = 0;
  std::uint64_t multiple = 1;
};

struct SegmentBody {
  FormatVersion version = current_version;  ///< From the head.
  bool lossless = false;                    ///< From the head.
  std::size_t width = 3;  ///< Not stored: 3 for positions, or the columns of an attribute's signal.
  ByteSpan records;
  std::uint32_t checksum = 0;  ///< Of the decoded features and bases, or of lossless positions.
  ByteSpan values;             ///< Lossless only; all that follows is lossy only.

  float step = 1;              ///< The first patch's, as is `loop`.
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

  // From format 2 on.
  std::optional<std::uint64_t> correction_count;
  ByteSpan ties;
  bool referenced = false;  ///< The next segment may be predicted from this one.
  std::optional<std::uint32_t> positions_checksum;

  template <class Stream>
  void layout(Stream& stream) {
    stream.block(records);
    stream.fixed(checksum);
    if (lossless) return stream.rest(values);
    stream.fixed(step);
    stream.number(decimals, most_decimals + 1, "the number of decimals");
    stream.number(still, 1, "the still flag");
    loop.layout(stream, version);
    stream.block(weld);
    stream.block(clusters);
    layout_patches(stream);
    stream.block(pinned);
    if (!pinned.empty()) {
      stream.number(pin_grid.digits, most_decimals, "the digits of the static grid");
      stream.number(pin_grid.multiple, std::uint64_t{1} << 53, "the static grid");
      stream.block(pins);
    }
    stream.block(corrections);
    if (!corrections.empty()) stream.fixed(correction_grid);
    if (version == FormatVersion::v1) return;
    if (!corrections.empty()) {
      std::uint64_t count = correction_count.value_or(0);
      stream.number(count, std::uint64_t{limits::vertices} * limits::segment_frames,
                    "the number of corrections");
      correction_count = count;
    }
    stream.block(ties);
    stream.number(referenced, 1, "the reference flag");
    std::uint32_t sum = positions_checksum.value_or(0);
    stream.fixed(sum);
    positions_checksum = sum;
  }

 private:
  template <class Stream>
  void layout_patches(Stream& stream) {
    std::size_t count = patches.size();
    stream.number(count, most_patches, "the number of clusters");
    patches.resize(count);
    PatchSections before;
    before.step = step;
    before.loop = loop;
    for (PatchSections& patch : patches) {
      patch.layout(stream, version, before);
      before = patch;
    }
  }
};

inline SegmentBody read_segment_body(const SegmentHead& head, ByteSpan bytes) {
  SegmentBody body;
  body.version = head.version;
  body.lossless = head.method == Method::lossless;
  return from_bytes(bytes, body);
}

}  // namespace dynmesh
