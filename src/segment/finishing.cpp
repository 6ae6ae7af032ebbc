#include "segment/finishing.hpp"

#include "base/exact_math.hpp"
#include "segment/position_kernels.hpp"

namespace dynmesh {

void Rounding::apply(std::span<double> values) const {
  if (to_float) {
    round_to_floats(values);
  } else if (decimals) {
    round_to_grid(values, power_of_ten(*decimals));
  }
}

void Finishing::apply(const Points& points, std::size_t frame, std::span<double> positions) const {
  DYNMESH_ASSERT(positions.size() == 3 * points.point_of.size());
  const std::span own = positions.first(3 * points.count());
  pins.apply(own);
  corrections.apply(frame, own);
  apply_ties(ties, frame, own);
  rounding.apply(own);
  if (points.is_welded()) points.spread(own, positions);
}

}  // namespace dynmesh
