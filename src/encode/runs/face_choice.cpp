#include "encode/runs/face_choice.hpp"

#include "changing/likeness.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/renumber.hpp"

namespace dynmesh::runs {
namespace {

/// An edit that keeps fewer of the elements than this costs more than it saves on faces and positions.
constexpr double least_kept_share = 0.4;
/// Where this many of the vertices continue, they are worth following whatever becomes of the faces.
constexpr double surely_continued_share = 0.95;
/// An edit that takes fewer bits than this for each element cannot be beaten by coding the faces afresh.
constexpr double cheap_bits_per_element = 0.5;

double trial_bits(const FaceChoice& choice, const Mesh& old, const Mesh& wanted) {
  RangeEncoder coder;
  changing::FaceModel<RangeEncoder>(TextModel<RangeEncoder>(), {})
      .code_faces(coder, choice, old, &wanted, false);
  return coder.bits_written();
}

const std::vector<Statement>& statements_of(const Posed& posed) {
  return posed.frame.statements ? *posed.frame.statements : posed.mesh.statements;
}

/// The sources, and how many elements they keep.
std::pair<Indices, std::size_t> best_match(const Posed& old, const Posed& now) {
  const auto kept_by = [&](const Indices& sources) {
    return changing::EditGoal(old.mesh, now.mesh, sources, false).kept_count;
  };
  Indices found = match_vertices(old, now);
  if (now.mesh.element_count() == 0) return {std::move(found), 0};
  // A wave that travels over a regular grid looks like a grid that has moved, so the numbers get a trial too.
  Indices numbers(found.size(), no_index);
  std::iota(numbers.begin(), numbers.begin() + std::min(old.mesh.vertex_count, now.mesh.vertex_count), 0);
  const std::size_t kept = kept_by(found), kept_by_numbers = numbers == found ? 0 : kept_by(numbers);
  // New vertices that take over the numbers of old ones keep a few elements by chance.
  const bool by_numbers = vertex_ids(now).empty() && kept_by_numbers > kept &&
                          10 * kept_by_numbers > 9 * now.mesh.element_count();
  return by_numbers ? std::pair(std::move(numbers), kept_by_numbers) : std::pair(std::move(found), kept);
}

bool is_anonymous(const Posed& posed) {
  return posed.mesh.vertex_count > 0 && posed.mesh.element_count() == 0 && vertex_ids(posed).empty();
}

}  // namespace

Indices Link::follow(const Indices& links) const {
  if (links.empty() || choice.coding == FaceCoding::same) return links;
  return gather_indices(links, choice.sources);
}

bool shares_faces(const Posed& old, const Posed& now, bool reorder) {
  return (&old.mesh == &now.mesh || changing::same_faces(old.mesh, now.mesh)) &&
         (!reorder ||
          misplaced_statement(statements_of(now), statements_of(old), now.mesh.element_count()) == nullptr);
}

bool is_shuffled(std::span<const double> ids, const Posed& now) {
  if (ids.empty() || now.mesh.element_count() > 0) return false;
  const std::span<const double> own = vertex_ids(now);
  return !std::equal(ids.begin(), ids.end(), own.begin(), own.end()) &&
         2 * count_linked(match_ids(ids, own)) > own.size();
}

Link link_changed_faces(const Posed& old, const Posed& now, bool reorder) {
  auto [matches, kept] = best_match(old, now);
  Link link{{false, FaceCoding::edit, std::move(matches)}};
  const auto continued = static_cast<double>(count_linked(link.choice.sources));
  if (continued == 0 || continued < least_kept_share * std::min(old.mesh.vertex_count, now.mesh.vertex_count))
    return {};
  const std::size_t elements = now.mesh.element_count();
  const Indices& sources = link.choice.sources;
  std::size_t in_line = 0;
  for (std::size_t vertex = 1; vertex < sources.size(); ++vertex)
    in_line += sources[vertex] == sources[vertex - 1] + 1;
  link.by_nearness = is_anonymous(now) && 4.0 * static_cast<double>(in_line + 1) < continued;
  link.changed_elements = old.mesh.element_count() + elements - 2 * kept;
  if (static_cast<double>(kept) < least_kept_share * static_cast<double>(elements) &&
      continued < surely_continued_share * now.mesh.vertex_count)
    return {};
  if (reorder || elements == 0) return link;
  // An exporter's order of faces may follow the surface, and not the order in the frame before.
  const double edit_bits = trial_bits(link.choice, old.mesh, now.mesh);
  if (edit_bits <= cheap_bits_per_element * static_cast<double>(elements)) return link;
  link.choice.coding = FaceCoding::recut;
  if (trial_bits(link.choice, old.mesh, now.mesh) >= edit_bits) link.choice.coding = FaceCoding::edit;
  return link;
}

Link link_faces(const Posed& old, const Posed& now, bool reorder, bool has_changed) {
  const bool same =
      shares_faces(old, now, reorder) && !is_shuffled(vertex_ids(old), now) &&
      !(has_changed && is_anonymous(now) && are_scattered(old.frame.positions, now.frame.positions, {}));
  return same ? Link{{false, FaceCoding::same, {}}} : link_changed_faces(old, now, reorder);
}

}  // namespace dynmesh::runs
