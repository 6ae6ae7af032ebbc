#include "report/snapshots.hpp"

#include <cmath>

#include "metrics/distances.hpp"

namespace dynmesh::report {
namespace {

using points::Point;

// The page must stay under 25 MB. In base 64, vectors take at most 20.6 MB and the mesh 2 MB; the
// frames' names and figures, escaped, take at most 2.2 MB.
constexpr std::size_t most_vector_bytes = 15'400'000;
constexpr std::size_t most_snapshots = 1000;
constexpr std::size_t most_name_bytes = 255;
constexpr std::size_t bytes_per_vertex = 6 * sizeof(std::uint16_t);

/// With an allowance for the text around them.
constexpr std::size_t element_bytes(std::size_t triangles, std::size_t lines) {
  return sizeof(std::uint16_t) * (3 * triangles + 2 * lines) + 100;
}

template <class VectorOf>
PackedVectors pack(const std::vector<std::uint32_t>& vertices, const VectorOf& vector_of) {
  if (vertices.empty()) return {};
  points::Box box(vector_of(vertices.front()));
  for (const std::uint32_t vertex : vertices) box.include(vector_of(vertex));
  PackedVectors packed{box.low, points::minus(box.high, box.low), {}};
  for (double& step : packed.step) step /= 0xFFFF;
  packed.values.reserve(3 * vertices.size());
  for (const std::uint32_t vertex : vertices) {
    const Point offset = points::minus(vector_of(vertex), box.low);
    for (int axis = 0; axis < 3; ++axis) {
      const double step = packed.step[axis];
      packed.values.push_back(step > 0 ? static_cast<std::uint16_t>(std::lround(offset[axis] / step)) : 0);
    }
  }
  return packed;
}

}  // namespace

SnapshotSampler::SnapshotSampler(MeshMaker make_mesh, std::optional<std::uint32_t> frame_count,
                                 unsigned threads)
    : make_mesh_(std::move(make_mesh)), frame_count_(frame_count), threads_(threads) {}

void SnapshotSampler::add(std::uint32_t index, const Frame& original, std::span<const double> decoded) {
  if (original.mesh != run_) {
    run_ = original.mesh;
    mesh_ = nullptr;
    faces_change_ = index > 0;
  }
  const Distances distances = measure_frame(original.positions, decoded, threads_);
  const bool due = index % stride_ == 0;
  const bool worst = distances.squared_worst > squared_worst_;
  if (!due && !worst) return;

  Snapshot snapshot = take(index, original, decoded);
  snapshot.error = distances.error();
  snapshot.worst_vertex = distances.worst_vertex;
  if (!decoded.empty()) snapshot.worst_position = points::at(original.positions, distances.worst_vertex);
  if (index == 0) {
    const std::size_t frame_bytes = bytes_per_vertex * std::max<std::size_t>(mesh_->vertices.size(), 1);
    // One place is held for the worst frame.
    capacity_ = std::min(most_snapshots, most_vector_bytes / frame_bytes - 1);
    if (frame_count_ > capacity_) stride_ = (*frame_count_ - 1) / capacity_ + 1;
  }
  if (worst) {
    worst_ = snapshot;
    squared_worst_ = distances.squared_worst;
  }
  if (due) kept_.push_back(std::move(snapshot));
  while (is_overfull()) {
    stride_ *= 2;
    std::erase_if(kept_, [&](const Snapshot& kept) { return kept.index % stride_ != 0; });
  }
}

Snapshot SnapshotSampler::take(std::uint32_t index, const Frame& original, std::span<const double> decoded) {
  if (!mesh_) mesh_ = std::make_shared<const PreviewMesh>(make_mesh_(original));
  const auto position = [&](std::uint32_t vertex) { return points::at(original.positions, vertex); };
  const auto error = [&](std::uint32_t vertex) {
    return points::minus(points::at(decoded, vertex), position(vertex));
  };
  Snapshot snapshot;
  snapshot.index = index;
  snapshot.name = original.name.substr(0, most_name_bytes);
  snapshot.mesh = mesh_;
  snapshot.positions = pack(mesh_->vertices, position);
  snapshot.errors = pack(mesh_->vertices, error);
  return snapshot;
}

bool SnapshotSampler::is_overfull() const {
  if (!faces_change_) return kept_.size() > capacity_;
  // Every mesh but the first takes room from the vectors. The worst frame may be as large as any, with its
  // own.
  std::size_t bytes =
      bytes_per_vertex * most_preview_vertices + element_bytes(most_preview_elements, most_preview_elements);
  for (std::size_t i = 0; i < kept_.size(); ++i) {
    const PreviewMesh& mesh = *kept_[i].mesh;
    bytes += bytes_per_vertex * mesh.vertices.size();
    if (i > 0 && kept_[i].mesh != kept_[i - 1].mesh)
      bytes += element_bytes(mesh.triangles.size(), mesh.lines.size());
  }
  return kept_.size() > most_snapshots || bytes > most_vector_bytes;
}

std::vector<Snapshot> SnapshotSampler::finish() {
  if (worst_.index % stride_ != 0) {
    const auto place = kept_.begin() + worst_.index / stride_ + 1;
    kept_.insert(place, std::move(worst_));
  }
  return std::move(kept_);
}

}  // namespace dynmesh::report
