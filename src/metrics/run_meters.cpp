#include "metrics/run_meters.hpp"

namespace dynmesh {

RunMeters::RunMeters(const EvaluateOptions& options)
    : wants_sted_(options.sted), wants_local_(options.local), threads_(options.threads) {}

void RunMeters::begin_run(Graph graph, std::span<const double> first_original,
                          std::optional<std::uint32_t> most_frames) {
  end_run();
  graph_ = std::move(graph);
  if (wants_sted_ && graph_.edge_count() > 0) sted_.emplace(graph_, first_original, threads_);
  if (wants_local_) local_.emplace(graph_, most_frames, threads_);
}

void RunMeters::add(std::span<const double> original, std::span<const double> decoded) {
  if (sted_) sted_->add(original, decoded);
  if (local_) local_->add(original, decoded);
  ++frames_;
}

void RunMeters::end_run() {
  if (sted_) {
    const Sted run = sted_->result();
    const Sted sum = sted_sum_.value_or(Sted());
    const double weight = frames_ - run_start_;
    sted_sum_ = Sted{sum.total + weight * run.total, sum.spatial + weight * run.spatial,
                     sum.temporal + weight * run.temporal};
  }
  if (const LocalError run = local_ ? local_->result() : LocalError(); run.share > worst_local_.share)
    worst_local_ = {run.share, run.vertex, run_start_ + run.frame};
  sted_.reset();
  local_.reset();
  run_start_ = frames_;
}

void RunMeters::finish(Evaluation& result) {
  // Weighting an only run would round its last bit.
  if (sted_ && run_start_ == 0) {
    result.sted = sted_->result();
    sted_.reset();
  }
  end_run();
  if (const auto& sum = sted_sum_)
    result.sted = Sted{sum->total / frames_, sum->spatial / frames_, sum->temporal / frames_};
  if (wants_local_) result.worst_local = worst_local_;
}

}  // namespace dynmesh
