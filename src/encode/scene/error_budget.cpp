#include "encode/scene/error_budget.hpp"

#include <cmath>

#include "encode/prepare/tolerances.hpp"

namespace dynmesh::scene {
namespace {

// Whatever has fewer numbers to code gets less of the error, as precision is cheap there.
constexpr Shares still_shares{0.25, 0.75};
constexpr Shares deforming_shares{0.85, 0.15};

/// A largest error is about this many times the RMS error.
constexpr double peak_ratio = 2;
/// Covers the order of summation in whatever measures the result.
constexpr double sum_margin = 1 - 2e-6;
/// A track's STED is measured before the transforms add their jitter.
constexpr double track_sted_share = 0.99;

Shares shares_of(std::uint32_t samples, std::size_t frames, bool moved) {
  if (samples == 1 && frames > 1) return {still_shares.shape, moved ? still_shares.transforms : 0};
  return moved ? deforming_shares : Shares{1, 0};
}

}  // namespace

ErrorBudget::ErrorBudget(const Scene& scene, const SceneSurvey& survey, std::span<const Track> tracks,
                         const EncodeSettings& settings)
    : scene_(scene), survey_(survey), settings_(settings), is_moved_(scene.shapes.size()) {
  for (std::uint32_t placement = 1; placement < survey.placements.size(); ++placement) {
    const Node& node = scene.nodes[survey.placements[placement].node];
    if (node.has_shape() && survey.lossy_depths[placement] > 0) is_moved_[node.target] = true;
  }
  largest_limit_ = settings.max_error.value_or(HUGE_VAL);
  if (settings.kg || (!settings.sted && !settings.max_error && !settings.rank))
    squared_limit_ = std::pow(settings.kg.value_or(default_kg) / 100 * sum_margin, 2) * survey.squared_radius;
  if (!settings.kg) return;
  double weights = 0;
  for (const Track& track : tracks) {
    const Shares shares = shares_for(track);
    weights += track.facts.shown * (shares.shape * shares.shape + shares.transforms * shares.transforms);
  }
  if (weights > 0) unit_ = std::sqrt(squared_limit_ / weights);
}

Shares ErrorBudget::shares_for(const Track& track) const {
  const bool moved = std::any_of(track.shapes.begin(), track.shapes.end(),
                                 [&](std::uint32_t shape) { return is_moved_[shape]; });
  return shares_of(track.samples, survey_.times.size(), moved);
}

EncodeSettings ErrorBudget::for_track(const Track& track, double scale) const {
  const ShapeFacts& facts = track.facts;
  EncodeSettings own = settings_;
  own.kg = own.sted = own.max_error = std::nullopt;
  const auto state_rms = [&](double rms) {
    const double kg = 100 * rms * std::sqrt(facts.coded / facts.squared_radius);
    // A single point has no radius, so no KG error can be stated for it.
    if (rms > 0 && facts.squared_radius > 0) own.kg = kg;
    if (rms > 0 && facts.squared_radius == 0) own.max_error = std::min(rms, own.max_error.value_or(rms));
    own.lossless = !own.kg && !own.max_error;
  };
  const double share = scale * shares_for(track).shape;
  if (scale == 0) {
    own.lossless = true;
  } else if (facts.error_weight > 0) {
    if (settings_.max_error) own.max_error = share * largest_limit_ / facts.stretch;
    if (settings_.kg) {
      state_rms(share * unit_ * std::sqrt(facts.shown / facts.error_weight));
    } else if (settings_.sted && track.has_edges) {
      own.sted = *settings_.sted * scale * track_sted_share;
    } else if (!settings_.max_error && scale < 1) {
      state_rms(scale * facts.usual_error);
    }
  }
  if (own.lossless) {
    own.predictor.reset();
    own.traversal.reset();
    own.gate_cost.reset();
  }
  return own;
}

std::vector<double> ErrorBudget::for_transforms(double scale) const {
  const std::vector<Placement>& placements = survey_.placements;
  std::vector<double> errors(scene_.transforms.size(), HUGE_VAL);
  // For each placement, the least that any shape under it allows each of its transforms.
  std::vector<double> allowed(placements.size(), HUGE_VAL);
  for (std::size_t placement = placements.size() - 1; placement > 0; --placement) {
    const Node& node = scene_.nodes[placements[placement].node];
    double& own = allowed[placement];
    if (const double depth = survey_.lossy_depths[placement]; node.has_shape() && depth > 0) {
      const ShapeFacts& facts = survey_.shapes[node.target];
      const double rms = settings_.kg                             ? unit_
                         : settings_.max_error && !settings_.sted ? HUGE_VAL
                                                                  : facts.usual_error * facts.stretch;
      const double share =
          shares_of(scene_.count(scene_.shapes[node.target].timing), survey_.times.size(), true).transforms;
      own = std::min(own, share * std::min(rms, largest_limit_ / peak_ratio) / std::sqrt(depth));
    }
    if (node.has_transform()) errors[node.target] = std::min(errors[node.target], own);
    allowed[placements[placement].parent] = std::min(allowed[placements[placement].parent], own);
  }
  for (std::size_t number = 0; number < errors.size(); ++number)
    errors[number] =
        survey_.transforms[number].lossy && std::isfinite(errors[number]) ? scale * errors[number] : 0;
  return errors;
}

double ErrorBudget::usage(const Distance& distance) const {
  if (distance.squared == 0) return 0;
  return std::max(std::sqrt(distance.squared / squared_limit_), distance.largest / largest_limit_);
}

double ErrorBudget::room_for_transforms(const WorldError& error) const {
  if (error.of_transforms.squared == 0) return 1;
  return std::min(
      std::sqrt(std::max(0.0, squared_limit_ - error.of_shapes.squared) / error.of_transforms.squared),
      std::max(0.0, largest_limit_ - error.of_shapes.largest) / error.of_transforms.largest);
}

double ErrorBudget::room_for_rounding(const Distance& distance) const {
  // Rounding adds a quarter of the squared spacing on average, and it is counted four times over.
  return std::min(std::sqrt((squared_limit_ - distance.squared) / survey_.vertex_frames),
                  largest_limit_ - distance.largest);
}

}  // namespace dynmesh::scene
