#pragma once

#include <optional>
#include <ostream>
#include <string>

#include "dynmesh/archive.hpp"
#include "dynmesh/metrics.hpp"

namespace dynmesh {

struct ReportOptions {
  std::string original_name;
  std::string decoded_name;
  std::optional<ArchiveInfo> archive;  ///< Adds where the bytes went.
};

/// Evaluates as `evaluate` does, and writes one HTML page that works offline. The page stays under
/// 25 MB by sampling, and says when it did.
Evaluation write_report(FrameSource& original, FrameSource& decoded, const EvaluateOptions& evaluation,
                        const ReportOptions& report, std::ostream& html);

}  // namespace dynmesh
