// The quick tool describes a subdivided mesh by the mesh that it came from, as many times over as it can.
// What is left, and any mesh under the thorough tool, goes to the traversal.
#include "topology/connectivity.hpp"

#include <algorithm>

#include "dynmesh/limits.hpp"
#include "topology/index_numbers.hpp"
#include "topology/subdivision_detection.hpp"
#include "topology/traversal.hpp"
#include "topology/traversed_connectivity.hpp"

namespace dynmesh {
namespace {

/// From here on the thorough tool takes tens of milliseconds, and shortcuts have enough to learn from.
constexpr std::size_t least_quick_corners = 1U << 17;
/// Fewer faces cost less to traverse than a split costs to describe.
constexpr std::size_t least_split_faces = 128;
/// One triangle that is split more often has more corners than a mesh may.
constexpr int most_splits = 13;
/// A split makes corners without reading anything, so it carries a byte for this many of them. That bounds
/// what a short stream can make a decoder allocate, about as tightly as the traversal does.
constexpr std::uint64_t corners_per_padding_byte = 1U << 17;

/// A mesh as one step of subdivision from a coarser one. A decoder fills in only the first three members.
struct Level {
  Split split;
  Mesh coarse;  ///< Has UV indices only if the finer mesh has some that are not its vertices.
  std::uint32_t coarse_uv_rows = 0;
  std::optional<Naming> vertex_naming, uv_naming;
};

std::optional<Level> find_level(const Mesh& mesh, std::uint32_t uv_rows) {
  Level level;
  if (mesh.element_count() < least_split_faces || !has_plain_fans(mesh)) return std::nullopt;
  std::optional<Split> split = find_split(mesh, level.coarse);
  if (!split) return std::nullopt;
  level.split = std::move(*split);
  auto vertices = coarsen_indices(level.coarse, level.split, mesh.corners, mesh.vertex_count);
  if (!vertices) return std::nullopt;
  level.coarse.corners = std::move(vertices->coarse.indices);
  level.coarse.vertex_count = vertices->coarse.count;
  level.vertex_naming = vertices->naming;
  if (mesh.corner_uvs.empty() || has_plain_uvs(mesh, uv_rows)) return level;
  auto uvs = coarsen_indices(level.coarse, level.split, mesh.corner_uvs, uv_rows);
  if (!uvs) return std::nullopt;
  level.coarse.corner_uvs = std::move(uvs->coarse.indices);
  level.coarse_uv_rows = uvs->coarse.count;
  level.uv_naming = uvs->naming;
  return level;
}

/// Codes the step from a level's coarse mesh to the finer one.
template <class Coder>
class LevelModel {
 public:
  /// `source` is the mesh to encode, or an empty one. Only a decoder's `mesh` ends up whole.
  LevelModel(Coder& coder, Level& level, const Mesh& source, Mesh& mesh, MemoryLimit memory)
      : coder_(coder),
        level_(level),
        source_(source),
        mesh_(mesh),
        memory_(memory),
        numbers_(coder, ConnectivityTool::quick, memory) {}

  /// Takes the source's number of UV rows, and returns the mesh's.
  std::uint32_t code(std::uint32_t uv_rows) {
    const Mesh& coarse = level_.coarse;
    const std::uint64_t corners = std::uint64_t{coarse.starts.back()} * Split::growth;
    if (corners == 0 || corners > limits::corners) throw_damaged("a subdivided mesh's size is out of range");
    // Vertices and rows that no corner uses take memory too.
    const std::uint64_t claimed = corners + coarse.vertex_count + level_.coarse_uv_rows;
    for (std::uint64_t left = claimed / corners_per_padding_byte; left > 0; --left) coder_.bits(8, 0);
    memory_.check(connectivity_bytes(corners, corners / 3, 0), "the mesh");
    code_split(level_.split);
    split_elements(coarse, level_.split, mesh_);
    mesh_.vertex_count = code_indices(coarse.corners, coarse.vertex_count, level_.vertex_naming,
                                      source_.corners, source_.vertex_count, limits::vertices, mesh_.corners);
    if (coder_.bits(1, !source_.corner_fans.empty())) mesh_.corner_fans.resize(mesh_.corners.size());
    if (!coarse.corner_uvs.empty()) {
      return code_indices(coarse.corner_uvs, level_.coarse_uv_rows, level_.uv_naming, source_.corner_uvs,
                          uv_rows, limits::corners, mesh_.corner_uvs);
    }
    if (!coder_.bits(1, !source_.corner_uvs.empty())) return 0;
    mesh_.corner_uvs = mesh_.corners;
    return mesh_.vertex_count;
  }

 private:
  /// There is a pattern for each size that the parents have, in order of first use.
  void code_split(Split& split) {
    split.into_quads = coder_.bits(1, split.into_quads);
    std::array<bool, most_parent_size + 1> coded{};
    for (std::size_t parent = 0; parent < level_.coarse.element_count(); ++parent) {
      const std::size_t size = level_.coarse.element(parent).size();
      if (size < 3 || size > (split.into_quads ? most_parent_size : 3))
        throw_damaged("an element cannot be subdivided");
      if (std::exchange(coded[size], true)) continue;
      split.patterns[size].resize(size * Split::growth);
      for (std::uint8_t& slot : split.patterns[size]) slot = coder_.uniform(split.slot_count(size), slot);
    }
  }

  void code_naming(Naming& naming) {
    naming.edge_order = static_cast<EdgeOrder>(
        coder_.uniform(edge_order_count, static_cast<std::uint32_t>(naming.edge_order)));
    std::array<Naming::Block, 3> blocks = Naming().blocks;
    std::uint32_t rank = 0;
    for (auto tried = blocks; tried != naming.blocks; ++rank)
      std::next_permutation(tried.begin(), tried.end());
    for (rank = coder_.uniform(6, rank); rank > 0; --rank)
      std::next_permutation(blocks.begin(), blocks.end());
    naming.blocks = blocks;
  }

  /// Sets `fine` to the children's vertices or UV rows, and returns their count, which is at most `most`.
  std::uint32_t code_indices(std::span<const std::uint32_t> coarse, std::uint32_t coarse_count,
                             const std::optional<Naming>& found, std::span<const std::uint32_t> wanted,
                             std::uint32_t count, std::uint32_t most, std::vector<std::uint32_t>& fine) {
    Naming naming = found.value_or(Naming());
    const bool named = coder_.bits(1, found.has_value());
    if (named) code_naming(naming);
    if (named && !Coder::reading) return count;
    Indexing split = split_indices(level_.coarse, coarse, coarse_count, level_.split, naming);
    fine = std::move(split.indices);
    if (named) {
      if (split.count > most) throw_damaged("there are too many vertices or UVs");
      memory_.check(split.count * bytes_per_numbered_row, "the mesh");
      return split.count;
    }
    count = numbers_.code_count(number_by_first_use(fine, split.count, false).size(), count, most);
    numbers_.code(mesh_, fine, count, wanted);
    return count;
  }

  Coder& coder_;
  Level& level_;
  const Mesh& source_;
  Mesh& mesh_;
  MemoryLimit memory_;
  IndexNumbers<Coder> numbers_;
};

void encode_levels(RangeEncoder& coder, const Mesh& mesh, std::uint32_t uv_rows, bool reordered) {
  std::optional<Level> level = reordered ? std::nullopt : find_level(mesh, uv_rows);
  coder.bits(1, level.has_value());
  if (!level) return encode_traversed(coder, mesh, uv_rows, reordered, ConnectivityTool::quick);
  encode_levels(coder, level->coarse, level->coarse_uv_rows, false);
  Mesh rebuilt;
  LevelModel(coder, *level, mesh, rebuilt, {}).code(uv_rows);
}

std::uint32_t decode_levels(RangeDecoder& coder, Mesh& mesh, MemoryLimit memory, int splits) {
  if (!coder.bits(1)) return decode_traversed(coder, mesh, ConnectivityTool::quick, memory);
  if (splits == most_splits) throw_damaged("a mesh is subdivided too often");
  Level level;
  level.coarse_uv_rows = decode_levels(coder, level.coarse, memory, splits + 1);
  const Mesh none;
  return LevelModel(coder, level, none, mesh, memory).code(0);
}

}  // namespace

ConnectivityTool choose_connectivity_tool(const Mesh& mesh) {
  const bool quick = mesh.corners.size() >= least_quick_corners || find_level(mesh, uv_row_count(mesh));
  return quick ? ConnectivityTool::quick : ConnectivityTool::thorough;
}

void encode_connectivity(RangeEncoder& coder, const Mesh& mesh, bool reordered, ConnectivityTool tool,
                         ConnectivityStatistics* statistics) {
  if (tool == ConnectivityTool::quick) return encode_levels(coder, mesh, uv_row_count(mesh), reordered);
  encode_traversed(coder, mesh, uv_row_count(mesh), reordered, tool, statistics);
}

std::uint32_t decode_connectivity(RangeDecoder& coder, Mesh& mesh, MemoryLimit memory, ConnectivityTool tool,
                                  ConnectivityStatistics* statistics) {
  if (tool == ConnectivityTool::quick) return decode_levels(coder, mesh, memory, 0);
  return decode_traversed(coder, mesh, tool, memory, statistics);
}

}  // namespace dynmesh
