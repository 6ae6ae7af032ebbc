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
        elements_(corner_elements(mesh)),
        taken_(mesh.element_count()),
        passed_(mesh.corners.size()),
        names_(mesh.vertex_count, no_index) {}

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
    take(mesh_.starts[seed_]);
    return true;
  }

  /// Takes a face that has a side between these vertices of the traversal, if one is left.
  bool take_face(std::uint32_t from, std::uint32_t to) {
    const auto sides = sides_.find(named_[from], named_[to]);
    if (sides.empty()) return false;
    for (std::uint32_t& passed = passed_[sides.front().corner]; passed < sides.size(); ++passed) {
      if (taken_[elements_[sides[passed].corner]]) continue;
      take(sides[passed].corner);
      return true;
    }
    return false;
  }

  ElementKind kind() const { return mesh_.kinds[elements_[sources_.back()]]; }
  std::uint32_t size() const { return sources_.size() - start_; }
  /// The traversal's number for the vertex at a corner of the taken element, or `no_index`.
  std::uint32_t vertex(std::uint32_t corner) const { return names_[source_vertex(corner)]; }

  void name(std::uint32_t corner, std::uint32_t vertex) {
    names_[source_vertex(corner)] = vertex;
    named_.push_back(source_vertex(corner));
  }

 private:
  std::uint32_t source_vertex(std::uint32_t corner) const { return mesh_.corners[sources_[start_ + corner]]; }

  void take(std::uint32_t first) {
    const std::uint32_t element = elements_[first];
    taken_[element] = true;
    start_ = sources_.size();
    for (std::uint32_t corner = first; corner < mesh_.starts[element + 1]; ++corner)
      sources_.push_back(corner);
    for (std::uint32_t corner = mesh_.starts[element]; corner < first; ++corner) sources_.push_back(corner);
  }

  const Mesh& mesh_;
  std::vector<std::uint32_t>& sources_;
  SideIndex sides_;
  std::vector<std::uint32_t> elements_;
  std::vector<bool> taken_;
  std::vector<std::uint32_t> passed_;  ///< At the first of a set of equal sides: how many are used up.
  std::vector<std::uint32_t> names_, named_;
  std::size_t seed_ = 0, start_ = 0;
};

}  // namespace

TraversedMesh encode_traversal(RangeEncoder& coder, const Mesh& mesh, std::vector<std::uint32_t>& sources) {
  sources.clear();
  MeshGuide guide(mesh, sources);
  return TraversalModel(coder, guide, {}).code();
}

}  // namespace dynmesh
