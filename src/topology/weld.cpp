// Which vertices coincide. The coder walks along the mesh's borders: once a vertex has joined a vertex on
// another border, its successor most likely joins that one's predecessor.
//
// FROZEN: format 1 fixes the candidates and their contexts.
#include <algorithm>
#include <array>
#include <utility>

#include "exact/invariants.hpp"
#include "exact/tool.hpp"
#include "topology/connectivity.hpp"
#include "topology/renumber.hpp"
#include "topology/sides.hpp"
#include "topology/step_model.hpp"
#include "topology/traversal.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Bounds the work at a point where very many vertices coincide.
constexpr int most_members_tried = 8;
/// The first corner of a triangle in a soup is nearly always among this many recent points.
constexpr std::size_t most_recent_tried = 6;

/// For each vertex, the ends of the first polygon sides from and to it that no other runs against.
struct Borders {
  std::vector<std::uint32_t> after, before;
};

Borders find_borders(const Mesh& mesh) {
  const SideIndex index(mesh);
  Borders borders;
  borders.after.assign(mesh.vertex_count, no_index);
  borders.before = borders.after;
  for_each_side(mesh, [&](std::uint32_t /*element*/, std::uint32_t corner, std::uint32_t next) {
    const std::uint32_t from = mesh.corners[corner];
    const std::uint32_t to = mesh.corners[next];
    if (index.contains(to, from)) return;
    if (borders.after[from] == no_index) borders.after[from] = to;
    if (borders.before[to] == no_index) borders.before[to] = from;
  });
  return borders;
}

/// Groups vertices into points, which are numbered as they first appear.
class WeldModel {
 public:
  explicit WeldModel(const Mesh& mesh)
      : borders_(find_borders(mesh)), points_(mesh.vertex_count, no_index), earlier_member_(points_) {}

  /// `representative` is empty when decoding. Returns the point of each vertex.
  template <class Coder>
  std::vector<std::uint32_t> code(Coder& coder, std::span<const std::uint32_t> representative) {
    std::vector<std::uint32_t> point_of(representative.size(), no_index);
    for (std::uint32_t seed = 0; seed < points_.size(); ++seed) {
      for (std::uint32_t vertex = seed; vertex != no_index && points_[vertex] == no_index;
           vertex = borders_.after[vertex]) {
        const std::uint32_t point =
            code_point(coder, vertex, Coder::reading ? 0 : point_of[representative[vertex]]);
        join(vertex, point);
        if constexpr (!Coder::reading) point_of[representative[vertex]] = points_[vertex];
      }
    }
    return std::move(points_);
  }

 private:
  enum Source : std::uint8_t { behind, ahead, recent };

  struct Candidate {
    std::uint32_t point;
    Source source;
  };

  std::uint32_t point_at(std::uint32_t vertex) const {
    return vertex == no_index ? no_index : points_[vertex];
  }

  void offer(std::uint32_t point, Source source) {
    const auto same = [&](const Candidate& candidate) { return candidate.point == point; };
    if (point != no_index && std::none_of(candidates_.begin(), candidates_.end(), same)) {
      candidates_.push_back({point, source});
    }
  }

  /// Offers the points that `inward` leads to from the members of `point`, unless `outward` does too, in
  /// which case that seam is closed.
  void offer_open_ends(std::uint32_t point, const std::vector<std::uint32_t>& inward,
                       const std::vector<std::uint32_t>& outward, Source source) {
    if (point == no_index) return;
    std::array<std::uint32_t, most_members_tried> ends{};
    std::array<std::uint32_t, most_members_tried> closed{};
    int count = 0;
    for (std::uint32_t member = latest_member_[point]; member != no_index && count < most_members_tried;
         member = earlier_member_[member]) {
      ends[count] = point_at(inward[member]);
      closed[count++] = point_at(outward[member]);
    }
    // The latest member is the neighbour itself as a rule, and a border seldom folds back on itself.
    for (int i = 1; i <= count; ++i) {
      const std::uint32_t end = ends[i % count];
      if (std::count(closed.begin(), closed.begin() + count, end) == 0) offer(end, source);
    }
  }

  /// `wanted` and the result are `no_index` for a new point.
  template <class Coder>
  std::uint32_t code_point(Coder& coder, std::uint32_t vertex, std::uint32_t wanted) {
    const std::uint32_t before = point_at(borders_.before[vertex]);
    const std::uint32_t after = point_at(borders_.after[vertex]);
    const int place = borders_.after[vertex] == no_index ? 0
                      : before == no_index               ? 1
                      : after == no_index                ? 2
                                                         : 3;
    const bool joins = coder.bit(joins_[place][history_ & 7], wanted != no_index);
    history_ = history_ << 1 | joins;
    if (!joins) return no_index;
    candidates_.clear();
    offer_open_ends(before, borders_.before, borders_.after, behind);
    offer_open_ends(after, borders_.after, borders_.before, ahead);
    for (const std::uint32_t point : recent_) offer(point, recent);
    std::array<int, 3> ranks{};
    for (const auto& [point, source] : candidates_) {
      if (point == before || point == after) continue;
      const int rank = std::min(ranks[source]++, 5);
      if (coder.bit(hits_[place][source][rank][last_choice_], point == wanted)) {
        last_choice_ = source == recent ? 2 : rank > 0;
        return point;
      }
    }
    last_choice_ = 3;
    return last_jump_ = jumps_.code(coder, wanted, last_jump_, latest_member_.size(), "a welded vertex");
  }

  void join(std::uint32_t vertex, std::uint32_t point) {
    if (point == no_index) {
      point = latest_member_.size();
      latest_member_.push_back(no_index);
    }
    points_[vertex] = point;
    earlier_member_[vertex] = std::exchange(latest_member_[point], vertex);
    std::erase(recent_, point);
    recent_.insert(recent_.begin(), point);
    if (recent_.size() > most_recent_tried) recent_.pop_back();
  }

  Borders borders_;
  std::vector<std::uint32_t> points_, earlier_member_, latest_member_, recent_;
  std::vector<Candidate> candidates_;
  std::uint32_t history_ = 0, last_choice_ = 0, last_jump_ = 0;
  BitModel joins_[4][8];
  BitModel hits_[4][3][6][4];
  StepModel jumps_;
};

/// With `soup` the stream is the connectivity of the welded mesh.
enum Tool : std::uint8_t { seams, soup };

/// Whether every vertex is the corner of exactly one element.
bool is_soup(const Mesh& mesh) {
  std::vector<std::uint32_t> corners = mesh.corners;
  return corners.size() == mesh.vertex_count &&
         number_by_first_use(corners, mesh.vertex_count, false).size() == mesh.vertex_count;
}

void encode_soup(RangeEncoder& coder, const Mesh& mesh, std::span<const std::uint32_t> representative) {
  Mesh welded;
  welded.kinds = mesh.kinds;
  welded.starts = mesh.starts;
  welded.corners = gather_indices(representative, mesh.corners);
  welded.vertex_count = number_by_first_use(welded.corners, mesh.vertex_count, false).size();
  encode_connectivity(coder, welded, false);
}

std::vector<std::uint32_t> decode_soup(RangeDecoder& coder, const Mesh& mesh) {
  Mesh welded;
  decode_connectivity(coder, welded, {mesh.corners.size() * connectivity_bytes_per_corner});
  if (!is_soup(mesh) || welded.starts != mesh.starts || welded.vertex_count > mesh.vertex_count) {
    throw_damaged("the weld is of another mesh");
  }
  return gather_indices(welded.corners, inverse(mesh.corners));
}

}  // namespace

Bytes encode_weld(const Mesh& mesh, std::span<const std::uint32_t> representative) {
  check_mesh(mesh);
  if (representative.size() != mesh.vertex_count)
    throw Error("the weld does not have one entry for each vertex");
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    const std::uint32_t lowest = representative[vertex];
    if (lowest > vertex || representative[lowest] != lowest) {
      throw Error("a vertex is not welded to the lowest of its group");
    }
  }
  RangeEncoder coder;
  const Tool tool = is_soup(mesh) ? soup : seams;
  if (tool == soup) {
    encode_soup(coder, mesh, representative);
  } else {
    WeldModel(mesh).code(coder, representative);
  }
  ByteWriter writer;
  code_tool(writer, "weld", tool, soup);
  writer.rest(coder.finish());
  return writer.finish();
}

std::vector<std::uint32_t> decode_weld(const Mesh& mesh, ByteSpan bytes) {
  ByteReader reader(bytes);
  const unsigned tool = code_tool(reader, "weld", 0, soup);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  if (tool == seams) coder.expect(mesh.vertex_count, "the weld");
  std::vector<std::uint32_t> representative =
      tool == soup ? decode_soup(coder, mesh) : WeldModel(mesh).code(coder, {});
  std::vector<std::uint32_t> lowest(mesh.vertex_count, no_index);
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    std::uint32_t& first = lowest[representative[vertex]];
    representative[vertex] = first = std::min(first, vertex);
  }
  return representative;
}

}  // namespace dynmesh
