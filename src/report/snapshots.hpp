// The frames that the report shows, gathered in bounded memory while they stream past.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/metrics.hpp"
#include "metrics/points.hpp"

namespace dynmesh::report {

/// Vectors in 16 bits an axis: vector i is origin + step * values[i].
struct PackedVectors {
  points::Point origin{};
  points::Point step{};
  std::vector<std::uint16_t> values;
};

struct Snapshot {
  std::uint32_t index = 0;
  std::string name;
  PackedVectors positions;  ///< Of the original.
  /// Decoded minus original. It has a scale of its own, since it is often below the positions' step.
  PackedVectors errors;
  // Over every vertex, shown or not.
  FrameError error;
  std::uint32_t worst_vertex = 0;
  points::Point worst_position{};
};

/// Keeps evenly spaced frames, and the one with the largest error.
class SnapshotSampler {
 public:
  /// Of each frame it keeps only `vertices`. Without a `frame_count` it may fill only half its room.
  SnapshotSampler(std::vector<std::uint32_t> vertices, std::optional<std::uint32_t> frame_count,
                  unsigned threads);

  /// Takes frames 0, 1, 2 and so on.
  void add(std::uint32_t index, const Frame& original, std::span<const double> decoded);
  std::uint32_t stride() const { return stride_; }
  /// In frame order.
  std::vector<Snapshot> finish();

 private:
  std::vector<std::uint32_t> vertices_;
  unsigned threads_;
  std::uint32_t capacity_;
  std::uint32_t stride_ = 1;
  std::vector<Snapshot> kept_;
  Snapshot worst_;
  double squared_worst_ = 0;
};

}  // namespace dynmesh::report
