#include "segment/corrections.hpp"

#include <cmath>

#include "entropy/integer_model.hpp"

namespace dynmesh {

void Corrections::apply(std::size_t frame, std::span<double> points) const {
  if (frames.empty()) return;
  for (const Correction& correction : frames[frame]) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      points[3 * std::size_t{correction.point} + axis] += correction.by[axis] * grid;
  }
}

double Corrections::largest() const {
  double most = 0;
  for (const std::vector<Correction>& list : frames) {
    for (const Correction& correction : list) {
      for (const std::int32_t by : correction.by) most = std::max(most, std::abs(by * grid));
    }
  }
  return most;
}

template <class Coder>
void code_corrections(Coder& coder, Corrections& corrections, std::size_t points) {
  // Errors last for some frames and spread over neighbours, so both give context.
  std::vector<std::uint8_t> histories(points);
  std::vector<std::array<std::int32_t, 3>> latest(points);
  std::array<BitModel, 64> flags;
  std::array<BitModel, 2> repeats;
  std::array<std::array<IntegerModel, 2>, 3> moves;
  for (std::vector<Correction>& list : corrections.frames) {
    std::size_t next = 0;
    unsigned before = 0;
    for (std::uint32_t point = 0; point < points; ++point) {
      const unsigned history = histories[point];
      const unsigned context =
          (history & 3) | (history & 0x7C ? 4 : 0) | (history & 0x80 ? 8 : 0) | before << 4;
      const bool corrected = coder.bit(flags[context], next < list.size() && list[next].point == point);
      histories[point] =
          static_cast<std::uint8_t>((history << 1 & 0x7F) | (history & 0x80) | (corrected ? 0x81 : 0));
      before = (before << 1 & 2) | corrected;
      if (!corrected) continue;
      if constexpr (Coder::reading) list.push_back({point, {}});
      auto& by = list[next++].by;
      if (history != 0 && coder.bit(repeats[history & 1], by == latest[point])) {
        by = latest[point];
        continue;
      }
      bool moved = false;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        by[axis] = static_cast<std::int32_t>(moves[axis][moved].code_signed(coder, by[axis]));
        moved = moved || by[axis] != 0;
      }
      latest[point] = by;
    }
  }
}

template void code_corrections(RangeEncoder&, Corrections&, std::size_t);
template void code_corrections(RangeDecoder&, Corrections&, std::size_t);

}  // namespace dynmesh
