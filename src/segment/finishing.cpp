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

double Rounding::scale() const { return !to_float && decimals ? power_of_ten(*decimals) : 0; }

void Finishing::apply(const Points& points, std::size_t frame, std::span<double> positions) const {
  DYNMESH_ASSERT(positions.size() == 3 * points.point_of.size());
  const std::span own = positions.first(3 * points.count());
  pins.apply(own);
  corrections.apply(frame, own);
  apply_ties(ties, frame, own);
  rounding.apply(own);
  if (points.is_welded()) points.spread(own, positions);
}

void Finishing::apply(const Points& points, std::size_t frame, std::span<float> positions) const {
  DYNMESH_ASSERT(positions.size() == 3 * points.point_of.size() && works_on_floats(frame));
  const double scale = rounding.scale();
  for (const Pin& pin : pins.list) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double value = pins.from_grid(pin.at[axis]);
      positions[3 * std::size_t{pin.point} + axis] =
          static_cast<float>(scale == 0 ? value : round_even(value * scale) / scale);
    }
  }
  const auto copy = [&](std::size_t from, std::size_t to) __attribute__((always_inline)) {
    for (std::size_t axis = 0; axis < 3; ++axis) positions[3 * to + axis] = positions[3 * from + axis];
  };
  for (const Tie& tie : ties) {
    if (tie.frames > frame) copy(tie.leader, tie.point);
  }
  // Backwards, as in `Points::spread`.
  for (std::size_t vertex = points.is_welded() ? points.point_of.size() : 0; vertex-- > 0;)
    copy(points.point_of[vertex], vertex);
}

}  // namespace dynmesh
