#include "spatial/batch_predictor.hpp"

#include "base/build_features.hpp"
#include "base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spatial/batch_predictor.cpp"
#include <hwy/foreach_target.h>

#include "spatial/least_squares-inl.hpp"
#include "spatial/neighbourhood-inl.hpp"
#include "spatial/network-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

// Every number in this file is FROZEN, and the network was trained with them.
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

/// The places of the network's inputs. Magnitudes come first: sizes of residuals, then two of predictions.
struct Input {
  static constexpr std::size_t residual_magnitudes = 12;
  static constexpr std::size_t magnitudes = 14;
  enum : std::size_t { surprise = magnitudes, earliness, mass, ring_share, level, bias, count };
};
static_assert(Input::count == Network::inputs);

/// The places in `Path::recent`.
struct Recent {
  enum : std::size_t {
    // What `predict` leaves for `update`.
    estimate,  ///< The prediction before the network refines it.
    value,
    by_rbf,
    step,
    scale,  ///< The expected magnitude of the residual, in steps.
    // The magnitude of this row's last residual, and running means of its earlier ones.
    last,
    fast,
    slow,
    around,    ///< A running mean of the neighbours' residuals.
    surprise,  ///< How far this row's residuals have been above what was expected.
    rbf_miss,
    count
  };
};

struct Path {
  Lanes recent[Recent::count];
  Lanes rbf_weights[most_neighbours];
  LeastSquares filter;
  Lanes distances[most_inputs * (most_inputs - 1) / 2];
};

class LanePredictor final : public BatchPredictor {
 public:
  LanePredictor(const Loop& loop, Matrix<float>& values, Network& network, std::size_t paths)
      : near_(loop, values),
        loop_(loop),
        settings_(loop.settings),
        network_(network),
        components_(values.columns()),
        width_(settings_.width),
        inputs_(width_ + settings_.rbf),
        paths_(paths),

        typical_(values.stride()) {}

  void load(std::size_t batch) override {
    batch_ = batch;
    near_.read(batch);
    const float ring_prior = attenuation(settings_.ring_prior);
    const float outer_prior = attenuation(settings_.outer_prior);
    for (std::size_t k = 0; k < width_; ++k) {
      priors_[k] = if_less(splat(0), near_.in_ring[k], splat(ring_prior), near_.present[k] * outer_prior);
    }
    priors_[width_] = splat(rbf_prior);
  }

  void restart() override {
    Path& path = paths_[0];
    Lanes* const recent = path.recent;
    recent[Recent::last] = recent[Recent::fast] = recent[Recent::slow] = recent[Recent::around] =
        near_.get(0, Neighbourhood::ring_magnitude);
    recent[Recent::rbf_miss] = recent[Recent::last];
    recent[Recent::surprise] = splat(0);
    for (std::size_t k = 0; k < width_; ++k) path.rbf_weights[k] = near_.first_guess[k];
    if (settings_.filter) path.filter.reset(priors_, inputs_);
    for (std::size_t i = 0; settings_.rbf && i < below_diagonal(width_ + 1, 0); ++i)
      path.distances[i] = splat(0);
    for (std::size_t component = 0; component < loop_.known; ++component) {
      forecast(path, component, at_);
      const Lanes value = near_.get(component, Neighbourhood::own_value);
      near_.set(component, Neighbourhood::own_residual, value - recent[Recent::value]);
      absorb(path, component, value);
    }
  }

  void predict(std::size_t index, std::size_t component, Forecast& result) override {
    Path& path = paths_[index];
    const Lanes log_scale = forecast(path, component, at_);
    store(path.recent[Recent::estimate], result.unrefined.data());
    store(path.recent[Recent::value], result.value.data());
    store(path.recent[Recent::step], result.step.data());
    store(log_scale, result.log_scale.data());
  }

  Evidence evidence() const override {
    Evidence result;
    for (std::size_t i = 0; i < Network::inputs; ++i) store(at_.inputs[i], result[i].data());
    for (std::size_t i = 0; i < Network::opinions; ++i)
      store(at_.opinions[i], result[Network::inputs + i].data());
    return result;
  }

  void update(std::size_t index, std::size_t component, const LaneValues& steps) override {
    Path& path = paths_[index];
    const Lanes residual = HWY_NAMESPACE::load(steps.data());
    const Lanes change = residual * path.recent[Recent::step];
    const Lanes value = clamp(path.recent[Recent::value] + change, -largest_feature, largest_feature);
    if (index == 0) {
      near_.set(component, Neighbourhood::own_value, value);
      near_.set(component, Neighbourhood::own_residual, change);
      if ((component + batch_) % 8 == 0) record_gradient(path.recent, residual);
    }
    absorb(path, component, value);
  }

  void branch(std::size_t index, std::size_t first, std::size_t second, const LaneValues& choice,
              std::size_t component) override {
    if constexpr (!has_encoder) return;
    const Lanes which = HWY_NAMESPACE::load(choice.data());
    Path& to = paths_[index];
    const Path& a = paths_[first];
    const Path& b = paths_[second];
    pick(which, a.recent, b.recent, Recent::count, to.recent);
    if (settings_.rbf) pick(which, a.rbf_weights, b.rbf_weights, width_, to.rbf_weights);
    if (settings_.rbf && component < rbf_components) {
      pick(which, a.distances, b.distances, below_diagonal(width_ + 1, 0), to.distances);
    }
    if (!settings_.filter) return;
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
    if constexpr (!has_encoder) return;
    const Path& path = paths_[0];
    const Lanes trust = settings_.rbf && settings_.filter ? path.filter.weights[width_] + 1 : splat(1);
    Lanes totals[most_neighbours];
    Lanes rest = splat(1);
    for (std::size_t k = 0; k < width_; ++k) {
      totals[k] = settings_.filter ? path.filter.weights[k] : splat(0);
      if (settings_.rbf) totals[k] += trust * path.rbf_weights[k];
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
    return settings_.filter &&
           (component < always_learnt || typical_[component] >= attenuation(settings_.update_threshold));
  }

  HWY_INLINE Lanes step_of(std::size_t component) const {
    const float along = component <= loop_.known ? 0
                                                 : static_cast<float>(component - loop_.known) /
                                                       static_cast<float>(components_ - loop_.known);
    const float first = settings_.first_taper;
    const float taper = (first + (static_cast<float>(settings_.last_taper) - first) * along) / 64;
    return exp2(
        clamp(splat(0) - near_.log_precision - clamp(near_.log_mass * taper, 0, most_taper), -16, 16));
  }

  /// Fills `path.recent` and returns the log scale.
  HWY_NOINLINE Lanes forecast(Path& path, std::size_t component, Activations& at) {
    Lanes* const recent = path.recent;
    const Lanes* const values = near_.neighbours(component);
    const Lanes guess = dot(near_.first_guess, values, width_);
    Lanes offsets[most_inputs];
    Lanes spread = splat(0);
    const Lanes* const relative = loop_.schedule.outer_residuals ? near_.in_ring : near_.present;
    for (std::size_t k = 0; k < width_; ++k) offsets[k] = values[k] - guess * relative[k];
    for (std::size_t k = 0; k < 3; ++k) spread += abs(offsets[k]);
    const Lanes by_rbf = offsets[width_] = settings_.rbf ? dot(path.rbf_weights, offsets, width_) : splat(0);
    Lanes offset = by_rbf;
    Lanes doubt = splat(0);
    if (settings_.filter) {
      offset += dot(path.filter.weights, offsets, inputs_);
      if (learns_from(component)) doubt = sqrt(path.filter.variance(offsets, inputs_));
    }

    recent[Recent::by_rbf] = guess + by_rbf;
    recent[Recent::estimate] = recent[Recent::value] =
        clamp(guess + offset, -largest_feature, largest_feature);
    recent[Recent::step] = step_of(component);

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
        recent[Recent::last],
        recent[Recent::fast],
        recent[Recent::slow],
        recent[Recent::around],
        spread * 0.03F,
        abs(settings_.filter ? offset - by_rbf : by_rbf * 0.25F),
        recent[Recent::rbf_miss],
        abs(offset),
        abs(recent[Recent::estimate]) * 0.1F,
    };
    static_assert(std::size(magnitudes) == Input::magnitudes);
    // Magnitudes enter relative to their common level, which keeps the inputs small and uncorrelated.
    const Lanes floor = recent[Recent::step] * 0.03F;  // Stands for what rounds to zero.
    const Lanes usual =
        (ring + outer) * 0.125F + (recent[Recent::fast] + recent[Recent::slow]) * 0.375F + floor;
    const Lanes level = log2_ratio(usual, recent[Recent::step], 0.25F);
    DYNMESH_UNROLL
    for (std::size_t i = 0; i < Input::magnitudes; ++i)
      at.inputs[i] = log2_ratio(magnitudes[i] + floor, usual, i < Input::residual_magnitudes ? 0.5F : 0.25F);
    at.inputs[Input::surprise] = recent[Recent::surprise];
    at.inputs[Input::earliness] = splat(2 / static_cast<float>(component + 2));
    at.inputs[Input::mass] = clamp(near_.log_mass, 0, 8) * 0.25F;
    at.inputs[Input::ring_share] = near_.ring_share * 8 + -1.5F;
    at.inputs[Input::level] = level;
    at.inputs[Input::bias] = splat(1);
    if (network_.units > 0) {
      // An opinion far beyond the usual error is noise, so each is softly limited to that.
      const Lanes reach = (usual + recent[Recent::step] * 0.5F) * 3;
      const Lanes opinions[Network::opinions] = {by_rbf - offset, splat(0) - offset,
                                                 splat(0) - recent[Recent::estimate],
                                                 near_.get(component, Neighbourhood::ring_residual)};
      for (std::size_t i = 0; i < Network::opinions; ++i)
        at.opinions[i] = opinions[i] * reach / (reach + abs(opinions[i]));
    }
    evaluate(network_, at);
    const Lanes log_scale =
        clamp(at.outputs[0] + level * 4, Forecast::least_log_scale, Forecast::most_log_scale);
    recent[Recent::scale] = exp2(log_scale);
    if (network_.units == 0) return log_scale;

    for (std::size_t i = 0; i < Network::opinions; ++i)
      recent[Recent::value] += at.outputs[1 + i] * at.opinions[i];
    return log_scale;
  }

  /// The slope of the log likelihood, in forms that stay bounded for outliers.
  HWY_INLINE void record_gradient(const Lanes* recent, const Lanes& residual) {
    const Lanes weight = near_.active / (recent[Recent::scale] + 0.5F);
    const Lanes pull = clamp((abs(residual) - recent[Recent::scale]) * weight, -1, 4);
    for (std::size_t i = 0; i < Network::inputs; ++i) gradient_[i] += pull * at_.inputs[i];
  }

  HWY_NOINLINE void absorb(Path& path, std::size_t component, const Lanes& value) {
    Lanes* const recent = path.recent;
    const Lanes miss = abs(value - recent[Recent::value]);
    const Lanes expected = recent[Recent::scale] * recent[Recent::step];
    const float mean = 1 / static_cast<float>(component + 1);
    const Lanes around = (near_.get(component, Neighbourhood::ring_magnitude) +
                          near_.get(component, Neighbourhood::outer_magnitude)) *
                         0.5F;
    recent[Recent::last] = miss;
    recent[Recent::fast] += (miss - recent[Recent::fast]) * HWY_MAX(mean, 0.35F);
    recent[Recent::slow] += (miss - recent[Recent::slow]) * HWY_MAX(mean, 0.12F);
    recent[Recent::around] += (around - recent[Recent::around]) * HWY_MAX(mean, 0.2F);
    recent[Recent::rbf_miss] +=
        (abs(value - recent[Recent::by_rbf]) - recent[Recent::rbf_miss]) * HWY_MAX(mean, 0.2F);
    const Lanes surprise = clamp((miss - expected) / (expected + recent[Recent::step] * 0.3F), -1, 4);
    recent[Recent::surprise] += (surprise * 2 - recent[Recent::surprise]) * 0.1F;
    if (learns_from(component)) {
      const Lanes noise =
          recent[Recent::step] * recent[Recent::step] * step_noise + expected * expected * residual_noise;
      path.filter.learn(value - recent[Recent::estimate], noise, priors_, attenuation(settings_.drift),
                        inputs_);
    }
    if (settings_.rbf && component < rbf_components && component + 1 < components_) {
      Lanes coordinates[most_inputs];
      for (std::size_t k = 0; k < width_; ++k) coordinates[k] = near_.neighbours(component)[k];
      coordinates[width_] = value;
      add_distances(coordinates, width_ + 1, path.distances);
      if (rbf_is_due(component + 1) && component + 1 >= loop_.known / 2) {
        solve_rbf(path.distances, near_.present, width_, 16 * attenuation(settings_.nugget),
                  attenuation(settings_.bend), path.rbf_weights);
      }
    }
  }

  Neighbourhood near_;
  Lanes priors_[most_inputs];
  Activations at_ = {};
  Lanes gradient_[Network::inputs] = {};
  const Loop& loop_;
  const LoopSettings settings_;
  Network& network_;
  const std::size_t components_;
  const std::size_t width_;
  const std::size_t inputs_;
  std::vector<Path> paths_;
  std::vector<float> typical_;  ///< Per component, the mean residual of recent batches.
  std::size_t batch_ = 0;
};

BatchPredictor* new_predictor(const Loop& loop, Matrix<float>& values, Network& network, std::size_t paths) {
  return new LanePredictor(loop, values, network, paths);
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
