// All that the closed loop learns. A key segment starts from trained values; other segments carry on.
#pragma once

#include <functional>

#include "entropy/residual_model.hpp"
#include "spatial/network.hpp"
#include "spatial/tools.hpp"

namespace dynmesh {

struct Forecast;

struct Statistics {
  Network network;
  /// For the plain quantiser, then for each of the trellis's two.
  std::array<ResidualModel, 3> residuals;
  /// Training only: the encoder shows it each forecast, the value wanted and the residual sent.
  std::function<void(const Forecast&, std::size_t lane, float wanted, float residual)> witness;
};

/// The kinds of data for which there are trained values.
enum class Profile : std::uint8_t { features, light_features, basis_in_time, basis_in_frequency };
inline constexpr std::size_t profile_count = 4;

inline Profile feature_profile(const LoopTools& tools) {
  return tools.hidden ? Profile::features : Profile::light_features;
}

/// How many decisions a trained probability counts as.
inline constexpr std::uint32_t trained_confidence = 60;

/// In the order in which trained probabilities are stored.
template <class Visit>
void for_each_model(Statistics& statistics, Visit visit) {
  for (ResidualModel& residuals : statistics.residuals) {
    for (auto& context : residuals.more) {
      for (BitModel& model : context) visit(model);
    }
  }
}

Statistics trained_statistics(Profile profile);

}  // namespace dynmesh
