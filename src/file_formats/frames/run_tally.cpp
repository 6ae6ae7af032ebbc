#include "file_formats/frames/run_tally.hpp"

#include <algorithm>

namespace dynmesh {
namespace {

constexpr std::size_t most_stretches = 64;    // With more runs than this, the faces change by design.
constexpr std::size_t frames_per_stray = 20;  // Fewer would call the frames of a short keyframed run stray.

std::string counts_of(const Mesh& mesh) {
  return std::to_string(mesh.vertex_count) + " vertices and " + std::to_string(mesh.element_count()) +
         " faces";
}

}  // namespace

void RunTally::add(const std::string& name, const FileRun& run, bool starts_run, const FileRun& usual) {
  ++frames_;
  const MeshFile& base = run.base();
  same_vertex_count_ = same_vertex_count_ && base.mesh.vertex_count == usual.base().mesh.vertex_count;
  if (starts_run && same_vertex_count_ && first_difference_.empty() && !has_same_elements(base, usual.base()))
    first_difference_ = describe_other_faces(base, usual.base());
  if (stretches_.size() > most_stretches) return;
  if (starts_run) stretches_.push_back({name, counts_of(base.mesh), &run == &usual});
  ++stretches_.back().frames;
}

void RunTally::warn(Warnings& warnings) const {
  if (stretches_.size() < 2 || warn_of_strays(warnings)) return;
  if (same_vertex_count_ && !first_difference_.empty())
    warnings.add("runs", "every frame keeps its own faces, which makes a larger file: " + first_difference_);
}

bool RunTally::warn_of_strays(Warnings& warnings) const {
  if (stretches_.size() > most_stretches) return false;
  const Stretch& longest =
      *std::max_element(stretches_.begin(), stretches_.end(),
                        [](const Stretch& a, const Stretch& b) { return a.frames < b.frames; });
  const Stretch* first = nullptr;
  std::size_t strays = 0;
  for (const Stretch& stretch : stretches_) {
    if (&stretch == &longest || (stretch.usual && longest.usual)) continue;
    if (first == nullptr) first = &stretch;
    strays += stretch.frames;
  }
  if (first == nullptr || frames_ < 3 || strays > std::max<std::size_t>(1, frames_ / frames_per_stray))
    return false;
  const std::string difference = first->counts == longest.counts
                                     ? "other faces, UV seams or attributes than the other frames"
                                     : first->counts + ", where the other frames have " + longest.counts;
  const std::string more = strays > 1 ? " (and " + std::to_string(strays - 1) + " more are stray)" : "";
  warnings.add("runs", first->first_name + " is a stray frame: it has " + difference + more +
                           "; it is kept as it is, so check that it belongs and is complete");
  return true;
}

}  // namespace dynmesh
