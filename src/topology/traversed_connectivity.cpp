// First the traversal, which fixes the mesh up to order; then the order of the elements and the numbers of
// the vertices, which are cheap once the neighbours are known and free for a reordered mesh.
//
// FROZEN: format 1 fixes the fields of the thorough tool and their order.
#include "topology/traversed_connectivity.hpp"

#include <algorithm>

#include "dynmesh/limits.hpp"
#include "topology/corner_labels.hpp"
#include "topology/element_order.hpp"
#include "topology/index_numbers.hpp"
#include "topology/renumber.hpp"

namespace dynmesh {
namespace {

using Indices = std::vector<std::uint32_t>;

/// `plain` means UV rows that equal the vertices, or fans that are all 0.
enum class CornerMode : std::uint8_t { absent, plain, labelled };

/// How the mesh's elements follow from the traversal's.
struct ElementOrder {
  /// The mesh is the traversal as it stands and has no labelled corners, so that nothing needs the twins.
  bool bare = false;
  bool walked = false;
  Indices runs;             ///< Matters unless `walked`.
  Arrangement arrangement;  ///< Matters if `walked`.
};

template <class Coder>
class ConnectivityModel {
 public:
  /// `source` is the mesh to encode, or an empty one. Both directions build `mesh`.
  ConnectivityModel(Coder& coder, TraversedMesh traversal, ElementOrder order, const Mesh& source, Mesh& mesh,
                    ConnectivityTool tool, MemoryLimit memory, ConnectivityStatistics* statistics)
      : coder_(coder),
        traversal_(std::move(traversal)),
        order_(std::move(order)),
        source_(source),
        mesh_(mesh),
        tool_(tool),
        statistics_(statistics),
        numbers_(coder, tool, memory) {}

  /// Takes the source's number of UV rows, and returns the mesh's.
  std::uint32_t code(std::uint32_t uv_rows) {
    mesh_.vertex_count =
        numbers_.code_count(traversal_.mesh.vertex_count, source_.vertex_count, limits::vertices);
    if (order_.bare) {
      mesh_.kinds = std::move(traversal_.mesh.kinds);
      mesh_.starts = std::move(traversal_.mesh.starts);
      mesh_.corners = std::move(traversal_.mesh.corners);
    } else {
      code_order();
    }
    code_fans();
    return code_uvs(uv_rows);
  }

 private:
  void code_order() {
    const bool walked = coder_.bits(1, order_.walked);
    if (walked) {
      code_walk(coder_, traversal_, tool_, order_.arrangement, statistics_);
    } else {
      code_runs(coder_, traversal_, order_.runs);
      order_.arrangement = arrange_by_run(traversal_, order_.runs);
    }
    arrange_elements(traversal_, order_.arrangement, mesh_);
    mesh_.corners = in_mesh_order(traversal_, order_.arrangement, traversal_.mesh.corners);
    if (!walked) return;
    number_by_first_use(mesh_.corners, traversal_.mesh.vertex_count, false);
    numbers_.code(mesh_, mesh_.corners, mesh_.vertex_count, source_.corners);
  }

  CornerMode code_mode(const Indices& values, bool plain) {
    if (!coder_.bits(1, !values.empty())) return CornerMode::absent;
    if (mesh_.corners.empty()) throw_damaged("there are UVs or fans but no corners");
    return order_.bare || coder_.bits(1, plain) ? CornerMode::plain : CornerMode::labelled;
  }

  /// `labels` are in the mesh's order and below `count`. They come back with other numbers, below the result.
  std::uint32_t code_labels(Indices& labels, std::size_t count) {
    if constexpr (!Coder::reading) {
      labels = in_traversal_order(traversal_, order_.arrangement, labels);
      number_by_first_use(labels, count, false);
    }
    const std::uint32_t used = code_corner_labels(coder_, traversal_, tool_, labels);
    labels = in_mesh_order(traversal_, order_.arrangement, labels);
    return used;
  }

  void code_fans() {
    const CornerMode mode = code_mode(source_.corner_fans, has_plain_fans(source_));
    if (mode == CornerMode::plain) mesh_.corner_fans.resize(mesh_.corners.size());
    if (mode != CornerMode::labelled) return;
    Indices labels = mesh_wide_fans(source_);
    const std::uint32_t used = code_labels(labels, labels.size());
    if constexpr (Coder::reading) set_fans(mesh_, labels, used);
  }

  std::uint32_t code_uvs(std::uint32_t rows) {
    const CornerMode mode = code_mode(source_.corner_uvs, has_plain_uvs(source_, rows));
    if (mode == CornerMode::absent) return 0;
    mesh_.corner_uvs = mode == CornerMode::plain ? mesh_.corners : source_.corner_uvs;
    if (mode == CornerMode::plain) return mesh_.vertex_count;
    const std::uint32_t used = code_labels(mesh_.corner_uvs, rows);
    traversal_ = {};
    const std::uint32_t count = numbers_.code_count(used, rows, limits::corners);
    number_by_first_use(mesh_.corner_uvs, used, false);
    numbers_.code(mesh_, mesh_.corner_uvs, count, source_.corner_uvs);
    return count;
  }

  Coder& coder_;
  TraversedMesh traversal_;
  ElementOrder order_;
  const Mesh& source_;
  Mesh& mesh_;
  ConnectivityTool tool_;
  ConnectivityStatistics* statistics_;
  IndexNumbers<Coder> numbers_;
};

/// `sources` has the corner of `mesh` for each corner of the traversal.
ElementOrder find_order(const TraversedMesh& traversal, const Mesh& mesh, const Indices& sources,
                        bool reordered) {
  ElementOrder order;
  order.arrangement.resize(mesh.element_count());
  const ElementFinder finder(mesh);
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    const Spot own = traversal.spot_of(element);
    const Spot source = finder.spot_at(mesh, sources[own.start]);
    order.arrangement[source.element] = own.corner(own.size - source.offset);
  }
  if (reordered) order.runs = traversal_runs(traversal, mesh, sources);
  const auto has_vertex = [&](std::uint32_t source, std::uint32_t vertex) {
    return mesh.corners[source] == vertex;
  };
  order.walked = !reordered || order.arrangement != arrange_by_run(traversal, order.runs) ||
                 !std::equal(sources.begin(), sources.end(), traversal.mesh.corners.begin(), has_vertex);
  return order;
}

/// Returns false, with part of a stream written, if the mesh was taken to be `bare` and is not.
bool try_encoding(RangeEncoder& coder, const Mesh& mesh, std::uint32_t uv_rows, bool reordered,
                  ConnectivityTool tool, bool bare, ConnectivityStatistics* statistics) {
  if (tool == ConnectivityTool::quick) coder.bits(1, bare);
  Indices sources;
  TraversedMesh traversal = encode_traversal(coder, mesh, tool, !bare, sources, statistics);
  if (bare && (traversal.mesh.corners != mesh.corners || traversal.mesh.starts != mesh.starts ||
               traversal.mesh.kinds != mesh.kinds))
    return false;
  ElementOrder order = bare ? ElementOrder() : find_order(traversal, mesh, sources, reordered);
  order.bare = bare;
  sources = Indices();
  Mesh rebuilt;
  ConnectivityModel(coder, std::move(traversal), std::move(order), mesh, rebuilt, tool, {}, statistics)
      .code(uv_rows);
  return true;
}

}  // namespace

void encode_traversed(RangeEncoder& coder, const Mesh& mesh, std::uint32_t uv_rows, bool reordered,
                      ConnectivityTool tool, ConnectivityStatistics* statistics) {
  const bool has_labels =
      !has_plain_fans(mesh) || (!mesh.corner_uvs.empty() && !has_plain_uvs(mesh, uv_rows));
  const bool has_runs =
      std::any_of(mesh.statements.begin(), mesh.statements.end(), [&](const Statement& statement) {
        return statement.element > 0 && statement.element < mesh.element_count();
      });
  if (tool == ConnectivityTool::quick && reordered && !has_labels && !has_runs) {
    const RangeEncoder before = coder;
    if (try_encoding(coder, mesh, uv_rows, reordered, tool, true, nullptr)) return;
    coder = before;
  }
  try_encoding(coder, mesh, uv_rows, reordered, tool, false, statistics);
}

std::uint32_t decode_traversed(RangeDecoder& coder, Mesh& mesh, ConnectivityTool tool, MemoryLimit memory,
                               ConnectivityStatistics* statistics) {
  ElementOrder order;
  order.bare = tool == ConnectivityTool::quick && coder.bits(1);
  TraversedMesh traversal = decode_traversal(coder, tool, !order.bare, memory, statistics);
  const Mesh none;
  return ConnectivityModel(coder, std::move(traversal), std::move(order), none, mesh, tool, memory,
                           statistics)
      .code(0);
}

}  // namespace dynmesh
