// First the traversal, which fixes the mesh up to order; then the order of the elements and the numbers of
// the vertices, which are cheap once the neighbours are known and free for a reordered mesh.
#include "topology/connectivity.hpp"

#include <algorithm>

#include "dynmesh/limits.hpp"
#include "entropy/integer_model.hpp"
#include "exact/channels.hpp"
#include "topology/corner_labels.hpp"
#include "topology/element_order.hpp"
#include "topology/numbering.hpp"
#include "topology/renumber.hpp"

namespace dynmesh {
namespace {

using Indices = std::vector<std::uint32_t>;

/// Covers a graph and the numbering's state, for a vertex or UV row that no corner uses.
constexpr std::uint64_t bytes_per_row = 64;

/// `plain` means UV rows that equal the vertices, or fans that are all 0.
enum class CornerMode : std::uint8_t { absent, plain, labelled };

template <class Coder>
class ConnectivityModel {
 public:
  /// `source` is the mesh to encode, or an empty one. Both directions build `mesh`.
  ConnectivityModel(Coder& coder, const TraversedMesh& traversal, const Mesh& source, Mesh& mesh,
                    MemoryLimit memory)
      : coder_(coder), traversal_(traversal), source_(source), mesh_(mesh), memory_(memory) {}

  /// `runs` matters if `walked` is false, and `arrangement` if it is true. Returns the number of UV rows.
  std::uint32_t code(bool walked, Indices runs, Arrangement arrangement) {
    mesh_.vertex_count = code_count(traversal_.mesh.vertex_count, source_.vertex_count, limits::vertices);
    walked = coder_.bits(1, walked);
    if (walked) {
      code_walk(coder_, traversal_, arrangement);
    } else {
      code_runs(coder_, traversal_, runs);
      arrangement = arrange_by_run(traversal_, runs);
    }
    corners_ = arrange(traversal_, arrangement, mesh_);
    mesh_.corners = gather_indices(traversal_.mesh.corners, corners_);
    if (walked)
      code_numbers(mesh_.corners, traversal_.mesh.vertex_count, mesh_.vertex_count, source_.corners);
    code_fans();
    return code_uvs();
  }

 private:
  /// The number of vertices or rows, given how many are used.
  std::uint32_t code_count(std::uint32_t used, std::uint32_t count, std::uint32_t most) {
    count = used + unused_.code_at_most(coder_, count - used, most - used, "the number of vertices or UVs");
    memory_.check(count * bytes_per_row, "the mesh");
    return count;
  }

  /// Turns `indices`, which tell `used` things apart, into the numbers below `count` that `wanted` has.
  void code_numbers(Indices& indices, std::uint32_t used, std::uint32_t count, const Indices& wanted) {
    number_by_first_use(indices, used, false);
    if (coder_.bits(1, indices == wanted)) return;
    Indices order;
    if constexpr (Coder::reading) {
      coder_.expect(count, "the numbering");
    } else {
      Indices ranks = wanted;
      order = inverse(number_by_first_use(ranks, count, true));
    }
    code_numbering(coder_, index_graph(mesh_, indices, count), order);
    order = inverse(order);
    for (std::uint32_t& index : indices) index = index == no_index ? no_index : order[index];
  }

  CornerMode code_mode(const Indices& values, bool plain) {
    if (!coder_.bits(1, !values.empty())) return CornerMode::absent;
    if (corners_.empty()) throw_damaged("there are UVs or fans but no corners");
    return coder_.bits(1, plain) ? CornerMode::plain : CornerMode::labelled;
  }

  /// `labels` are in the mesh's order and below `count`. They come back with other numbers, below the result.
  std::uint32_t code_labels(Indices& labels, std::size_t count) {
    if constexpr (!Coder::reading) {
      labels = gather_indices(labels, inverse(corners_));
      number_by_first_use(labels, count, false);
    }
    const std::uint32_t used = code_corner_labels(coder_, traversal_, labels);
    labels = gather_indices(labels, corners_);
    return used;
  }

  void code_fans() {
    const Indices& fans = source_.corner_fans;
    const CornerMode mode = code_mode(fans, std::count(fans.begin(), fans.end(), 0) == std::ssize(fans));
    if (mode == CornerMode::plain) mesh_.corner_fans.resize(corners_.size());
    if (mode != CornerMode::labelled) return;
    Indices labels = mesh_wide_fans(source_);
    code_labels(labels, labels.size());
    set_fans(mesh_, labels, labels.size());
  }

  std::uint32_t code_uvs() {
    const std::uint32_t rows = uv_row_count(source_);
    const CornerMode mode =
        code_mode(source_.corner_uvs, source_.corner_uvs == source_.corners && rows == source_.vertex_count);
    if (mode == CornerMode::absent) return 0;
    mesh_.corner_uvs = mode == CornerMode::plain ? mesh_.corners : source_.corner_uvs;
    if (mode == CornerMode::plain) return mesh_.vertex_count;
    const std::uint32_t used = code_labels(mesh_.corner_uvs, rows);
    const std::uint32_t count = code_count(used, rows, limits::corners);
    code_numbers(mesh_.corner_uvs, used, count, source_.corner_uvs);
    return count;
  }

  Coder& coder_;
  const TraversedMesh& traversal_;
  const Mesh& source_;
  Mesh& mesh_;
  MemoryLimit memory_;
  Indices corners_;  ///< The traversal's corner for each of the mesh's.
  IntegerModel unused_;
};

}  // namespace

void encode_connectivity(RangeEncoder& coder, const Mesh& mesh, bool reordered) {
  Indices sources;
  const TraversedMesh traversal = encode_traversal(coder, mesh, sources);
  const Indices runs = traversal_runs(traversal, mesh, sources);
  const Arrangement arrangement =
      gather_indices(inverse(sources), std::span(mesh.starts).first(mesh.element_count()));
  const bool walked = !reordered || arrangement != arrange_by_run(traversal, runs) ||
                      gather_indices(mesh.corners, sources) != traversal.mesh.corners;
  Mesh rebuilt;
  ConnectivityModel(coder, traversal, mesh, rebuilt, {}).code(walked, runs, arrangement);
}

std::uint32_t decode_connectivity(RangeDecoder& coder, Mesh& mesh, MemoryLimit memory) {
  const TraversedMesh traversal = decode_traversal(coder, memory);
  const Mesh none;
  return ConnectivityModel(coder, traversal, none, mesh, memory).code(false, {}, {});
}

}  // namespace dynmesh
