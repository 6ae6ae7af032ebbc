#include "segment/corrections.hpp"

#include <cmath>
#include <numeric>

#include "entropy/integer_model.hpp"

namespace dynmesh {
namespace {

/// Format 2 first lists the points that are ever corrected, with their grids, so that the frames need no
/// flags for the others.
template <class Coder>
void code_corrected_points(Coder& coder, std::vector<std::uint32_t>& list, Corrections& corrections,
                           std::uint32_t points) {
  IntegerModel gaps;
  IntegerModel changes;
  list.resize(IntegerModel().code_at_most(coder, list.size(), points, "the number of corrected points"));
  std::uint32_t next = 0;
  std::int64_t last = 0;
  for (std::uint32_t& point : list) {
    if (next == points) throw_damaged("a corrected point does not exist");
    point = next + gaps.code_at_most(coder, point - next, points - 1 - next, "a corrected point");
    next = point + 1;
    const std::int64_t change = changes.code_signed(coder, corrections.halvings[point] - last);
    if (change < -last || change > most_grid_halvings - last)
      throw_damaged("a correction's grid is out of range");
    last += change;
    corrections.halvings[point] = static_cast<std::uint8_t>(last);
  }
}

/// For each frame, a flag for each of `candidates`, and the moves of those that are flagged. FROZEN.
template <class Coder>
void code_frames(Coder& coder, Corrections& corrections, std::span<const std::uint32_t> candidates,
                 std::uint64_t most) {
  // Errors last for some frames and spread over neighbours, so both give context.
  std::vector<std::uint8_t> histories(candidates.size());
  std::vector<std::array<std::int32_t, 4>> latest(candidates.size());
  std::array<BitModel, 64> flags;
  std::array<BitModel, 2> repeats;
  std::array<std::array<IntegerModel, 2>, 4> moves;
  for (std::vector<Correction>& list : corrections.frames) {
    std::size_t next = 0;
    unsigned before = 0;
    for (std::size_t place = 0; place < candidates.size(); ++place) {
      const unsigned history = histories[place];
      const unsigned context =
          (history & 3) | (history & 0x7C ? 4 : 0) | (history & 0x80 ? 8 : 0) | before << 4;
      const bool corrected =
          coder.bit(flags[context], next < list.size() && list[next].point == candidates[place]);
      histories[place] =
          static_cast<std::uint8_t>((history << 1 & 0x7F) | (history & 0x80) | (corrected ? 0x81 : 0));
      before = (before << 1 & 2) | corrected;
      if (!corrected) continue;
      if (most-- == 0) throw_damaged("there are more corrections than were declared");
      if constexpr (Coder::reading) list.push_back({candidates[place], {}});
      auto& by = list[next++].by;
      if (history != 0 && coder.bit(repeats[history & 1], by == latest[place])) {
        by = latest[place];
        continue;
      }
      bool moved = false;
      for (std::size_t axis = 0; axis < corrections.width; ++axis) {
        by[axis] = static_cast<std::int32_t>(moves[axis][moved].code_signed(coder, by[axis]));
        moved = moved || by[axis] != 0;
      }
      latest[place] = by;
    }
  }
}

}  // namespace

double Corrections::grid_of(std::uint32_t point) const {
  return halvings.empty() ? grid : grid * std::bit_cast<double>(std::uint64_t{1023U - halvings[point]} << 52);
}

void Corrections::apply(std::size_t frame, std::span<double> points) const {
  if (frames.empty()) return;
  for (const Correction& correction : frames[frame]) {
    for (std::size_t axis = 0; axis < width; ++axis)
      points[width * std::size_t{correction.point} + axis] += correction.by[axis] * grid_of(correction.point);
  }
}

std::uint64_t Corrections::count() const {
  std::uint64_t sum = 0;
  for (const std::vector<Correction>& list : frames) sum += list.size();
  return sum;
}

double Corrections::largest() const {
  double most = 0;
  for (const std::vector<Correction>& list : frames) {
    for (const Correction& correction : list) {
      for (const std::int32_t by : correction.by)
        most = std::max(most, std::abs(by * grid_of(correction.point)));
    }
  }
  return most;
}

Bytes encode_corrections(Corrections corrections, std::size_t points) {
  std::vector<bool> corrected(points);
  for (const std::vector<Correction>& list : corrections.frames) {
    for (const Correction& correction : list) corrected[correction.point] = true;
  }
  std::vector<std::uint32_t> candidates;
  for (std::uint32_t point = 0; point < points; ++point) {
    if (corrected[point]) candidates.push_back(point);
  }
  corrections.halvings.resize(points);
  RangeEncoder coder;
  code_corrected_points(coder, candidates, corrections, points);
  code_frames(coder, corrections, candidates, corrections.count());
  return coder.finish();
}

void decode_corrections(ByteSpan bytes, FormatVersion version, std::size_t points, std::uint64_t most,
                        Corrections& corrections) {
  RangeDecoder coder(bytes);
  std::vector<std::uint32_t> candidates;
  if (version == FormatVersion::v1) {
    candidates.resize(points);
    std::iota(candidates.begin(), candidates.end(), 0);
  } else {
    corrections.halvings.resize(points);
    code_corrected_points(coder, candidates, corrections, points);
  }
  coder.expect(candidates.size() * corrections.frames.size(), "the corrections");
  code_frames(coder, corrections, candidates, most);
}

}  // namespace dynmesh
