// FROZEN: `code_runs` and `arrange_by_run` are part of format 1.
#include "topology/element_order.hpp"

#include <algorithm>
#include <numeric>

#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// Later sides of a large polygon seldom add a run that the first ones lack.
constexpr std::uint32_t most_sides_asked = 4;

/// Calls visit(corner of the mesh, corner of the traversal) for each corner, in the mesh's order.
template <class Visit>
void for_each_arranged(const TraversedMesh& traversal, const Arrangement& arrangement, Visit visit) {
  std::uint32_t place = 0;
  for (const std::uint32_t first : arrangement) {
    const Spot spot = traversal.spot_at(first);
    for (std::uint32_t steps = 0; steps < spot.size; ++steps) visit(place++, spot.corner(steps));
  }
}

}  // namespace

template <class Coder>
void code_runs(Coder& coder, const TraversedMesh& traversal, std::vector<std::uint32_t>& runs) {
  const Mesh& mesh = traversal.mesh;
  if (!coder.bits(1, std::any_of(runs.begin(), runs.end(), [](std::uint32_t run) { return run != 0; })))
    return;
  runs.resize(mesh.element_count());
  BitModel agrees[most_sides_asked + 1][most_sides_asked + 1][4];
  StepModel steps;
  std::vector<std::uint8_t> fresh(runs.size());  // Whether an element's run was not its first offer.
  std::vector<std::uint32_t> offers;
  std::uint32_t last = 0;
  for (std::uint32_t element = 0; element < runs.size(); ++element) {
    offers.clear();
    std::uint32_t near_change = 0;
    const std::uint32_t end = std::min(mesh.starts[element + 1], mesh.starts[element] + most_sides_asked);
    for (std::uint32_t corner = mesh.starts[element]; corner < end; ++corner) {
      if (traversal.twins[corner] >= mesh.starts[element]) continue;
      offers.push_back(runs[traversal.element_at(traversal.twins[corner])]);
      near_change |= fresh[traversal.element_at(traversal.twins[corner])];
    }
    const std::size_t neighbours = offers.size();
    offers.push_back(last);
    std::size_t rank = 0;
    for (; rank < offers.size(); ++rank) {
      if (std::count(offers.begin(), offers.begin() + rank, offers[rank]) > 0) continue;
      const bool unanimous = std::count(offers.begin(), offers.end(), offers[rank]) == std::ssize(offers);
      if (coder.bit(agrees[neighbours][rank][near_change << 1 | unanimous], offers[rank] == runs[element]))
        break;
    }
    last = rank < offers.size()
               ? offers[rank]
               : steps.code(coder, runs[element], offers.front(), runs.size(), "an element's run");
    runs[element] = last;
    fresh[element] = rank > 0;
  }
}

template void code_runs(RangeEncoder&, const TraversedMesh&, std::vector<std::uint32_t>&);
template void code_runs(RangeDecoder&, const TraversedMesh&, std::vector<std::uint32_t>&);

std::vector<std::uint32_t> traversal_runs(const TraversedMesh& traversal, const Mesh& mesh,
                                          std::span<const std::uint32_t> sources) {
  std::vector<std::uint32_t> cuts;
  for (const Statement& statement : mesh.statements) {
    if (statement.element > 0) cuts.push_back(mesh.starts[statement.element]);
  }
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  std::vector<std::uint32_t> runs(cuts.empty() ? 0 : mesh.element_count());
  for (std::size_t element = 0; element < runs.size(); ++element) {
    const std::uint32_t corner = sources[traversal.mesh.starts[element]];
    runs[element] = std::upper_bound(cuts.begin(), cuts.end(), corner) - cuts.begin();
  }
  return runs;
}

Arrangement arrange_by_run(const TraversedMesh& traversal, std::span<const std::uint32_t> runs) {
  if (runs.empty()) return {traversal.mesh.starts.begin(), traversal.mesh.starts.end() - 1};
  std::vector<std::uint32_t> places(runs.size() + 1);
  for (const std::uint32_t run : runs) ++places[run + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  Arrangement arrangement(runs.size());
  for (std::size_t element = 0; element < runs.size(); ++element) {
    arrangement[places[runs[element]]++] = traversal.mesh.starts[element];
  }
  return arrangement;
}

void arrange_elements(const TraversedMesh& traversal, const Arrangement& arrangement, Mesh& mesh) {
  mesh.kinds.resize(arrangement.size());
  mesh.starts.assign(arrangement.size() + 1, 0);
  for (std::size_t index = 0; index < arrangement.size(); ++index) {
    const Spot spot = traversal.spot_at(arrangement[index]);
    mesh.kinds[index] = traversal.mesh.kinds[spot.element];
    mesh.starts[index + 1] = mesh.starts[index] + spot.size;
  }
}

std::vector<std::uint32_t> in_mesh_order(const TraversedMesh& traversal, const Arrangement& arrangement,
                                         std::span<const std::uint32_t> values) {
  std::vector<std::uint32_t> arranged(values.size());
  for_each_arranged(traversal, arrangement,
                    [&](std::uint32_t place, std::uint32_t corner) { arranged[place] = values[corner]; });
  return arranged;
}

std::vector<std::uint32_t> in_traversal_order(const TraversedMesh& traversal, const Arrangement& arrangement,
                                              std::span<const std::uint32_t> values) {
  std::vector<std::uint32_t> traversed(values.size());
  for_each_arranged(traversal, arrangement,
                    [&](std::uint32_t place, std::uint32_t corner) { traversed[corner] = values[place]; });
  return traversed;
}

std::vector<std::uint32_t> arrange(const TraversedMesh& traversal, const Arrangement& arrangement,
                                   Mesh& mesh) {
  arrange_elements(traversal, arrangement, mesh);
  std::vector<std::uint32_t> corners(mesh.starts.back());
  for_each_arranged(traversal, arrangement,
                    [&](std::uint32_t place, std::uint32_t corner) { corners[place] = corner; });
  return corners;
}

}  // namespace dynmesh
