// Predicts the rows of one batch, component by component. All values are in units of the base step.
#pragma once

#include <memory>

#include "base/matrix.hpp"
#include "spatial/loop_settings.hpp"
#include "spatial/network.hpp"
#include "spatial/schedule.hpp"

namespace dynmesh {

/// Bounds every value, so that no stream can make an infinity.
inline constexpr float largest_feature = 1e9F;

using LaneValues = std::array<float, batch_size>;

struct alignas(64) Forecast {
  static constexpr float least_log_scale = -8;
  static constexpr float most_log_scale = 26;

  LaneValues value;
  LaneValues step;
  LaneValues log_scale;  ///< Of the expected magnitude of the residual, in steps.
  LaneValues unrefined;  ///< The value before the network refined it, for training.
};

/// The network's inputs, followed by the opinions that it weighs.
using Evidence = std::array<LaneValues, Network::inputs + Network::opinions>;

/// What is coded, and how.
struct Loop {
  const Schedule& schedule;
  LoopSettings settings;
  /// Leading components that both sides have already. They are not coded, but they train the predictors.
  std::size_t known = 0;
  /// Empty, or per row a class c that multiplies its step by 2^(c * class_octaves).
  std::span<const std::uint8_t> classes = {};
  float class_octaves = -0.5F;
};

/// A "path" is one history of the batch's rows. Coding follows path 0; the trellis search keeps more.
class BatchPredictor {
 public:
  virtual ~BatchPredictor() = default;

  /// Reads the batch's neighbours.
  virtual void load(std::size_t batch) = 0;
  /// Puts path 0 just after the known components.
  virtual void restart() = 0;
  virtual void predict(std::size_t path, std::size_t component, Forecast& forecast) = 0;
  /// What the last `predict` showed the network, for training.
  virtual Evidence evidence() const = 0;
  /// The component's value is now the forecast plus `residual` steps.
  virtual void update(std::size_t path, std::size_t component, const LaneValues& residual) = 0;
  /// Between `predict` and `update`: `path` becomes `second` in lanes where `choice` is 1, else `first`.
  virtual void branch(std::size_t path, std::size_t first, std::size_t second, const LaneValues& choice,
                      std::size_t component) = 0;
  /// Writes path 0's rows into the matrix and learns from them.
  virtual void finish() = 0;
  /// How path 0's forecast now depends on each neighbour's value.
  virtual void linear_weights(std::span<Weights> weights) const = 0;
};

/// Uses the best instruction set of this processor. The arguments must outlive the predictor.
std::unique_ptr<BatchPredictor> make_batch_predictor(const Loop& loop, Matrix<float>& values,
                                                     Network& network, std::size_t paths);

}  // namespace dynmesh
