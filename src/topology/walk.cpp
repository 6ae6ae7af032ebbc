// The order of a mesh's elements, given its connectivity. Exporters write strips, fans, split quads, rows and
// breadth-first fronts, and in each the way from one face to the next repeats the ways before it.
//
// FROZEN: format 1 fixes every decision that the thorough tool codes.
#include <optional>
#include <utility>

#include "topology/mixer.hpp"
#include "topology/remaining_list.hpp"
#include "topology/route.hpp"
#include "topology/shortcuts.hpp"
#include "topology/sides.hpp"
#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// A route that starts further back than this moves the anchor; nearer ones are cheap without it.
constexpr std::uint32_t anchor_distance = 64;

/// A way from one element to the next that a shortcut can repeat, packed into a move: a 1, then two bits for
/// the side by which each step leaves, two for the turn to the first corner, and `back_bits` for how many
/// places before the last element the path starts.
constexpr int back_bits = 6;
static_assert(1U << back_bits <= anchor_distance, "a shortcut must not move the anchor");
/// How many moves are a shortcut's context. More find longer patterns, and take longer to learn them.
constexpr int ways_remembered = 8;

template <class Coder>
class WalkModel {
 public:
  WalkModel(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool, Arrangement& arrangement)
      : coder_(coder),
        traversal_(traversal),
        arrangement_(arrangement),
        quick_(tool == ConnectivityTool::quick),
        last_uses_(traversal.mesh.vertex_count),
        marks_(arrangement.size()),
        shortcuts_(quick_),
        mixer_(4 * arrangement.size(), decision_count, tool) {
    if constexpr (!Coder::reading) finder_.emplace(traversal, arrangement);
  }

  void code(ConnectivityStatistics* statistics) {
    if (statistics != nullptr && statistics->walk) mixer_ = *std::move(statistics->walk);
    for (; place_ < arrangement_.size(); ++place_)
      settle(quick_ && place_ > 0 ? code_quickly() : spell(false));
    if (statistics != nullptr) statistics->walk = std::move(mixer_);
  }

 private:
  enum Decision : std::uint8_t { origin_is, stops, leaves, starts, decision_count };

  /// The bit of an element's mark that says that it is placed. The four below it say so of its neighbours.
  static constexpr std::uint8_t placed = 16;

  bool is_placed(std::uint32_t element) const { return (marks_[element] & placed) != 0; }
  Spot spot_at(std::uint32_t corner) const { return traversal_.spot_at(corner); }

  /// Returns the next element, seen from its first corner.
  Spot code_quickly() {
    Shortcuts::Slot& slot = shortcuts_.slot(hash_of(ways_, placed_sides(last_)));
    Spot spot{};
    const bool offered = slot.is_trusted() && follow(slot.move, spot);
    if (offered && shortcuts_.code(coder_, slot, spot.corner(0) == arrangement_[place_])) {
      move_ = way_ = slot.move;
    } else {
      spot = spell(offered);
    }
    slot.learn(way_);
    const std::uint32_t latest = way_ != Shortcuts::no_move ? way_ : move_;
    ways_ = (ways_ << (32 / ways_remembered)) + (latest * 0x9E3779B1U >> 16);
    return spot;
  }

  /// Sets `spot` to where a packed way leads. Returns false unless that is an element still to be placed.
  bool follow(std::uint32_t way, Spot& spot) const {
    const std::uint32_t back = way & ((1U << back_bits) - 1);
    spot = back == 0 ? last_ : spot_at(arrangement_[place_ - 1 - back]);
    for (int shift = static_cast<int>(std::bit_width(way)) - 3; shift > back_bits; shift -= 2) {
      const std::uint32_t side = way >> shift & 3;
      const std::uint32_t twin = side < spot.size ? traversal_.twins[spot.corner(side)] : no_index;
      if (twin == no_index) return false;
      spot = spot_at(twin);
    }
    const std::uint32_t turn = way >> back_bits & 3;
    if (turn >= spot.size) return false;
    spot.offset = spot.corner(turn) - spot.start;
    return !is_placed(spot.element);
  }

  /// Appends a field to the way that is being spelt, or gives the way up if the value does not fit.
  void pack(std::uint32_t value, int bits) {
    const bool fits = way_ != Shortcuts::no_move && value >> bits == 0 && way_ >> (31 - bits) == 0;
    way_ = fits ? way_ << bits | value : Shortcuts::no_move;
  }

  /// Codes the route to the next element decision by decision, after a shortcut was `refused` or not.
  [[gnu::noinline]] Spot spell(bool refused) {
    while (is_placed(lowest_)) ++lowest_;
    if constexpr (!Coder::reading) finder_->find(place_, anchor_, lowest_, route_);
    move_ = refused;
    way_ = 1;
    const Spot entry = code_entry();
    const Spot spot = code_first_corner(entry);
    pack(spot.offset - entry.offset + (spot.offset < entry.offset ? spot.size : 0), 2);
    pack(back_, back_bits);
    return spot;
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
    const std::uint32_t bits = marks_[spot.element] & (placed - 1);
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
    if (origin != Origin::previous && origin != Origin::back) way_ = Shortcuts::no_move;
    if (origin == Origin::lowest) return traversal_.spot_of(lowest_);
    if (origin == Origin::any) return traversal_.spot_of(code_any());
    back_ = origin == Origin::previous ? 0 : place_ - 1 - code_start(origin);
    return code_path(spot_at(arrangement_[place_ - 1 - back_]));
  }

  /// Most meshes never need the list of what is left, so it is brought up to date only here.
  std::uint32_t code_any() {
    if (!left_) left_.emplace(arrangement_.size());
    for (std::size_t place = arrangement_.size() - left_->size(); place < place_; ++place)
      left_->remove(traversal_.element_at(arrangement_[place]));
    const std::uint32_t wanted =
        Coder::reading ? 0 : left_->slot_of(traversal_.element_at(arrangement_[place_]));
    return (*left_)[code_below(left_->size(), wanted)];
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
    pack(turn, 2);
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
    marks_[spot.element] |= placed;
    for (std::uint32_t corner = spot.start; corner < spot.start + spot.size; ++corner) {
      last_uses_[traversal_.mesh.corners[corner]] = place_ + 1;
      if (traversal_.twins[corner] == no_index) continue;
      const Spot across = spot_at(traversal_.twins[corner]);
      marks_[across.element] |= 1U << (across.offset & 3);
    }
    last_ = spot;
    move_before_ = std::exchange(last_move_, move_);
  }

  Coder& coder_;
  const TraversedMesh& traversal_;
  Arrangement& arrangement_;
  bool quick_;
  std::optional<RemainingList> left_;
  std::vector<std::uint32_t> last_uses_;  ///< One more than the place of each vertex's latest element.
  std::vector<std::uint8_t> marks_;
  std::optional<RouteFinder> finder_;
  Route route_;
  Spot last_{};
  std::uint32_t place_ = 0, lowest_ = 0, anchor_ = 0, last_step_ = 0;
  std::uint32_t move_ = 0, last_move_ = 0, move_before_ = 0;
  std::uint32_t way_ = 0, back_ = 0;  ///< The way to the current element, and how far back it starts.
  std::uint32_t ways_ = 0;            ///< A rolling hash of the latest moves.

  Shortcuts shortcuts_;
  Mixer mixer_;
  std::array<StepModel, 6> anchor_steps_;
  IntegerModel back_steps_, turns_;
};

}  // namespace

template <class Coder>
void code_walk(Coder& coder, const TraversedMesh& traversal, ConnectivityTool tool, Arrangement& arrangement,
               ConnectivityStatistics* statistics) {
  arrangement.resize(traversal.mesh.element_count());
  WalkModel(coder, traversal, tool, arrangement).code(statistics);
}

template void code_walk(RangeEncoder&, const TraversedMesh&, ConnectivityTool, Arrangement&,
                        ConnectivityStatistics*);
template void code_walk(RangeDecoder&, const TraversedMesh&, ConnectivityTool, Arrangement&,
                        ConnectivityStatistics*);

}  // namespace dynmesh
