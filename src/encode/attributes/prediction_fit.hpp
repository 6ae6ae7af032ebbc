// Chooses the terms that predict a signal from the decoded positions, by least squares with backward
// elimination.
#pragma once

#include "encode/attributes/signal_source.hpp"

namespace dynmesh {

struct PredictionFit {
  std::vector<SignalColumn> columns;  ///< With their terms.
  // Mean squares on a sample, in squared units and added over the columns.
  double variance = 0;
  double left = 0;
  bool uses_steps = false;  ///< The signal follows the motion, as a velocity does.
};

/// `columns` are the source's, with their units.
PredictionFit fit_prediction(const SignalSource& source, std::vector<SignalColumn> columns,
                             PositionWindow& window);

}  // namespace dynmesh
