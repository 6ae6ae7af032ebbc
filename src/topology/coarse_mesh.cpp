#include "topology/coarse_mesh.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "dynmesh/error.hpp"
#include "exact/invariants.hpp"
#include "topology/renumber.hpp"
#include "topology/sides.hpp"

namespace dynmesh {
namespace {

using Indices = std::vector<std::uint32_t>;

/// Chooses, for a corner whose vertex merged away, the UV or fan that the survivor has on the same side of
/// any seam. Labels that meet along a side of a face belong to one chart.
class ChartLookup {
 public:
  /// `labels` numbers each corner's UV row or fan across the whole mesh, below `count`.
  ChartLookup(const Mesh& mesh, std::span<const std::uint32_t> survivor, Indices labels, std::size_t count)
      : mesh_(mesh), survivor_(survivor), labels_(std::move(labels)), parents_(count) {
    if (labels_.empty()) return;
    std::iota(parents_.begin(), parents_.end(), 0);
    // Only sides inside one merged patch count, since a chart may meet itself across a seam.
    for_each_side(mesh, [&](std::uint32_t /*element*/, std::uint32_t corner, std::uint32_t next) {
      if (labels_[corner] == no_index || labels_[next] == no_index || target(corner) != target(next)) return;
      parents_[chart(labels_[corner])] = chart(labels_[next]);
    });
    for (std::uint32_t corner = 0; corner < labels_.size(); ++corner) {
      if (labels_[corner] != no_index && target(corner) == mesh.corners[corner]) {
        donors_.try_emplace({target(corner), chart(labels_[corner])}, corner);
      }
    }
  }

  /// A corner whose label stands for that of `corner`: the survivor's own if the chart reaches it.
  std::uint32_t donor(std::uint32_t corner) {
    if (labels_[corner] == no_index || target(corner) == mesh_.corners[corner]) return corner;
    return donors_.try_emplace({target(corner), chart(labels_[corner])}, corner).first->second;
  }

  std::uint32_t label(std::uint32_t corner) { return labels_[donor(corner)]; }

 private:
  std::uint32_t target(std::uint32_t corner) const { return survivor_[mesh_.corners[corner]]; }

  std::uint32_t chart(std::uint32_t label) {
    while (parents_[label] != label) label = parents_[label] = parents_[parents_[label]];
    return label;
  }

  const Mesh& mesh_;
  std::span<const std::uint32_t> survivor_;
  Indices labels_, parents_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> donors_;
};

/// Fills in the coarse elements, and returns the full corner that each coarse corner came from. Coarse
/// vertices that coincide have the same entry in `places`.
Indices collapse_elements(const Mesh& mesh, const Indices& coarse_vertex, const Indices& places,
                          CoarseMesh& coarse) {
  Indices sources, vertices;
  Indices last_element(mesh.vertex_count, no_index);
  std::set<Indices> faces;
  const auto is_new_face = [&](Indices sorted) {
    for (std::uint32_t& vertex : sorted) vertex = places[vertex];
    std::sort(sorted.begin(), sorted.end());
    return sorted.size() >= 3 && faces.insert(std::move(sorted)).second;
  };
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    coarse.elements_before.push_back(coarse.mesh.element_count());
    const ElementKind kind = mesh.kinds[element];
    vertices.clear();
    for (std::uint32_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner) {
      const std::uint32_t vertex = coarse_vertex[mesh.corners[corner]];
      // A line may come back to a vertex, as a closed one does.
      const bool repeat = last_element[places[vertex]] == element &&
                          (kind != ElementKind::line || places[vertices.back()] == places[vertex]);
      if (repeat) continue;
      last_element[places[vertex]] = element;
      vertices.push_back(vertex);
      sources.push_back(corner);
    }
    if (kind == ElementKind::polygon ? is_new_face(vertices)
                                     : kind == ElementKind::points || vertices.size() >= 2) {
      coarse.mesh.add_element(kind, vertices);
    }
    sources.resize(coarse.mesh.corners.size());
  }
  coarse.elements_before.push_back(coarse.mesh.element_count());
  return sources;
}

void collapse_fans(const Mesh& mesh, std::span<const std::uint32_t> survivor, const Indices& sources,
                   Mesh& coarse) {
  if (mesh.corner_fans.empty()) return;
  ChartLookup fans(mesh, survivor, mesh_wide_fans(mesh), mesh.corners.size());
  Indices labels;
  for (const std::uint32_t corner : sources) labels.push_back(fans.label(corner));
  set_fans(coarse, labels, mesh.corners.size());
}

void move_statements(std::vector<Statement>& statements, const CoarseMesh& coarse) {
  for (Statement& statement : statements) {
    if (statement.element >= coarse.elements_before.size())
      throw Error("a statement is past the last element");
    statement.element = coarse.elements_before[statement.element];
  }
}

}  // namespace

CoarseMesh collapse_mesh(const Mesh& mesh, std::span<const std::uint32_t> survivor,
                         std::span<const std::uint32_t> representative) {
  check_mesh(mesh);
  const auto is_kept = [&](std::uint32_t vertex) {
    return vertex < survivor.size() && survivor[vertex] == vertex;
  };
  if (survivor.size() != mesh.vertex_count || !std::all_of(survivor.begin(), survivor.end(), is_kept)) {
    throw Error("not every vertex merges into one that is kept");
  }
  CoarseMesh coarse;
  coarse.full_vertex_count = mesh.vertex_count;
  coarse.had_corner_uvs = !mesh.corner_uvs.empty();
  Indices coarse_vertex(mesh.vertex_count);
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    coarse_vertex[vertex] = coarse.kept.size();
    if (is_kept(vertex)) coarse.kept.push_back(vertex);
  }
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    coarse_vertex[vertex] = coarse_vertex[survivor[vertex]];
  }
  coarse.mesh.vertex_count = coarse.kept.size();
  Indices places = coarse.kept;
  for (std::uint32_t& place : places) place = representative.empty() ? place : representative[place];
  const Indices sources = collapse_elements(mesh, coarse_vertex, places, coarse);
  collapse_fans(mesh, survivor, sources, coarse.mesh);
  if (!mesh.corner_uvs.empty()) {
    ChartLookup uvs(mesh, survivor, mesh.corner_uvs, uv_row_count(mesh));
    for (const std::uint32_t corner : sources) coarse.mesh.corner_uvs.push_back(uvs.label(corner));
    coarse.uv_rows = number_by_first_use(coarse.mesh.corner_uvs, uv_row_count(mesh), false);
  }
  gather_channels(mesh, coarse.kept, coarse.uv_rows, coarse.mesh);
  for (Channel& channel : coarse.mesh.channels) {
    // With no corner left to index them, the UVs need a row for each vertex.
    if (sources.empty()) channel.values.resize(coarse.kept.size() * channel.width);
  }
  coarse.mesh.statements = mesh.statements;
  move_statements(coarse.mesh.statements, coarse);
  coarse.elements = source_elements(mesh, sources, coarse.mesh);
  gather_rest(mesh, coarse.elements, coarse.mesh);
  return coarse;
}

void collapse_frame(Frame& frame, const CoarseMesh& coarse) {
  const bool lost_uvs = coarse.mesh.corners.empty() && coarse.had_corner_uvs;
  for (std::size_t index = 0;
       lost_uvs && index < std::min(frame.channels.size(), coarse.mesh.channels.size()); ++index) {
    const Channel& channel = coarse.mesh.channels[index];
    if (channel.kind == ChannelKind::uv)
      frame.channels[index].assign(std::size_t{coarse.full_vertex_count} * channel.width, 0);
  }
  gather_frame(frame, coarse.full_vertex_count, coarse.kept, coarse.uv_rows, coarse.mesh);
  // The corners are new, so their normals have to be rebuilt.
  if (!coarse.mesh.corner_fans.empty() || frame.normals.size() != 3 * std::size_t{coarse.full_vertex_count})
    frame.normals.clear();
  gather_normals(frame, coarse.kept);
  gather_frame_elements(frame, coarse.elements, coarse.mesh);
  if (frame.statements) move_statements(*frame.statements, coarse);
}

}  // namespace dynmesh
