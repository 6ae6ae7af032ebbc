// Codes one attribute of one segment with an error: a prediction from the decoded positions, a temporal model
// of what that leaves, and corrections.
#pragma once

#include "encode/attributes/signal_measure.hpp"
#include "encode/memory_plan.hpp"

namespace dynmesh {

struct SignalTask {
  const SignalSource& source;
  AttributeRule rule;
  PositionWindow& window;
  std::shared_ptr<const Points> points;  ///< Of the positions; null if they are lossless.
  const EncodeSettings& settings;
  const MemoryPlan& memory;
  double most_feature_bytes;
};

struct CodedSignal {
  Bytes body;  ///< A `SignalBody`. It is empty if the rule was not met.
  SignalErrors errors;
  double feature_bytes = 0;  ///< The search stops if this is above the task's most.
};

CodedSignal encode_signal(const SignalTask& task);

}  // namespace dynmesh
