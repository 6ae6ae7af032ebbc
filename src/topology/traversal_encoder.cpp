#include <unordered_map>

#include "topology/renumber.hpp"
#include "topology/traversal_model.hpp"

namespace dynmesh {
namespace {

/// Hands out the elements of a mesh. Wherever it has a choice it takes the lowest, so a mesh that is in
/// traversal order is traversed in its own order.
class MeshGuide {
 public:
  MeshGuide(const Mesh& mesh, std::vector<std::uint32_t>& sources)
      : mesh_(mesh),
        sources_(sources),
        sides_(mesh),
        finder_(mesh),
        taken_(mesh.element_count()),
        names_(mesh.vertex_count, no_index) {
    sources.clear();
    sources.reserve(mesh.corners.size());
    named_.reserve(mesh.vertex_count);
  }

  std::size_t corner_count() const { return mesh_.corners.size(); }

  bool has_mixed_sizes() const {
    std::size_t common = 0;
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::size_t size = mesh_.element(element).size();
      if (!is_face(mesh_.kinds[element], size)) continue;
      if (common != 0 && size != common) return true;
      common = size;
    }
    return false;
  }

  bool take_seed() {
    while (seed_ < taken_.size() && taken_[seed_]) ++seed_;
    if (seed_ == taken_.size()) return false;
    take(finder_.spot_of(mesh_, seed_));
    return true;
  }

  /// Takes a face that has a side between these vertices of the traversal, if one is left.
  bool take_face(std::uint32_t from, std::uint32_t to) {
    const std::uint32_t end = named_[to];
    const auto sides = sides_.candidates(named_[from], end);
    std::uint32_t scanned = 0;
    std::uint32_t& passed = sides.size() > SideIndex::most_scanned ? passed_[sides.front().corner] : scanned;
    for (; passed < sides.size(); ++passed) {
      if (sides[passed].to != end) continue;
      const Spot spot = finder_.spot_at(mesh_, sides[passed].corner);
      if (taken_[spot.element]) continue;
      take(spot);
      return true;
    }
    return false;
  }

  ElementKind kind() const { return mesh_.kinds[spot_.element]; }
  std::uint32_t size() const { return spot_.size; }
  /// The traversal's number for the vertex at a corner of the taken element, or `no_index`.
  std::uint32_t vertex(std::uint32_t corner) const { return names_[source_vertex(corner)]; }
  bool are_distinct(std::uint32_t a, std::uint32_t b) const { return source_vertex(a) != source_vertex(b); }

  void name(std::uint32_t corner, std::uint32_t vertex) {
    names_[source_vertex(corner)] = vertex;
    named_.push_back(source_vertex(corner));
  }

 private:
  std::uint32_t source_vertex(std::uint32_t corner) const { return mesh_.corners[spot_.corner(corner)]; }

  void take(const Spot& spot) {
    spot_ = spot;
    taken_[spot.element] = true;
    for (std::uint32_t steps = 0; steps < spot.size; ++steps) sources_.push_back(spot.corner(steps));
  }

  const Mesh& mesh_;
  std::vector<std::uint32_t>& sources_;
  SideIndex sides_;
  ElementFinder finder_;
  std::vector<bool> taken_;
  /// For the first corner of each large set of equal sides: how many of them are used up.
  std::unordered_map<std::uint32_t, std::uint32_t> passed_;
  std::vector<std::uint32_t> names_, named_;
  std::size_t seed_ = 0;
  Spot spot_{};  ///< The element that was taken last.
};

/// Takes a coder's place where only the traversal is wanted.
struct NoCoder {
  static constexpr bool reading = false;
  static bool bit(BitModel& /*model*/, bool value) { return value; }
  static std::uint64_t bits(int count, std::uint64_t value) {
    return value & ((std::uint64_t{1} << count) - 1);
  }
};

}  // namespace

TraversedMesh encode_traversal(RangeEncoder& coder, const Mesh& mesh, ConnectivityTool tool, bool with_twins,
                               std::vector<std::uint32_t>& sources, ConnectivityStatistics* statistics) {
  MeshGuide guide(mesh, sources);
  return TraversalModel(coder, guide, tool, with_twins, {}).code(statistics);
}

TraversedMesh traverse(const Mesh& mesh, std::vector<std::uint32_t>& sources) {
  NoCoder coder;
  MeshGuide guide(mesh, sources);
  return TraversalModel(coder, guide, ConnectivityTool::thorough, false, {}).code(nullptr);
}

std::vector<std::uint32_t> traversal_order(const Mesh& mesh) {
  std::vector<std::uint32_t> sources;
  traverse(mesh, sources);
  for (std::uint32_t& source : sources) source = mesh.corners[source];
  return number_by_first_use(sources, mesh.vertex_count, true);
}

}  // namespace dynmesh
