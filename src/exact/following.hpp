// Codes a channel whose values follow from those of an earlier channel, its leader: a copy of it, or a table
// that is looked up by it, as the columns of a palette are. FROZEN.
#pragma once

#include <optional>

#include "entropy/range_coder.hpp"
#include "exact/channel_values.hpp"

namespace dynmesh {

/// Remembers the value that last went with each of the leader's.
class FollowingModel {
 public:
  static constexpr std::uint8_t tool = 6;
  static constexpr int table_bits = 16;
  static constexpr std::uint64_t working_bytes = (2 * sizeof(std::uint64_t)) << table_bits;

  /// Both have the same size. Coder is RangeEncoder or RangeDecoder.
  template <class Coder>
  void code(Coder& coder, std::span<const double> leader, std::span<double> values);

 private:
  struct Pair {
    std::uint64_t leader = 0, value = 0;
  };

  std::vector<Pair> table_ = std::vector<Pair>(std::size_t{1} << table_bits);
  BitModel as_before_, copies_, short_;
};

/// `distance` is how many channels earlier the leader is, and each frame has `size` values. Nothing unless
/// the stream is smaller than `rival_bytes`.
std::optional<Bytes> encode_following(std::size_t distance, std::size_t size, std::size_t frames,
                                      const ValueReader& leader, const ValueReader& own,
                                      std::size_t rival_bytes);

}  // namespace dynmesh
