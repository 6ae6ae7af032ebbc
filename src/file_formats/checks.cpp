#include "file_formats/checks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/nearest_float.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace {

/// Magnitudes order as their bits do, and a loop over integers vectorises.
bool all_below(std::span<const double> values, double limit) {
  constexpr std::int64_t magnitude = std::numeric_limits<std::int64_t>::max();
  std::int64_t signs = 0;
  for (const double value : values)
    signs |= std::bit_cast<std::int64_t>(limit) - 1 - (std::bit_cast<std::int64_t>(value) & magnitude);
  return signs >= 0;
}

}  // namespace

void select_frames(SequenceInfo& info, const FrameRange& range, std::uint32_t total, const std::string& name,
                   const WarningHandler& warn) {
  const std::string length = name + " has " + std::to_string(total) + (total == 1 ? " frame" : " frames");
  if (range.begin >= total) throw Error(length + ", so there is no frame " + std::to_string(range.begin));
  if (range.end > total && warn) warn(length + ", so the range ends there");
  info.first_frame = range.begin;
  info.frame_count = std::min(range.end.value_or(total), total) - range.begin;
  info.excerpt = *info.frame_count < total;
}

bool all_floats(std::span<const double> values) {
  return std::all_of(values.begin(), values.end(),
                     [](double value) { return nearest_float(value) == value; });
}

void check_float_rounding(const Frame& frame, Warnings& warnings) {
  if (!warnings.wants("rounding")) return;
  const double allowed = frame.decimals ? std::pow(10.0, -*frame.decimals) : 0;
  if (all_below(frame.positions, allowed * (1 << 24))) return;
  double worst = allowed;
  for (const double value : frame.positions) {
    const double moved = std::abs(value - nearest_float(value));
    if (moved > worst) [[unlikely]]
      worst = moved;
  }
  if (worst == allowed) return;
  warnings.add("rounding", "the output holds 32-bit floats, which moves coordinates by as much as " +
                               rough_number(worst) + "; OBJ frames keep every digit");
}

}  // namespace dynmesh
