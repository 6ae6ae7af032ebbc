// The measures that need edges, and are therefore taken for each run of frames that share their faces.
#pragma once

#include <optional>

#include "metrics/local_error.hpp"
#include "metrics/sted.hpp"

namespace dynmesh {

class RunMeters {
 public:
  explicit RunMeters(const EvaluateOptions& options);
  RunMeters(const RunMeters&) = delete;
  RunMeters& operator=(const RunMeters&) = delete;

  /// Ends the run so far. `most_frames` bounds the length of the new one, if it may fill them all.
  void begin_run(Graph graph, std::span<const double> first_original,
                 std::optional<std::uint32_t> most_frames);
  void add(std::span<const double> original, std::span<const double> decoded);
  /// Sets the STED, which is the mean over the frames of their runs' STED, and the worst local error.
  void finish(Evaluation& result);

 private:
  void end_run();

  bool wants_sted_;
  bool wants_local_;
  unsigned threads_;
  Graph graph_;
  std::optional<StedMeter> sted_;
  std::optional<LocalErrorMeter> local_;
  std::uint32_t run_start_ = 0;
  std::uint32_t frames_ = 0;
  std::optional<Sted> sted_sum_;  ///< Of the runs that have ended, each weighted by its frames.
  LocalError worst_local_;
};

}  // namespace dynmesh
