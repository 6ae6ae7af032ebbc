#include "spatial/statistics.hpp"

namespace dynmesh {
namespace {

#include "spatial/trained_values.inc"

}  // namespace

Statistics trained_statistics(Profile profile) {
  Statistics statistics;
  statistics.network.units = hidden_units(profile);
  const std::int16_t* next = trained_values[static_cast<std::size_t>(profile)];
  for_each_weight(statistics.network,
                  [&](float& weight) { weight = static_cast<float>(*next++) * trained_weight_unit; });
  for_each_model(statistics, [&](BitModel& model) {
    model = BitModel(*next++ * trained_probability_unit, trained_confidence);
  });
  return statistics;
}

Statistics feature_statistics(const LoopSettings& settings) {
  Statistics statistics = trained_statistics(feature_profile(settings));
  // Only the large network's profile has trained probabilities for the trellis.
  if (settings.coding == ResidualCoding::trellis_tables)
    statistics.residuals = trained_statistics(Profile::large_features).residuals;
  return statistics;
}

}  // namespace dynmesh
