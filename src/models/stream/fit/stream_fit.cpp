#include "models/stream/fit/stream_fit.hpp"

#include "models/pca/fit/pca_fit.hpp"
#include "models/stream/fit/tracking.hpp"

namespace dynmesh {
namespace {

class StreamFit final : public PcaFit {
 public:
  StreamFit(const Trajectories& trajectories, Regression regression, Subspace subspace, bool fixed)
      : PcaFit(trajectories, std::move(regression), subspace.spectrum),
        subspace_(std::move(subspace)),
        fixed_(fixed) {}

  std::optional<std::size_t> fixed_rank() const override {
    return fixed_ ? std::optional(energies().size()) : std::nullopt;
  }
  Subspace subspace() const override { return subspace_; }

 private:
  Subspace subspace_;
  bool fixed_;
};

}  // namespace

std::unique_ptr<ModelFit> fit_stream(const FitInput& input) {
  const EncodeSettings& settings = input.settings;
  TrackingSettings tracking{.rank = settings.rank, .may_grow = input.rank_may_grow};
  tracking.power = settings.power.value_or(tracking.power);
  tracking.iterations = settings.iterations.value_or(tracking.iterations);
  Regression regression = regress_on_references(input);
  Subspace subspace = track_subspace(regression.rest, input.subspace, tracking, input.budget);
  return std::make_unique<StreamFit>(input.trajectories, std::move(regression), std::move(subspace),
                                     settings.rank.has_value());
}

}  // namespace dynmesh
