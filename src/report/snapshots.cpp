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

SnapshotSampler::SnapshotSampler(std::vector<std::uint32_t> vertices,
                                 std::optional<std::uint32_t> frame_count, unsigned threads)
    : vertices_(std::move(vertices)), threads_(threads) {
  const std::size_t frame_bytes = bytes_per_vertex * std::max<std::size_t>(vertices_.size(), 1);
  // One place is held for the worst frame.
  capacity_ = std::min(most_snapshots, most_vector_bytes / frame_bytes - 1);
  if (frame_count > capacity_) stride_ = (*frame_count - 1) / capacity_ + 1;
}

void SnapshotSampler::add(std::uint32_t index, const Frame& original, std::span<const double> decoded) {
  if (index % stride_ == 0 && kept_.size() == capacity_) {
    stride_ *= 2;
    std::erase_if(kept_, [&](const Snapshot& snapshot) { return snapshot.index % stride_ != 0; });
  }
  const Distances distances = measure_frame(original.positions, decoded, threads_);
  const bool due = index % stride_ == 0;
  const bool worst = distances.squared_worst > squared_worst_;
  if (!due && !worst) return;

  const auto position = [&](std::uint32_t vertex) { return points::at(original.positions, vertex); };
  const auto error = [&](std::uint32_t vertex) {
    return points::minus(points::at(decoded, vertex), position(vertex));
  };
  Snapshot snapshot{.index = index,
                    .name = original.name.substr(0, most_name_bytes),
                    .positions = pack(vertices_, position),
                    .errors = pack(vertices_, error),
                    .error = distances.error(),
                    .worst_vertex = distances.worst_vertex,
                    .worst_position = decoded.empty() ? Point{} : position(distances.worst_vertex)};
  if (worst) {
    worst_ = snapshot;
    squared_worst_ = distances.squared_worst;
  }
  if (due) kept_.push_back(std::move(snapshot));
}

std::vector<Snapshot> SnapshotSampler::finish() {
  if (worst_.index % stride_ != 0) {
    const auto place = kept_.begin() + worst_.index / stride_ + 1;
    kept_.insert(place, std::move(worst_));
  }
  return std::move(kept_);
}

}  // namespace dynmesh::report
