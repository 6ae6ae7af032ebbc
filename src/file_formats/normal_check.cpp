#include "file_formats/normal_check.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "file_formats/corner_shading.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace {

constexpr int far_degrees = 20;     // Weighting by area and by angle seldom differ by more.
constexpr double far_share = 0.02;  // Slivers and folds put a few corners far off in any mesh.
constexpr int crease_degrees =
    10;  // A third of the usual angle of auto smooth; a flatter crease hardly shows.
constexpr std::size_t most_compared = 8;  // Normals of one place that are compared in pairs.

constexpr const char* far_topic = "far normals";
constexpr const char* crease_topic = "creases";

double cosine_of(int degrees) { return std::cos(degrees * std::numbers::pi / 180); }

double dot(const float* a, const float* b) { return std::inner_product(a, a + 3, b, 0.0); }

/// Whether the angle between two vectors has a cosine below `cosine`. It is false if either is 0.
bool is_wider(const float* a, const float* b, double cosine) {
  return dot(a, b) < cosine * std::sqrt(dot(a, a) * dot(b, b));
}

}  // namespace

/// The two normals of each corner in one frame.
struct NormalCheck::Normals {
  const MeshFile& file;
  const NormalLayout& layout;
  std::vector<float> rows;

  bool has_given(std::size_t corner) const { return file.corner_normals[corner] != no_index; }
  const float* given(std::size_t corner) const {
    return &file.normals[3 * std::size_t{file.corner_normals[corner]}];
  }
  const float* rebuilt(std::size_t corner) const {
    return &rows[3 * std::size_t{layout.corner_normals[corner]}];
  }
};

NormalCheck::NormalCheck(const MeshFile& base)
    : mesh_(base.mesh),
      layout_(base.vertex_normals ? vertex_layout(mesh_) : fan_layout(mesh_)),
      leaders_(mesh_.corners.size(), no_index) {
  const std::vector<std::uint32_t> seams = seam_leaders(mesh_);
  std::vector<std::vector<std::uint32_t>> fan_leaders(mesh_.vertex_count);
  std::vector<std::uint32_t> distinct;
  for (std::uint32_t corner = 0; corner < layout_.corner_normals.size(); ++corner) {
    if (layout_.corner_normals[corner] == no_index) continue;
    const std::size_t fan = base.vertex_normals ? 0 : mesh_.corner_fans[corner];
    std::vector<std::uint32_t>& known = fan_leaders[seams[mesh_.corners[corner]]];
    if (known.size() <= fan) known.resize(fan + 1, no_index);
    if (known[fan] == no_index) distinct.push_back(known[fan] = corner);
    leaders_[corner] = known[fan];
  }
  const auto place = [&](std::uint32_t corner) { return position_of(base.positions, mesh_.corners[corner]); };
  std::stable_sort(distinct.begin(), distinct.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return place(a) < place(b); });
  for (std::size_t begin = 0, end = 0; begin < distinct.size(); begin = end) {
    while (end < distinct.size() && place(distinct[end]) == place(distinct[begin])) ++end;
    if (end - begin > 1)
      creases_.emplace_back(&distinct[begin], &distinct[begin] + std::min(end - begin, most_compared));
  }
}

bool NormalCheck::is_wanted(const Warnings& warnings) {
  return warnings.wants(far_topic) || warnings.wants(crease_topic);
}

void NormalCheck::compare(MeshFile& file) const {
  const Normals normals{file, layout_, rebuild_normals(mesh_, layout_, file.positions)};
  warn_if_far(file, normals);
  const std::optional<std::uint32_t> lost = find_lost_crease(normals);
  const std::optional<std::uint32_t> corner = lost ? lost : find_added_crease(file, normals);
  if (!corner) return;
  file.warnings.add(
      crease_topic,
      file.name + ": normals are rebuilt with the same hard edges in every frame, so an edge at vertex " +
          std::to_string(mesh_.corners[*corner]) + " (counted from 0) that is " +
          (lost ? "hard here comes back soft" : "soft here comes back hard"));
}

void NormalCheck::warn_if_far(MeshFile& file, const Normals& normals) const {
  const double cosine = cosine_of(far_degrees);
  double compared = 0;
  double far = 0;
  for (std::size_t corner = 0; corner < leaders_.size(); ++corner) {
    if (leaders_[corner] == no_index || !normals.has_given(corner)) continue;
    ++compared;
    if (is_wider(normals.given(corner), normals.rebuilt(corner), cosine)) ++far;
  }
  if (far <= far_share * compared) return;
  file.warnings.add(far_topic, file.name + ": normals are rebuilt from the positions, and at " +
                                   rough_number(100 * far / compared) + " % of corners they differ from " +
                                   "the file's by over " + std::to_string(far_degrees) +
                                   " degrees; --normals store keeps those of OBJ and PLY frames");
}

std::optional<std::uint32_t> NormalCheck::find_lost_crease(const Normals& normals) const {
  const double cosine = cosine_of(crease_degrees);
  for (std::uint32_t corner = 0; corner < leaders_.size(); ++corner) {
    const std::uint32_t leader = leaders_[corner];
    if (leader == no_index || !normals.has_given(corner) || !normals.has_given(leader)) continue;
    if (normals.given(corner) == normals.given(leader)) continue;
    if (is_wider(normals.given(corner), normals.given(leader), cosine)) return corner;
  }
  return std::nullopt;
}

std::optional<std::uint32_t> NormalCheck::find_added_crease(const MeshFile& file,
                                                            const Normals& normals) const {
  const double cosine = cosine_of(crease_degrees);
  const auto is_soft = [&](std::uint32_t a, std::uint32_t b) {
    return normals.has_given(a) && normals.has_given(b) && same_normal(normals.given(a), normals.given(b)) &&
           dot(normals.given(a), normals.given(a)) > 0 &&
           position_of(file.positions, mesh_.corners[a]) == position_of(file.positions, mesh_.corners[b]);
  };
  for (const std::vector<std::uint32_t>& corners : creases_) {
    for (std::size_t i = 1; i < corners.size(); ++i) {
      for (const std::uint32_t other : std::span(corners).first(i)) {
        if (is_soft(corners[i], other) &&
            is_wider(normals.rebuilt(corners[i]), normals.rebuilt(other), cosine))
          return corners[i];
      }
    }
  }
  return std::nullopt;
}

}  // namespace dynmesh
