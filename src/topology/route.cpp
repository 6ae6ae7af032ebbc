#include "topology/route.hpp"

#include <bit>

namespace dynmesh {
namespace {

// Rough costs in half bits. They steer the encoder only.
constexpr int step_cost = 3;
constexpr int back_cost = 6;
constexpr int anchor_cost = 9;
constexpr int lowest_cost = 6;
constexpr int any_cost = 8;
/// Trades encoding time against finding an origin for scattered faces.
constexpr std::size_t most_visits = 120;

int distance_cost(std::uint32_t distance) { return 2 * static_cast<int>(std::bit_width(distance)); }

}  // namespace

RouteFinder::RouteFinder(const TraversedMesh& traversal, const Arrangement& arrangement)
    : traversal_(traversal),
      arrangement_(arrangement),
      places_(arrangement.size()),
      last_search_(arrangement.size(), no_index) {
  for (std::uint32_t place = 0; place < arrangement.size(); ++place) {
    places_[traversal.element_at(arrangement[place])] = place;
  }
}

void RouteFinder::expand(std::uint32_t visit, std::uint32_t place) {
  const Visit at = visits_[visit];
  const auto [element, start, size, offset] = traversal_.spot_of(at.element);
  // A path through a larger polygon might need a side that it cannot name.
  if (at.steps == most_route_steps || (visit > 0 && size > most_route_sides)) return;
  for (std::uint32_t corner = start; corner < start + std::min(size, most_route_sides); ++corner) {
    const std::uint32_t twin = traversal_.twins[corner];
    if (twin == no_index || last_search_[traversal_.element_at(twin)] == place) continue;
    last_search_[traversal_.element_at(twin)] = place;
    visits_.push_back({traversal_.element_at(twin), twin, visit, at.steps + 1});
  }
}

void RouteFinder::find(std::uint32_t place, std::uint32_t anchor, std::uint32_t lowest, Route& route) {
  const std::uint32_t goal = traversal_.element_at(arrangement_[place]);
  route.origin = goal == lowest ? Origin::lowest : Origin::any;
  int least = goal == lowest ? lowest_cost : any_cost + distance_cost(places_.size() - place);
  std::uint32_t best = 0;
  last_search_[goal] = place;
  visits_.assign(1, {goal, 0, 0, 0});
  for (std::uint32_t visit = 0; visit < visits_.size(); ++visit) {
    const Visit at = visits_[visit];
    const int path_cost = step_cost * static_cast<int>(at.steps);
    if (path_cost >= least) break;
    const std::uint32_t start = places_[at.element];
    const auto consider = [&](Origin origin, int cost) {
      if (path_cost + cost >= least) return;
      least = path_cost + cost;
      best = visit;
      route.origin = origin;
      route.start = start;
    };
    if (start < place && traversal_.spot_at(at.exit).size <= most_route_sides) {
      if (start + 1 == place) consider(Origin::previous, 0);
      consider(Origin::back, back_cost + distance_cost(place - 1 - start));
      consider(Origin::anchor, anchor_cost + distance_cost(start > anchor ? start - anchor : anchor - start));
    }
    if (visits_.size() < most_visits && path_cost + step_cost < least) expand(visit, place);
  }
  route.path.clear();
  for (; best != 0; best = visits_[best].nearer) route.path.push_back(visits_[best].exit);
}

}  // namespace dynmesh
