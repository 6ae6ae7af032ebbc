#include "encode/partition/patch_borders.hpp"

namespace dynmesh {

std::vector<std::uint8_t> settle_borders(const MotionSample& sample,
                                         const std::vector<std::vector<std::uint32_t>>& patches, double,
                                         unsigned) {
  std::vector<std::uint8_t> labels(sample.points.size());
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    for (const std::uint32_t member : patches[patch]) labels[member] = patch;
  }
  return labels;
}

}  // namespace dynmesh
