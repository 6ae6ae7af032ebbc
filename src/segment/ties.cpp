#include "segment/ties.hpp"

#include "dynmesh/limits.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {
namespace {

template <class Coder>
std::uint32_t code_point(Coder& coder, IntegerModel& model, std::uint32_t point, std::uint32_t last,
                         std::size_t points) {
  const std::int64_t change = model.code_signed(coder, std::int64_t{point} - last);
  if (change < -std::int64_t{last} || change >= static_cast<std::int64_t>(points) - last)
    throw_damaged("a tie names a point that does not exist");
  return static_cast<std::uint32_t>(last + change);
}

/// Neighbouring ties lie along the same crack, so each is coded as a change from the one before.
template <class Coder>
void code_ties(Coder& coder, std::vector<Tie>& ties, std::size_t points) {
  IntegerModel lengths;
  IntegerModel followers;
  std::array<IntegerModel, 2> leaders;
  ties.resize(IntegerModel().code_at_most(coder, ties.size(), points, "the number of ties"));
  Tie last;
  for (Tie& tie : ties) {
    tie.frames = last.frames + lengths.code_at_most(coder, tie.frames - last.frames,
                                                    limits::segment_frames - last.frames, "a tie's length");
    tie.point = code_point(coder, followers, tie.point, last.point, points);
    tie.leader = code_point(coder, leaders[tie.point == last.point + 1], tie.leader, last.leader, points);
    last = tie;
  }
}

}  // namespace

void apply_ties(std::span<const Tie> ties, std::size_t frame, std::span<double> points) {
  const auto first =
      std::partition_point(ties.begin(), ties.end(), [&](const Tie& tie) { return tie.frames <= frame; });
  for (const Tie& tie : ties.subspan(first - ties.begin())) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      points[3 * std::size_t{tie.point} + axis] = points[3 * std::size_t{tie.leader} + axis];
  }
}

Bytes encode_ties(std::vector<Tie> ties, std::size_t points) {
  if (ties.empty()) return {};
  RangeEncoder coder;
  code_ties(coder, ties, points);
  return coder.finish();
}

std::vector<Tie> decode_ties(ByteSpan bytes, std::size_t points) {
  std::vector<Tie> ties;
  if (bytes.empty()) return ties;
  RangeDecoder coder(bytes);
  code_ties(coder, ties, points);
  return ties;
}

}  // namespace dynmesh
