#include "exact/value_part.hpp"

#include <algorithm>
#include <bit>

#include "exact/channels.hpp"

namespace dynmesh {

bool ValuePart::repeats(ValueFrames frames, std::size_t frame) const {
  for (std::uint32_t place = 0; place < row_count(); ++place) {
    if (!same_bits(frames[frame].subspan(offset(place), width),
                   frames[frame - 1].subspan(offset(place), width)))
      return false;
  }
  return true;
}

std::vector<std::uint32_t> find_originals(const ValuePart& part, ValueFrames frames, ValueFrames hashed) {
  const auto row_in = [&](std::span<const double> frame, std::uint32_t place) {
    return frame.subspan(part.offset(place), part.width);
  };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> hashes(part.row_count());
  for (const auto frame : hashed) {
    for (std::uint32_t place = 0; place < hashes.size(); ++place) {
      std::uint64_t& hash = hashes[place].first;
      for (const double value : row_in(frame, place))
        hash = std::rotl(hash ^ std::bit_cast<std::uint64_t>(value), 29) * 0x9E3779B97F4A7C15;
      hashes[place].second = place;
    }
  }
  std::sort(hashes.begin(), hashes.end());
  std::vector<std::uint32_t> originals(hashes.size(), no_index);
  for (std::size_t i = 1; i < hashes.size(); ++i) {
    const auto is_equal = [&](std::span<const double> frame) {
      return same_bits(row_in(frame, hashes[i].second), row_in(frame, hashes[i - 1].second));
    };
    if (hashes[i].first == hashes[i - 1].first && std::all_of(frames.begin(), frames.end(), is_equal))
      originals[hashes[i].second] = hashes[i - 1].second;
  }
  return originals;
}

}  // namespace dynmesh
