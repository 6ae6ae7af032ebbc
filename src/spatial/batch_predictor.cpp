#include "spatial/batch_predictor.hpp"

#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spatial/batch_predictor.cpp"
#include <hwy/foreach_target.h>

#include "spatial/least_squares-inl.hpp"
#include "spatial/neighbourhood-inl.hpp"
#include "spatial/network-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

// These constants are part of the format, and the network was trained with them.
/// The prior variance of the filter's weight on the RBF prediction.
constexpr float rbf_prior = 0.05F;
/// The filter's observation noise is the squared step and the squared expected residual, times these.
constexpr float step_noise = 0.05F;
constexpr float residual_noise = 0.45F;
/// The leading components always teach the filter, since all later ones use what it learns.
constexpr std::size_t always_learnt = 12;
/// A taper makes a step finer by at most this many octaves.
constexpr float most_taper = 2.5F;

HWY_INLINE float attenuation(std::uint8_t code) { return rough_exp2(-0.5F * static_cast<float>(code)); }

struct Path {
  /// What `predict` leaves for `update`, and running means of this row's residuals.
  struct Recent {
    Lanes estimate, value, step, scale;
    Lanes last, fast, slow, around, surprise, rbf_miss, by_rbf;
  } recent;
  Lanes rbf_weights[most_neighbours];
  LeastSquares filter;
  Lanes distances[most_inputs * (most_inputs - 1) / 2];
};

class Predictor final : public BatchPredictor {
 public:
  Predictor(const Loop& loop, Matrix<float>& values, Network& network, std::size_t paths)
      : near_(loop, values),
        loop_(loop),
        tools_(loop.tools),
        network_(network),
        components_(values.columns()),
        width_(tools_.width),
        inputs_(width_ + tools_.rbf),
        paths_(paths),

        typical_(values.stride()) {}

  void load(std::size_t batch) override {
    batch_ = batch;
    near_.read(batch);
    const float ring_prior = attenuation(tools_.ring_prior);
    const float outer_prior = attenuation(tools_.outer_prior);
    for (std::size_t k = 0; k < width_; ++k) {
      priors_[k] = if_less(splat(0), near_.in_ring[k], splat(ring_prior), near_.present[k] * outer_prior);
    }
    priors_[width_] = splat(rbf_prior);
  }

  void restart() override {
    Path& path = paths_[0];
    Path::Recent& recent = path.recent;
    recent.last = recent.fast = recent.slow = recent.around = near_.get(0, Neighbourhood::ring_magnitude);
    recent.rbf_miss = recent.last;
    recent.surprise = splat(0);
    for (std::size_t k = 0; k < width_; ++k) path.rbf_weights[k] = near_.first_guess[k];
    if (tools_.filter) path.filter.reset(priors_, inputs_);
    for (std::size_t i = 0; tools_.rbf && i < below_diagonal(width_ + 1, 0); ++i)
      path.distances[i] = splat(0);
    for (std::size_t component = 0; component < loop_.known; ++component) {
      forecast(path, component, at_);
      const Lanes value = near_.get(component, Neighbourhood::own_value);
      near_.set(component, Neighbourhood::own_residual, value - recent.value);
      absorb(path, component, value);
    }
  }

  void predict(std::size_t index, std::size_t component, Forecast& result) override {
    Path& path = paths_[index];
    const Lanes log_scale = forecast(path, component, at_);
    result.evidence = reinterpret_cast<const LaneValues*>(&at_);
    store(path.recent.estimate, result.unrefined.data());
    store(path.recent.value, result.value.data());
    store(path.recent.step, result.step.data());
    store(log_scale, result.log_scale.data());
  }

  void update(std::size_t index, std::size_t component, const LaneValues& steps) override {
    Path& path = paths_[index];
    const Lanes residual = HWY_NAMESPACE::load(steps.data());
    const Lanes change = residual * path.recent.step;
    const Lanes value = clamp(path.recent.value + change, -largest_feature, largest_feature);
    if (index == 0) {
      near_.set(component, Neighbourhood::own_value, value);
      near_.set(component, Neighbourhood::own_residual, change);
      if ((component + batch_) % 8 == 0) record_gradient(path.recent, residual);
    }
    absorb(path, component, value);
  }

  void branch(std::size_t index, std::size_t first, std::size_t second, const LaneValues& choice,
              std::size_t component) override {
    const Lanes which = HWY_NAMESPACE::load(choice.data());
    Path& to = paths_[index];
    const Path& a = paths_[first];
    const Path& b = paths_[second];
    pick(which, &a.recent.estimate, &b.recent.estimate, sizeof to.recent / sizeof(Lanes),
         &to.recent.estimate);
    if (tools_.rbf) pick(which, a.rbf_weights, b.rbf_weights, width_, to.rbf_weights);
    if (tools_.rbf && component < rbf_components) {
      pick(which, a.distances, b.distances, below_diagonal(width_ + 1, 0), to.distances);
    }
    if (!tools_.filter) return;
    pick(which, a.filter.weights, b.filter.weights, inputs_, to.filter.weights);
    pick(which, a.filter.diagonal, b.filter.diagonal, inputs_, to.filter.diagonal);
    pick(which, a.filter.projected, b.filter.projected, inputs_, to.filter.projected);
    pick(which, a.filter.upper, b.filter.upper, below_diagonal(inputs_, 0), to.filter.upper);
  }

  void finish() override {
    near_.write();
    const auto slots = loop_.schedule.batch(batch_);
    const auto rows = static_cast<float>(slots.size());
    const float share = batch_ < 8 ? 0.75F : rows / (rows + 32);
    for (std::size_t first = 0; first < components_; first += batch_size) {
      Lanes sum = splat(0);
      for (const Slot& slot : slots) sum += abs(HWY_NAMESPACE::load(near_.residuals()[slot.row] + first));
      const Lanes before = HWY_NAMESPACE::load(&typical_[first]);
      store(before + (sum * (1 / rows) - before) * share, &typical_[first]);
    }
    adapt(network_, gradient_);
  }

  void linear_weights(std::span<Weights> weights) const override {
    const Path& path = paths_[0];
    const Lanes trust = tools_.rbf && tools_.filter ? path.filter.weights[width_] + 1 : splat(1);
    Lanes totals[most_neighbours];
    Lanes rest = splat(1);
    for (std::size_t k = 0; k < width_; ++k) {
      totals[k] = tools_.filter ? path.filter.weights[k] : splat(0);
      if (tools_.rbf) totals[k] += trust * path.rbf_weights[k];
      if (!loop_.schedule.outer_residuals) rest -= totals[k];
    }
    for (std::size_t k = 0; k < width_; ++k) {
      LaneValues lanes;
      store(totals[k] + rest * near_.first_guess[k], lanes.data());
      for (std::size_t lane = 0; lane < weights.size(); ++lane) weights[lane][k] = lanes[lane];
    }
  }

 private:
  static HWY_INLINE void pick(const Lanes& which, const Lanes* a, const Lanes* b, std::size_t count,
                              Lanes* to) {
    for (std::size_t i = 0; i < count; ++i) to[i] = if_less(splat(0), which, b[i], a[i]);
  }

  /// Where nearly every residual is zero the filter has little to learn, and learning is half the work.
  HWY_INLINE bool learns_from(std::size_t component) const {
    return tools_.filter &&
           (component < always_learnt || typical_[component] >= attenuation(tools_.least_lesson));
  }

  HWY_INLINE Lanes step_of(std::size_t component) const {
    const float along = component <= loop_.known ? 0
                                                 : static_cast<float>(component - loop_.known) /
                                                       static_cast<float>(components_ - loop_.known);
    const float first = tools_.first_taper;
    const float taper = (first + (static_cast<float>(tools_.last_taper) - first) * along) / 64;
    return exp2(
        clamp(splat(0) - near_.log_precision - clamp(near_.log_mass * taper, 0, most_taper), -16, 16));
  }

  /// Fills `path.recent` and returns the log scale.
  HWY_NOINLINE Lanes forecast(Path& path, std::size_t component, Activations& at) {
    Path::Recent& recent = path.recent;
    const Lanes* const values = near_.neighbours(component);
    const Lanes guess = dot(near_.first_guess, values, width_);
    Lanes offsets[most_inputs];
    Lanes spread = splat(0);
    const Lanes* const relative = loop_.schedule.outer_residuals ? near_.in_ring : near_.present;
    for (std::size_t k = 0; k < width_; ++k) offsets[k] = values[k] - guess * relative[k];
    for (std::size_t k = 0; k < 3; ++k) spread += abs(offsets[k]);
    const Lanes by_rbf = offsets[width_] = tools_.rbf ? dot(path.rbf_weights, offsets, width_) : splat(0);
    Lanes offset = by_rbf;
    Lanes doubt = splat(0);
    if (tools_.filter) {
      offset += dot(path.filter.weights, offsets, inputs_);
      if (learns_from(component)) doubt = sqrt(path.filter.variance(offsets, inputs_));
    }

    recent.by_rbf = guess + by_rbf;
    recent.estimate = recent.value = clamp(guess + offset, -largest_feature, largest_feature);
    recent.step = step_of(component);

    const Lanes ring = near_.get(component, Neighbourhood::ring_magnitude);
    const Lanes outer = near_.get(component, Neighbourhood::outer_magnitude);
    const std::size_t next = HWY_MIN(component + 1, components_ - 1);
    const Lanes magnitudes[] = {
        doubt,
        ring,
        outer,
        (near_.get(next, Neighbourhood::ring_magnitude) + near_.get(next, Neighbourhood::outer_magnitude)) *
            0.5F,
        splat(typical_[component]),
        recent.last,
        recent.fast,
        recent.slow,
        recent.around,
        spread * 0.03F,
        abs(tools_.filter ? offset - by_rbf : by_rbf * 0.25F),
        recent.rbf_miss,
        abs(offset),
        abs(recent.estimate) * 0.1F,
    };
    // Magnitudes enter relative to their common level, which keeps the inputs small and uncorrelated.
    const Lanes floor = recent.step * 0.03F;  // Stands for what rounds to zero.
    const Lanes usual = (ring + outer) * 0.125F + (recent.fast + recent.slow) * 0.375F + floor;
    const Lanes level = log2_ratio(usual, recent.step, 0.25F);
    DYNMESH_UNROLL
    for (std::size_t i = 0; i < 14; ++i)
      at.inputs[i] = log2_ratio(magnitudes[i] + floor, usual, i < 12 ? 0.5F : 0.25F);
    at.inputs[14] = recent.surprise;
    at.inputs[15] = splat(2 / static_cast<float>(component + 2));
    at.inputs[16] = clamp(near_.log_mass, 0, 8) * 0.25F;
    at.inputs[17] = near_.ring_share * 8 + -1.5F;
    at.inputs[18] = level;
    at.inputs[19] = splat(1);
    if (network_.units > 0) {
      // An opinion far beyond the usual error is noise, so each is softly limited to that.
      const Lanes reach = (usual + recent.step * 0.5F) * 3;
      const Lanes opinions[Network::opinions] = {by_rbf - offset, splat(0) - offset,
                                                 splat(0) - recent.estimate,
                                                 near_.get(component, Neighbourhood::ring_residual)};
      for (std::size_t i = 0; i < Network::opinions; ++i)
        at.opinions[i] = opinions[i] * reach / (reach + abs(opinions[i]));
    }
    evaluate(network_, at);
    const Lanes log_scale =
        clamp(at.outputs[0] + level * 4, Forecast::least_log_scale, Forecast::most_log_scale);
    recent.scale = exp2(log_scale);
    if (network_.units == 0) return log_scale;

    for (std::size_t i = 0; i < Network::opinions; ++i) recent.value += at.outputs[1 + i] * at.opinions[i];
    return log_scale;
  }

  /// The slope of the log likelihood, in forms that stay bounded for outliers.
  HWY_INLINE void record_gradient(const Path::Recent& recent, const Lanes& residual) {
    const Lanes weight = near_.active / (recent.scale + 0.5F);
    const Lanes pull = clamp((abs(residual) - recent.scale) * weight, -1, 4);
    for (std::size_t i = 0; i < Network::inputs; ++i) gradient_[i] += pull * at_.inputs[i];
  }

  HWY_NOINLINE void absorb(Path& path, std::size_t component, const Lanes& value) {
    Path::Recent& recent = path.recent;
    const Lanes miss = abs(value - recent.value);
    const Lanes expected = recent.scale * recent.step;
    const float mean = 1 / static_cast<float>(component + 1);
    const Lanes around = (near_.get(component, Neighbourhood::ring_magnitude) +
                          near_.get(component, Neighbourhood::outer_magnitude)) *
                         0.5F;
    recent.last = miss;
    recent.fast += (miss - recent.fast) * HWY_MAX(mean, 0.35F);
    recent.slow += (miss - recent.slow) * HWY_MAX(mean, 0.12F);
    recent.around += (around - recent.around) * HWY_MAX(mean, 0.2F);
    recent.rbf_miss += (abs(value - recent.by_rbf) - recent.rbf_miss) * HWY_MAX(mean, 0.2F);
    const Lanes surprise = clamp((miss - expected) / (expected + recent.step * 0.3F), -1, 4);
    recent.surprise += (surprise * 2 - recent.surprise) * 0.1F;
    if (learns_from(component)) {
      const Lanes noise = recent.step * recent.step * step_noise + expected * expected * residual_noise;
      path.filter.learn(value - recent.estimate, noise, priors_, attenuation(tools_.drift), inputs_);
    }
    if (tools_.rbf && component < rbf_components && component + 1 < components_) {
      Lanes coordinates[most_inputs];
      for (std::size_t k = 0; k < width_; ++k) coordinates[k] = near_.neighbours(component)[k];
      coordinates[width_] = value;
      add_distances(coordinates, width_ + 1, path.distances);
      if (rbf_is_due(component + 1) && component + 1 >= loop_.known / 2) {
        solve_rbf(path.distances, near_.present, width_, 16 * attenuation(tools_.nugget),
                  attenuation(tools_.bend), path.rbf_weights);
      }
    }
  }

  Neighbourhood near_;
  Lanes priors_[most_inputs];
  Activations at_ = {};
  Lanes gradient_[Network::inputs] = {};
  const Loop& loop_;
  const LoopTools tools_;
  Network& network_;
  const std::size_t components_;
  const std::size_t width_;
  const std::size_t inputs_;
  std::vector<Path> paths_;
  std::vector<float> typical_;  ///< Per component, the mean residual of recent batches.
  std::size_t batch_ = 0;
};

BatchPredictor* new_predictor(const Loop& loop, Matrix<float>& values, Network& network, std::size_t paths) {
  return new Predictor(loop, values, network, paths);
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dynmesh {

std::unique_ptr<BatchPredictor> make_batch_predictor(const Loop& loop, Matrix<float>& values,
                                                     Network& network, std::size_t paths) {
  return std::unique_ptr<BatchPredictor>(DYNMESH_KERNEL(new_predictor)(loop, values, network, paths));
}

}  // namespace dynmesh
#endif
