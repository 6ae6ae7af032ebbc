// The forms in which eval gives its result.
#pragma once

#include <cstdint>
#include <optional>
#include <ostream>
#include <set>
#include <string>

#include "cli/run_count.hpp"
#include "cli/text.hpp"
#include "dynmesh/metrics.hpp"

namespace dynmesh::cli {

enum class Metric { kg, sted, rms, max_error };

struct EvalResult {
  Evaluation evaluation;
  RunCount compared;
  std::uint32_t first_frame = 0;  ///< The original's number for the first frame that was compared.
  std::optional<double> bpfv;     ///< If a side is a .dmc.

  /// Throws Error for a STED that could not be measured.
  double value(Metric metric) const;
};

std::string label(Metric metric);

/// A bare number for one metric, and otherwise a table: of everything, if `metrics` is empty.
std::string eval_text(const EvalResult& result, const std::set<Metric>& metrics);
Json eval_json(const EvalResult& result);
void write_frame_csv(const EvalResult& result, std::ostream& output);

}  // namespace dynmesh::cli
