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

bool has_no_vertex_order(const SequenceInfo& info) {
  return info.format == FileFormat::stl_ascii || info.format == FileFormat::stl_binary;
}

bool corners_correspond(const Mesh& original, const Mesh& decoded) {
  return !original.corners.empty() && original.starts == decoded.starts;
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
  const bool from_original = has_edges(original) || original.vertex_count != decoded.vertex_count;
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
    : original_(original),
      decoded_(decoded),
      vertex_map_(vertex_map),
      by_corners_(vertex_map.empty() &&
                  (has_no_vertex_order(original.info()) || has_no_vertex_order(decoded.info()))) {
  const SequenceInfo& a = original.info();
  const SequenceInfo& b = decoded.info();
  if (!by_corners_ || !corners_correspond(a.mesh, b.mesh))
    check_equal(a.mesh.vertex_count, b.mesh.vertex_count, "vertices");
  if (a.frame_count && b.frame_count) check_equal(*a.frame_count, *b.frame_count, "frames");
  if (!vertex_map.empty()) check_permutation(vertex_map, a.mesh.vertex_count);
}

bool FramePairs::next() {
  const std::shared_ptr<const Mesh> last_mesh = original_frame_.mesh;
  const std::shared_ptr<const Mesh> last_decoded_mesh = decoded_frame_.mesh;
  const bool more_original = original_.read(original_frame_);
  const bool more_decoded = decoded_.read(decoded_frame_);
  if (more_original != more_decoded) {
    throw Error(std::string(more_original ? "the decoded sequence" : "the original") + " ends after " +
                to_string(frames_) + " frames but " +
                (more_original ? "the original" : "the decoded sequence") + " has more");
  }
  if (!more_original) return false;
  starts_run_ = frames_ == 0 || original_frame_.mesh != last_mesh;
  has_new_mesh_ = starts_run_ || decoded_frame_.mesh != last_decoded_mesh;
  const Mesh& original = mesh_of(original_.info(), original_frame_);
  const Mesh& decoded = mesh_of(decoded_.info(), decoded_frame_);
  if (original_frame_.positions.size() != std::size_t{3} * original.vertex_count ||
      decoded_frame_.positions.size() != std::size_t{3} * decoded.vertex_count) {
    throw Error("frame " + to_string(frames_) + " does not have " + to_string(original.vertex_count) +
                " vertices");
  }
  map_vertices(original, decoded);
  ++frames_;
  return true;
}

void FramePairs::map_vertices(const Mesh& original, const Mesh& decoded) {
  const auto place = [&](std::size_t from, std::size_t to) {
    std::copy_n(&decoded_frame_.positions[3 * from], 3, &mapped_[3 * to]);
  };
  // A vertex of no face is in no STL file, and counts as exact.
  if (by_corners_ && corners_correspond(original, decoded)) {
    mapped_ = original_frame_.positions;
    for (std::size_t corner = 0; corner < original.corners.size(); ++corner)
      place(decoded.corners[corner], original.corners[corner]);
    return;
  }
  check_equal(original.vertex_count, decoded.vertex_count, "vertices in frame " + to_string(frames_));
  if (!vertex_map_.empty() && starts_run_) check_permutation(vertex_map_, original.vertex_count);
  mapped_.resize(3 * vertex_map_.size());
  for (std::size_t vertex = 0; vertex < vertex_map_.size(); ++vertex) place(vertex, vertex_map_[vertex]);
}

Mesh FramePairs::elements() const {
  return shared_elements(mesh_of(original_.info(), original_frame_), mesh_of(decoded_.info(), decoded_frame_),
                         vertex_map_);
}

}  // namespace dynmesh
