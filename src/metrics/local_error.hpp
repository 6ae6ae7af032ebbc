// Finds the vertex whose error is largest for its own spacing.
#pragma once

#include "dynmesh/metrics.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh {

class LocalErrorMeter {
 public:
  /// `graph` must outlive it. `frames` is how many will be added, if that is known; fewer may come.
  LocalErrorMeter(const Graph& graph, std::optional<std::uint32_t> frames, unsigned threads);

  void add(std::span<const double> original, std::span<const double> decoded);
  LocalError result() const;

 private:
  SpacingMeter spacing_;
  std::vector<std::size_t> spaced_frames_;  ///< Empty if the length is not known.
  std::vector<double> largest_;             ///< Per vertex, its largest squared error,
  std::vector<std::uint32_t> when_;         ///< and the frame of that.
  std::vector<double> first_;               ///< Kept until a frame has been spaced, in case none is.
  std::uint32_t frames_ = 0;
  unsigned threads_;
};

}  // namespace dynmesh
