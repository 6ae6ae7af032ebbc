#include "file_formats/fans.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "file_formats/normals.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace {

constexpr float same_normal = 1.5e-4F;    // Just over the last of the four decimals that exporters print.
constexpr std::size_t search_limit = 64;  // Fans of one vertex that a corner tries; bounds a cone's tip.
constexpr int far_degrees = 20;           // Weighting by area and by angle seldom differ by more.
constexpr double far_share = 0.02;        // Slivers and folds put a few corners far off in any mesh.

class FanFinder {
 public:
  FanFinder(const MeshFile& file, std::span<const MeshFile> others) : mesh_(file.mesh), poses_{&file} {
    for (const MeshFile& other : others) {
      const bool same_faces = other.mesh.corners == mesh_.corners && other.mesh.starts == mesh_.starts;
      if (same_faces && !other.corner_normals.empty()) poses_.push_back(&other);
    }
    label_corners();
  }

  std::vector<std::uint32_t> find() const {
    std::vector<std::uint32_t> order;
    for (std::uint32_t corner = 0; corner < labels_.size(); ++corner) {
      if (labels_[corner].has_normal) order.push_back(corner);
    }
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return mesh_.corners[a] < mesh_.corners[b]; });
    std::vector<std::uint32_t> fans(mesh_.corners.size(), no_index);
    for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
      while (end < order.size() && mesh_.corners[order[end]] == mesh_.corners[order[begin]]) ++end;
      number_fans(std::span(order).subspan(begin, end - begin), fans);
    }
    return fans;
  }

 private:
  struct Label {
    bool has_normal = false;
    bool flat = false;       ///< Every corner of the polygon has the same normal.
    std::int64_t group = 0;  ///< The smoothing group. With smoothing off, each polygon has its own.
  };

  bool same_in_every_pose(std::size_t a, std::size_t b) const {
    return std::all_of(poses_.begin(), poses_.end(), [&](const MeshFile* pose) {
      const std::size_t row_a = pose->corner_normals[a];
      const std::size_t row_b = pose->corner_normals[b];
      if (row_a == row_b || row_a == no_index || row_b == no_index) return row_a == row_b;
      const float* normal = &pose->normals[3 * row_a];
      return std::equal(normal, normal + 3, &pose->normals[3 * row_b],
                        [](float x, float y) { return std::abs(x - y) <= same_normal; });
    });
  }

  void label_corners() {
    labels_.resize(mesh_.corners.size());
    std::map<std::string, std::int64_t> groups{{"off", -1}, {"0", -1}};
    std::int64_t group = 0;
    auto statement = mesh_.statements.begin();
    for (std::uint32_t element = 0; element < mesh_.element_count(); ++element) {
      for (; statement != mesh_.statements.end() && statement->element <= element; ++statement) {
        if (statement->kind != StatementKind::smoothing) continue;
        group = groups.try_emplace(statement->text, std::ssize(groups)).first->second;
      }
      if (mesh_.kinds[element] != ElementKind::polygon) continue;
      const std::size_t begin = mesh_.starts[element];
      const std::size_t end = mesh_.starts[element + 1];
      bool flat = true;
      for (std::size_t corner = begin; corner < end; ++corner)
        flat = flat && same_in_every_pose(begin, corner);
      for (std::size_t corner = begin; corner < end; ++corner) {
        labels_[corner] = {poses_[0]->corner_normals[corner] != no_index, flat,
                           group < 0 ? group - element : group};
      }
    }
  }

  /// Gives each corner the number of the first one that it `joins`, or else the next number.
  template <class Joins>
  static void cluster(std::span<const std::uint32_t> corners, std::vector<std::uint32_t>& numbers,
                      Joins joins) {
    std::vector<std::size_t> leaders;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      std::size_t fan = leaders.size() - std::min(leaders.size(), search_limit);
      while (fan < leaders.size() && !joins(leaders[fan], i)) ++fan;
      if (fan == leaders.size()) leaders.push_back(i);
      numbers[corners[i]] = static_cast<std::uint32_t>(fan);
    }
  }

  // Equal normals mean a soft edge, unless all the faces are flat. Then they are merely coplanar, and
  // the smoothing groups decide.
  void number_fans(std::span<const std::uint32_t> corners, std::vector<std::uint32_t>& fans) const {
    cluster(corners, fans,
            [&](std::size_t a, std::size_t b) { return same_in_every_pose(corners[a], corners[b]); });
    std::vector<std::uint32_t> by_normal;
    std::vector<bool> curved(corners.size());
    for (const std::uint32_t corner : corners) {
      by_normal.push_back(fans[corner]);
      if (!labels_[corner].flat) curved[fans[corner]] = true;
    }
    cluster(corners, fans, [&](std::size_t a, std::size_t b) {
      return by_normal[a] == by_normal[b] &&
             (curved[by_normal[a]] || labels_[corners[a]].group == labels_[corners[b]].group);
    });
  }

  const Mesh& mesh_;
  std::vector<const MeshFile*> poses_;
  std::vector<Label> labels_;
};

void compare_normals(MeshFile& file, const NormalLayout& layout) {
  const std::vector<float> rebuilt = rebuild_normals(file.mesh, layout, file.positions);
  const double far_cosine = std::cos(far_degrees * std::numbers::pi / 180);
  double compared = 0;
  double far = 0;
  for (std::size_t corner = 0; corner < layout.corner_normals.size(); ++corner) {
    if (layout.corner_normals[corner] == no_index) continue;
    const float* given = &file.normals[3 * std::size_t{file.corner_normals[corner]}];
    const float* ours = &rebuilt[3 * std::size_t{layout.corner_normals[corner]}];
    const double length = std::sqrt(std::inner_product(given, given + 3, given, 0.0));
    ++compared;
    if (std::inner_product(given, given + 3, ours, 0.0) < far_cosine * length) ++far;
  }
  if (far <= far_share * compared) return;
  file.warnings.add("far normals", file.name + ": normals are rebuilt from the positions, and at " +
                                       rough_number(100 * far / compared) +
                                       " % of corners they differ from " + "the file's by over " +
                                       std::to_string(far_degrees) + " degrees");
}

}  // namespace

void derive_fans(MeshFile& file, std::span<const MeshFile> others) {
  if (file.corner_normals.empty()) return;
  if (!file.vertex_normals) file.mesh.corner_fans = FanFinder(file, others).find();
  compare_normals(file, file.vertex_normals ? vertex_layout(file.mesh) : fan_layout(file.mesh));
  file.normals = {};
  file.corner_normals = {};
}

}  // namespace dynmesh
