// The order of a mesh's elements, given its connectivity. Exporters write strips, fans, split quads, rows and
// breadth-first fronts, and in each the way from one face to the next repeats the ways before it.
#include <numeric>
#include <optional>
#include <utility>

#include "topology/mixer.hpp"
#include "topology/route.hpp"
#include "topology/sides.hpp"
#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// A route that starts further back than this moves the anchor; nearer ones are cheap without it.
constexpr std::uint32_t anchor_distance = 64;

template <class Coder>
class WalkModel {
 public:
  WalkModel(Coder& coder, const TraversedMesh& traversal, Arrangement& arrangement)
      : coder_(coder),
        traversal_(traversal),
        arrangement_(arrangement),
        left_(arrangement.size()),
        last_uses_(traversal.mesh.vertex_count),
        placed_sides_(arrangement.size()) {
    std::iota(left_.begin(), left_.end(), 0);
    slots_ = left_;
  }

  void code() {
    std::optional<RouteFinder> finder;
    if constexpr (!Coder::reading) finder.emplace(traversal_, arrangement_);
    for (; place_ < arrangement_.size(); ++place_) {
      while (is_placed(lowest_)) ++lowest_;
      if constexpr (!Coder::reading) finder->find(place_, anchor_, lowest_, route_);
      move_ = 0;
      settle(code_first_corner(code_entry()));
    }
  }

 private:
  enum Decision : std::uint8_t { origin_is, stops, leaves, starts, decision_count };

  bool is_placed(std::uint32_t element) const { return slots_[element] == no_index; }

  /// An element, seen from one of its corners.
  struct Spot {
    std::uint32_t element, start, size, offset;

    std::uint32_t corner(std::uint32_t steps) const {
      return start + offset + steps - (offset + steps < size ? 0 : size);
    }
  };

  Spot spot_at(std::uint32_t corner) const {
    const std::uint32_t element = traversal_.elements[corner];
    const std::uint32_t start = traversal_.mesh.starts[element];
    return {element, start, traversal_.mesh.starts[element + 1] - start, corner - start};
  }

  /// `move_` sums up the decisions for this element so far.
  bool decide(Decision decision, std::uint32_t sides, std::uint32_t detail, bool value) {
    const std::uint32_t here = hash_of(move_, decision);
    value = mixer_.code(coder_, value, decision, hash_of(here, sides, detail),
                        hash_of(here, last_move_, move_before_));
    move_ = hash_of(here, value);
    return value;
  }

  /// For a triangle or quad, a 1 and then a bit for each side, the spot's own lowest: whether the face across
  /// it is placed.
  std::uint32_t placed_sides(const Spot& spot) const {
    if (spot.size > 4) return 0;
    const std::uint32_t bits = placed_sides_[spot.element];
    return ((bits | bits << spot.size) >> spot.offset & ((1U << spot.size) - 1)) | 1U << spot.size;
  }

  /// How long ago a vertex was used: by the last element, by one of the 3 before, earlier or never.
  std::uint32_t age(std::uint32_t corner) const {
    const std::uint32_t use = last_uses_[traversal_.mesh.corners[corner]];
    return use == 0 ? 3 : (use != place_) + (place_ - use > 3);
  }

  std::uint32_t ages(const Spot& spot) const {
    return age(spot.corner(0)) << 4 | age(spot.corner(1)) << 2 | age(spot.corner(2));
  }

  Origin code_origin() {
    const std::uint32_t sides = place_ > 0 ? placed_sides(last_) : 0;
    int origin = static_cast<int>(place_ > 0 ? Origin::previous : Origin::lowest);
    while (origin != static_cast<int>(Origin::any) &&
           !decide(origin_is, sides, origin, origin == static_cast<int>(route_.origin))) {
      ++origin;
    }
    return static_cast<Origin>(origin);
  }

  /// The place of the element at which a far route starts.
  std::uint32_t code_start(Origin origin) {
    std::uint32_t start = place_ - 1;
    if (origin == Origin::back) {
      start -= back_steps_.code_at_most(coder_, start - route_.start, start, "the start of a route");
      last_step_ = 0;
    } else {
      start = anchor_steps_[last_step_].code(coder_, route_.start, anchor_, place_, "the start of a route");
      last_step_ = 1 + std::min<int>(std::bit_width(StepModel::distance(start, anchor_)), 4);
    }
    if (origin == Origin::anchor || place_ - start > anchor_distance) anchor_ = start;
    return start;
  }

  /// Returns where the route enters the next element.
  Spot code_entry() {
    const Origin origin = code_origin();
    if (origin == Origin::lowest) return spot_at(traversal_.mesh.starts[lowest_]);
    if (origin == Origin::any) {
      const std::uint32_t wanted = Coder::reading ? 0 : slots_[traversal_.elements[arrangement_[place_]]];
      return spot_at(traversal_.mesh.starts[left_[code_below(left_.size(), wanted)]]);
    }
    return code_path(origin == Origin::previous ? last_ : spot_at(arrangement_[code_start(origin)]));
  }

  std::uint32_t code_below(std::uint32_t count, std::uint32_t value) {
    const int plain = std::max(static_cast<int>(std::bit_width(count - 1)) - 12, 0);
    const std::uint32_t high = coder_.uniform(((count - 1) >> plain) + 1, value >> plain);
    value = high << plain | coder_.bits(plain, value);
    if (value >= count) throw_damaged("an element's place is out of range");
    return value;
  }

  /// Returns the side to cross, from the spot's side `first` on. The last that leads anywhere is implied.
  std::uint32_t code_exit(const Spot& spot, std::uint32_t first, std::uint32_t wanted) {
    std::uint32_t exit = no_index;
    std::uint32_t turn = 0;
    for (std::uint32_t i = first; i < std::min(spot.size, most_route_sides); ++i) {
      if (traversal_.twins[spot.corner(i)] == no_index) continue;
      if (exit != no_index &&
          decide(leaves, placed_sides(spot), hash_of(first, turn, ages(spot)), exit == wanted))
        break;
      exit = spot.corner(i);
      turn = i;
    }
    if (exit == no_index) throw_damaged("a route leads nowhere");
    return exit;
  }

  Spot code_path(Spot spot) {
    for (std::uint32_t step = 0; step < most_route_steps; ++step) {
      spot = spot_at(traversal_.twins[code_exit(spot, step > 0, Coder::reading ? 0 : route_.path[step])]);
      if (is_placed(spot.element)) continue;
      const bool there = step + 1 == route_.path.size();
      if (decide(stops, placed_sides(spot), hash_of(std::min(step, 2U), ages(spot)), there)) return spot;
    }
    throw_damaged("a route is too long");
  }

  /// Turns the spot to the element's first corner.
  Spot code_first_corner(Spot spot) {
    if (!is_face(traversal_.mesh.kinds[spot.element], spot.size)) return spot;
    const std::uint32_t wanted =
        Coder::reading ? 0 : (arrangement_[place_] + spot.size - spot.corner(0)) % spot.size;
    if (spot.size > most_route_sides) {
      spot.offset =
          spot.corner(turns_.code_at_most(coder_, wanted, spot.size - 1, "a first corner")) - spot.start;
      return spot;
    }
    const std::vector<std::uint32_t>& vertices = traversal_.mesh.corners;
    for (std::uint32_t turn = 0; turn + 1 < spot.size; ++turn) {
      const bool fanned = place_ > 0 && vertices[spot.corner(0)] == vertices[last_.corner(0)];
      if (decide(starts, placed_sides(spot), hash_of(turn, fanned, ages(spot)), turn == wanted)) break;
      spot.offset = spot.corner(1) - spot.start;
    }
    return spot;
  }

  void settle(const Spot& spot) {
    arrangement_[place_] = spot.corner(0);
    slots_[left_.back()] = slots_[spot.element];
    left_[slots_[spot.element]] = left_.back();
    left_.pop_back();
    slots_[spot.element] = no_index;
    for (std::uint32_t corner = spot.start; corner < spot.start + spot.size; ++corner) {
      last_uses_[traversal_.mesh.corners[corner]] = place_ + 1;
      if (traversal_.twins[corner] == no_index) continue;
      const Spot across = spot_at(traversal_.twins[corner]);
      placed_sides_[across.element] |= 1U << (across.offset & 3);
    }
    last_ = spot;
    move_before_ = std::exchange(last_move_, move_);
  }

  Coder& coder_;
  const TraversedMesh& traversal_;
  Arrangement& arrangement_;
  std::vector<std::uint32_t> left_,
      slots_;  ///< The elements still to be placed, and where each is in that list.
  std::vector<std::uint32_t> last_uses_;  ///< One more than the place of each vertex's latest element.
  std::vector<std::uint8_t> placed_sides_;
  Route route_;
  Spot last_{};
  std::uint32_t place_ = 0, lowest_ = 0, anchor_ = 0, last_step_ = 0;
  std::uint32_t move_ = 0, last_move_ = 0, move_before_ = 0;

  Mixer mixer_{4 * arrangement_.size(), decision_count};
  std::array<StepModel, 6> anchor_steps_;
  IntegerModel back_steps_, turns_;
};

}  // namespace

template <class Coder>
void code_walk(Coder& coder, const TraversedMesh& traversal, Arrangement& arrangement) {
  arrangement.resize(traversal.mesh.element_count());
  WalkModel(coder, traversal, arrangement).code();
}

template void code_walk(RangeEncoder&, const TraversedMesh&, Arrangement&);
template void code_walk(RangeDecoder&, const TraversedMesh&, Arrangement&);

}  // namespace dynmesh
