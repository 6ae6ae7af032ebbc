#include "decode/segment_checks.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "container/checksum.hpp"

namespace dynmesh {

void check_reconstruction(std::uint32_t found, std::uint32_t stored, const SegmentHead& head) {
  if (found == stored || !enforce_checksums) return;
  throw Error(
      ErrorCode::damaged,
      "the segment at frame " + std::to_string(head.first_frame) +
          " decodes to other values than its encoder had, although its bytes pass their checksums; it has "
          "been rewritten, or this build of dynmesh computes differently (was it compiled with "
          "-ffast-math?)");
}

void check_patches(const SegmentBody& body, const Layout& layout) {
  const auto has_step = [](const PatchSections& patch) {
    return patch.step > 0 && std::isfinite(patch.step);
  };
  if (!std::all_of(body.patches.begin(), body.patches.end(), has_step) ||
      !std::isfinite(body.correction_grid))
    throw_damaged("a step is not a positive number");
  if (body.patches.size() != layout.patches.size())
    throw_damaged("a segment has the wrong number of clusters");
}

PatchMemory patch_memory(const SegmentBody& body, const Layout& layout, std::uint32_t frames, bool referenced,
                         unsigned threads) {
  constexpr std::uint64_t bytes_per_feature = 24;  // The feature, its residual and copies.
  constexpr std::uint64_t bytes_per_basis_entry = 48;
  // Every patch keeps its factors, but only as many as there are threads are being decoded at once.
  const std::uint64_t rows = std::uint64_t{frames} * body.width;
  std::uint64_t kept = 0;
  std::uint64_t all = 0;
  std::uint64_t largest = 0;
  for (std::size_t index = 0; index < body.patches.size(); ++index) {
    const std::uint64_t points = layout.patches[index].points.size();
    const std::uint64_t columns =
        body.patches[index].known + body.patches[index].rank + Matrix<float>::row_multiple;
    const std::uint64_t working =
        columns * (bytes_per_feature * points + bytes_per_basis_entry * (rows + columns));
    kept += (referenced ? 3 : 1) * sizeof(float) * columns * (points + rows);
    all += working;
    largest = std::max(largest, working);
  }
  return {std::min(all, kept + largest * thread_count(threads)), kept};
}

}  // namespace dynmesh
