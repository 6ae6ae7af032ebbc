// All that the closed loop learns. A key segment starts from trained values; other segments carry on. FROZEN.
#pragma once

#include <functional>
#include <optional>

#include "entropy/residual_tables.hpp"
#include "spatial/batch_predictor.hpp"
#include "spatial/loop_settings.hpp"

namespace dynmesh {

struct Statistics {
  Network network;
  /// For the plain quantiser, then for each of the trellis's two.
  std::array<ResidualModel, 3> residuals;
  std::array<std::optional<ResidualTables>, 2> tables;  ///< For the plain quantiser, then for the trellis.
  /// Training only: the encoder shows it each forecast with its evidence, the value wanted and the residual
  /// sent.
  std::function<void(const Forecast&, const Evidence&, std::size_t lane, float wanted, float residual)>
      observer;

  /// Starts them from the binary models on first use.
  ResidualTables& residual_tables(bool trellis) {
    std::optional<ResidualTables>& own = tables[trellis];
    return own ? *own : own.emplace(std::span(residuals).subspan(trellis, trellis ? 2 : 1));
  }
};

/// The kinds of data for which there are trained values.
enum class Profile : std::uint8_t {
  linear_features,
  small_features,
  large_features,
  basis_in_time,
  basis_in_frequency
};
inline constexpr std::size_t profile_count = 5;

inline Profile feature_profile(const LoopSettings& settings) {
  return static_cast<Profile>(settings.network);
}

inline std::size_t hidden_units(Profile profile) {
  constexpr std::array<std::size_t, profile_count> units{0, 8, Network::hidden, 8, 8};
  return units[static_cast<std::size_t>(profile)];
}

/// How many decisions a trained probability counts as.
inline constexpr std::uint32_t trained_confidence = 40;
// The trained values are integers in these units: first the weights, then the probabilities.
inline constexpr float trained_weight_unit = 1.0F / 1024;
inline constexpr std::uint32_t trained_probability_unit = 16;

/// The direct weights, then for each hidden unit those of its inputs and of its outputs.
template <class Visit>
void for_each_weight(Network& network, Visit visit) {
  for (std::size_t i = 0; i < Network::inputs; ++i) visit(network.weights[i]);
  for (std::size_t unit = 0; unit < network.units; ++unit) {
    for (std::size_t i = 0; i < Network::inputs; ++i)
      visit(network.weights[Network::hidden_start + unit * Network::inputs + i]);
    for (std::size_t o = 0; o < Network::outputs; ++o)
      visit(network.weights[Network::output_start + o * Network::hidden + unit]);
  }
}

template <class Visit>
void for_each_model(Statistics& statistics, Visit visit) {
  for (ResidualModel& residuals : statistics.residuals) {
    for (auto& context : residuals.more) {
      for (BitModel& model : context) visit(model);
    }
  }
}

Statistics trained_statistics(Profile profile);

/// What the features of a key segment start from.
Statistics feature_statistics(const LoopSettings& settings);

}  // namespace dynmesh
