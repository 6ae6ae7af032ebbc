// How the walk gets to the next element.
//
// FROZEN: format 1 fixes `Origin` and the limits on a path. The encoder may find any route.
#pragma once

#include <cstdint>
#include <vector>

#include "topology/element_order.hpp"

namespace dynmesh {

enum class Origin : std::uint8_t {
  previous,  ///< A path from the element before.
  anchor,    ///< A path from an element near, in the mesh's order, the last far origin.
  back,      ///< A path from an element some way before.
  lowest,    ///< The first element of the traversal that is left.
  any,       ///< One of those that are left, all equally likely.
};

/// A path leaves a face by one of this many sides, counted from where it entered.
inline constexpr std::uint32_t most_route_sides = 8;
inline constexpr std::uint32_t most_route_steps = 16;

struct Route {
  Origin origin = Origin::any;
  std::uint32_t start = 0;          ///< The place in the mesh of the element that the path leaves.
  std::vector<std::uint32_t> path;  ///< The sides that it crosses.
};

/// The encoder's search for cheap routes.
class RouteFinder {
 public:
  RouteFinder(const TraversedMesh& traversal, const Arrangement& arrangement);

  /// The route to the element at `place`, given the walk's anchor and its lowest element left.
  void find(std::uint32_t place, std::uint32_t anchor, std::uint32_t lowest, Route& route);

 private:
  struct Visit {
    std::uint32_t element;
    std::uint32_t exit;    ///< Its side towards the goal.
    std::uint32_t nearer;  ///< The visit across that side.
    std::uint32_t steps;
  };

  void expand(std::uint32_t visit, std::uint32_t place);

  const TraversedMesh& traversal_;
  const Arrangement& arrangement_;
  std::vector<std::uint32_t> places_, last_search_;
  std::vector<Visit> visits_;
};

}  // namespace dynmesh
