#include "encode/frame_checks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dynmesh/error.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh {
namespace {

/// Magnitudes order as their bit patterns do, with NaN above all, and integers need no branch.
bool all_within_limit(std::span<const double> values) {
  constexpr std::uint64_t magnitude = ~std::uint64_t{0} >> 1;
  std::uint64_t signs = 0;
  for (const double value : values)
    signs |=
        std::bit_cast<std::uint64_t>(limits::coordinate) - (std::bit_cast<std::uint64_t>(value) & magnitude);
  return signs >> 63 == 0;
}

}  // namespace

void check_frame(const Frame& frame, std::size_t index, std::optional<std::uint32_t> declared,
                 std::size_t vertices) {
  const auto where = [&] { return frame.name.empty() ? "frame " + std::to_string(index) : frame.name; };
  if (index >= declared.value_or(limits::frames))
    throw Error(declared ? ErrorCode::bad_input : ErrorCode::limit,
                where() + " is past the sequence's declared length");
  if (frame.positions.size() != 3 * vertices) {
    throw Error(where() + " has " + std::to_string(frame.positions.size() / 3) +
                " vertices, but the mesh has " + std::to_string(vertices));
  }
  if (all_within_limit(frame.positions)) return;
  const auto bad = std::find_if(frame.positions.begin(), frame.positions.end(),
                                [](double value) { return !(std::abs(value) <= limits::coordinate); });
  throw Error(std::isfinite(*bad) ? ErrorCode::limit : ErrorCode::bad_input,
              where() + ": vertex " + std::to_string((bad - frame.positions.begin()) / 3) +
                  " has a coordinate that is " +
                  (std::isfinite(*bad) ? "beyond 1e30" : "not a finite number"));
}

double record_bytes(const Frame& frame) {
  double bytes = 0;
  for (const std::string& comment : frame.comments) bytes += static_cast<double>(comment.size());
  for (std::size_t i = 0; frame.materials && i < frame.materials->size(); ++i)
    bytes += static_cast<double>((*frame.materials)[i].content.size());
  return bytes;
}

}  // namespace dynmesh
