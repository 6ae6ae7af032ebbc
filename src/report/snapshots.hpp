// The frames that the report shows, gathered in bounded memory while they stream past.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/metrics.hpp"
#include "metrics/points.hpp"
#include "report/preview_mesh.hpp"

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
  std::shared_ptr<const PreviewMesh> mesh;  ///< The frames of one run share it.
  PackedVectors positions;                  ///< Of the original.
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
  /// Gives what to draw for a frame. It is asked once for each run of which a frame is kept.
  using MeshMaker = std::function<PreviewMesh(const Frame&)>;

  /// Without a `frame_count`, or where the faces change, it may fill only half its room.
  SnapshotSampler(MeshMaker make_mesh, std::optional<std::uint32_t> frame_count, unsigned threads);

  /// Takes frames 0, 1, 2 and so on.
  void add(std::uint32_t index, const Frame& original, std::span<const double> decoded);
  std::uint32_t stride() const { return stride_; }
  /// In frame order.
  std::vector<Snapshot> finish();

 private:
  Snapshot take(std::uint32_t index, const Frame& original, std::span<const double> decoded);
  bool is_overfull() const;

  MeshMaker make_mesh_;
  std::optional<std::uint32_t> frame_count_;
  unsigned threads_;
  std::shared_ptr<const Mesh> run_;          ///< `Frame::mesh` of the last frame.
  std::shared_ptr<const PreviewMesh> mesh_;  ///< For that run, once it is needed.
  bool faces_change_ = false;
  std::size_t capacity_ = 0;  ///< How many frames fit if all have the first one's mesh.
  std::uint32_t stride_ = 1;
  std::vector<Snapshot> kept_;
  Snapshot worst_;
  double squared_worst_ = 0;
};

}  // namespace dynmesh::report
