// Sends what a signal's prediction leaves through the stages that positions use: partition, fit and search.
#pragma once

#include "encode/attributes/signal_source.hpp"
#include "encode/search/search.hpp"

namespace dynmesh {

class ResidualSearch {
 public:
  /// Searches for an RMS error of `rms` units. `signal` has its columns, and `points` are those of its rows.
  ResidualSearch(const SignalSource& source, const Signal& signal, PositionWindow& window,
                 std::shared_ptr<const Points> points, double rms, const EncodeSettings& settings,
                 const MemoryPlan& memory);
  ResidualSearch(const ResidualSearch&) = delete;
  ResidualSearch& operator=(const ResidualSearch&) = delete;
  ~ResidualSearch() = default;

  /// About what the decoded features will take, in bytes. The rest of the class may be used after `code`.
  double feature_bytes() const { return search_.regions[0].feature_bytes(); }
  void code() {
    search_.regions[0].code_others([](double) {});
  }
  /// Searches for an RMS error that is `usage` times smaller.
  void search_again(double usage) { search_.regions[0].search_again(usage); }

  struct Model {
    Predictor predictor;
    Bytes body;
  };

  /// Gives `signal` the best model so far, if one has been found.
  std::optional<Model> apply(Signal& signal) const;

 private:
  Mesh rows_;  ///< It has a vertex for each row, and nothing else.
  EncodeSettings settings_;
  MemoryPlan memory_;
  FrameStore store_;
  ProgressMeter progress_{{}};
  History history_;
  Segment segment_;
  Search search_;
};

}  // namespace dynmesh
