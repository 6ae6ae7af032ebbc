#include "metrics/pairing.hpp"

#include <algorithm>
#include <string>

#include "dynmesh/error.hpp"

namespace dynmesh {
namespace {

using std::to_string;

bool has_edges(const Mesh& mesh) {
  return std::any_of(mesh.kinds.begin(), mesh.kinds.end(),
                     [](ElementKind kind) { return kind != ElementKind::points; });
}

void check_equal(std::uint32_t original, std::uint32_t decoded, const std::string& what) {
  if (original == decoded) return;
  throw Error("the original has " + to_string(original) + " " + what + " but the decoded sequence has " +
              to_string(decoded));
}

void check_permutation(std::span<const std::uint32_t> map, std::uint32_t vertices) {
  if (map.size() != vertices) {
    throw Error("the vertex map has " + to_string(map.size()) + " entries for " + to_string(vertices) +
                " vertices");
  }
  std::vector<bool> seen(vertices);
  for (std::size_t entry = 0; entry < map.size(); ++entry) {
    const std::uint32_t vertex = map[entry];
    if (vertex >= vertices || seen[vertex]) {
      throw Error("the vertex map sends decoded vertex " + to_string(entry) + " to " + to_string(vertex) +
                  (vertex < vertices ? ", which it has used already"
                                     : ", but the last vertex is " + to_string(vertices - 1)));
    }
    seen[vertex] = true;
  }
}

}  // namespace

Mesh shared_elements(const Mesh& original, const Mesh& decoded, std::span<const std::uint32_t> vertex_map) {
  const bool from_original = has_edges(original);
  const Mesh& source = from_original ? original : decoded;
  Mesh mesh;
  mesh.vertex_count = source.vertex_count;
  mesh.kinds = source.kinds;
  mesh.starts = source.starts;
  mesh.corners = source.corners;
  if (!from_original && !vertex_map.empty()) {
    for (std::uint32_t& corner : mesh.corners) corner = vertex_map[corner];
  }
  return mesh;
}

FramePairs::FramePairs(FrameSource& original, FrameSource& decoded, std::span<const std::uint32_t> vertex_map)
    : original_(original), decoded_(decoded), vertex_map_(vertex_map) {
  const SequenceInfo& a = original.info();
  const SequenceInfo& b = decoded.info();
  check_equal(a.mesh.vertex_count, b.mesh.vertex_count, "vertices");
  if (a.frame_count && b.frame_count) check_equal(*a.frame_count, *b.frame_count, "frames");
  if (!vertex_map.empty()) check_permutation(vertex_map, a.mesh.vertex_count);
}

bool FramePairs::next() {
  const bool more_original = original_.read(original_frame_);
  const bool more_decoded = decoded_.read(decoded_frame_);
  if (more_original != more_decoded) {
    throw Error(std::string(more_original ? "the decoded sequence" : "the original") + " ends after " +
                to_string(frames_) + " frames but " +
                (more_original ? "the original" : "the decoded sequence") + " has more");
  }
  if (!more_original) return false;
  const std::size_t size = std::size_t{3} * original_.info().mesh.vertex_count;
  if (original_frame_.positions.size() != size || decoded_frame_.positions.size() != size) {
    throw Error("frame " + to_string(frames_) + " does not have " + to_string(size / 3) + " vertices");
  }
  mapped_.resize(3 * vertex_map_.size());
  for (std::size_t vertex = 0; vertex < vertex_map_.size(); ++vertex) {
    std::copy_n(&decoded_frame_.positions[3 * vertex], 3, &mapped_[std::size_t{3} * vertex_map_[vertex]]);
  }
  ++frames_;
  return true;
}

}  // namespace dynmesh
