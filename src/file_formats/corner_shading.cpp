#include "file_formats/corner_shading.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace dynmesh {

bool same_normal(const float* a, const float* b) {
  constexpr float tolerance = 1.5e-4F;  // Just over the last of the four decimals that exporters print.
  return std::equal(a, a + 3, b, [](float x, float y) { return std::abs(x - y) <= tolerance; });
}

CornerShading::CornerShading(const MeshFile& file, std::span<const MeshFile> others)
    : mesh_(file.mesh), poses_{&file} {
  for (const MeshFile& other : others) {
    if (!other.corner_normals.empty() && has_same_elements(other, file)) poses_.push_back(&other);
  }
  label_corners();
}

bool CornerShading::same_normal(std::size_t a, std::size_t b) const {
  return std::all_of(poses_.begin(), poses_.end(), [&](const MeshFile* pose) {
    const std::size_t row_a = pose->corner_normals[a];
    const std::size_t row_b = pose->corner_normals[b];
    if (row_a == row_b || row_a == no_index || row_b == no_index) return row_a == row_b;
    return dynmesh::same_normal(&pose->normals[3 * row_a], &pose->normals[3 * row_b]);
  });
}

bool CornerShading::same_position(std::size_t a, std::size_t b) const {
  return std::all_of(poses_.begin(), poses_.end(), [&](const MeshFile* pose) {
    const double* position = &pose->positions[3 * std::size_t{mesh_.corners[a]}];
    return std::equal(position, position + 3, &pose->positions[3 * std::size_t{mesh_.corners[b]}]);
  });
}

void CornerShading::label_corners() {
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
    for (std::size_t corner = begin; corner < end; ++corner) flat = flat && same_normal(begin, corner);
    for (std::size_t corner = begin; corner < end; ++corner) {
      labels_[corner] = {poses_[0]->corner_normals[corner] != no_index, flat,
                         group < 0 ? group - element : group};
    }
  }
}

}  // namespace dynmesh
