#include "exact/following.hpp"

#include <bit>

#include "dynmesh/limits.hpp"

namespace dynmesh {

template <class Coder>
void FollowingModel::code(Coder& coder, std::span<const double> leader, std::span<double> values) {
  constexpr int bits_beyond_float = 29;
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    const auto key = std::bit_cast<std::uint64_t>(leader[cell]);
    const auto wanted = std::bit_cast<std::uint64_t>(values[cell]);
    Pair& pair = table_[(key ^ key >> 32) * 0x9E3779B97F4A7C15U >> (64 - table_bits)];
    if (pair.leader != key || !coder.bit(as_before_, wanted == pair.value)) {
      pair = {key, key};
      if (!coder.bit(copies_, wanted == key)) {
        const int zeros =
            coder.bit(short_, std::countr_zero(wanted) >= bits_beyond_float) ? bits_beyond_float : 0;
        pair.value = coder.bits(64 - zeros, wanted >> zeros) << zeros;
      }
    }
    values[cell] = std::bit_cast<double>(pair.value);
  }
}

template void FollowingModel::code(RangeDecoder&, std::span<const double>, std::span<double>);

std::optional<Bytes> encode_following(std::size_t distance, std::size_t size, std::size_t frames,
                                      const ValueReader& leader, const ValueReader& own,
                                      std::size_t rival_bytes) {
  // After this many frames the table is taken to be learnt, so that a frame which costs more than the rival's
  // ends the trial.
  constexpr std::size_t learning_frames = 2;
  const double rival_bits = 8 * static_cast<double>(rival_bytes);
  FollowingModel model;
  RangeEncoder coder;
  std::vector<double> given(size);
  std::vector<double> values(size);
  for (std::size_t frame = 0; frame < frames; ++frame) {
    leader(frame, given);
    own(frame, values);
    const double before = coder.bits_written();
    model.code(coder, given, values);
    const bool loses =
        frame == learning_frames && coder.bits_written() - before > rival_bits / static_cast<double>(frames);
    if (loses || coder.bits_written() > rival_bits) return std::nullopt;
  }
  ByteWriter writer;
  writer.number(FollowingModel::tool, 255, "a tool identifier");
  writer.number(distance, limits::channels, "the distance to a channel's leader");
  writer.rest(coder.finish());
  return writer.bytes().size() < rival_bytes ? std::optional(writer.finish()) : std::nullopt;
}

}  // namespace dynmesh
