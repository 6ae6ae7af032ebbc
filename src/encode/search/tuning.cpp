#include "encode/search/tuning.hpp"

#include <cmath>
#include <functional>
#include <utility>

namespace dynmesh {
namespace {

/// Moves one setting a notch up (1) or down (-1). False if it has no effect or no room.
using Dial = std::function<bool(OperatingPoint&, int)>;

/// Smaller gains are noise.
constexpr double least_gain = 0.0007;
constexpr int most_notches = 4;

bool turn(std::uint8_t& value, int by, int least, int most) {
  const int before = value;
  value = static_cast<std::uint8_t>(std::clamp(before + by, least, most));
  return value != before;
}

template <class Number>
bool slide(Number& value, double by, double least, double most) {
  const Number before = value;
  value = static_cast<Number>(std::clamp(before + by, least, most));
  return value != before;
}

/// Both tapers change the error, so the step moves to hold it.
bool turn_tapers(OperatingPoint& point, int first, int last) {
  LoopSettings& loop = point.parameters.loop;
  const int before = loop.first_taper + loop.last_taper;
  const bool moved = turn(loop.first_taper, first, 0, 48);
  if (!turn(loop.last_taper, last, 0, 48) && !moved) return false;
  point.step *= std::pow(1.005, loop.first_taper + loop.last_taper - before);
  return true;
}

bool turn_ranks(const FittedModel& model, OperatingPoint& point, int way, double factor) {
  bool moved = false;
  for (std::size_t index = 0; index < point.ranks.size(); ++index) {
    const ModelFit& fit = *model.fits[index];
    std::size_t& rank = point.ranks[index].rank;
    const double wanted = way > 0 ? std::ceil(static_cast<double>(rank) * factor)
                                  : std::floor(static_cast<double>(rank) / factor);
    const std::size_t next =
        fit.fixed_rank().value_or(std::min(static_cast<std::size_t>(wanted), fit.energies().size()));
    moved = std::exchange(rank, next) != next || moved;
  }
  return moved;
}

/// Each dial has the size of its notch and its range. A smaller notch finds the best setting more exactly, in
/// more trials. `smooth` says that the error is being shaped for STED.
std::vector<Dial> dials(bool smooth, const FittedModel& model, bool everything) {
  std::vector<Dial> all{
      [&model, smooth](OperatingPoint& a, int way) { return turn_ranks(model, a, way, smooth ? 1.2 : 1.1); }};
  if (smooth) {
    all.emplace_back([](OperatingPoint& a, int way) {
      return slide(a.parameters.quantisation.feedback, 0.15 * way, 0, 1);
    });
  }
  all.emplace_back([](OperatingPoint& a, int way) { return turn_tapers(a, 4 * way, 4 * way); });
  all.emplace_back([](OperatingPoint& a, int way) {
    return slide(a.parameters.basis.precision, a.parameters.basis.precision * (way > 0 ? 0.33 : -0.25), 0.1,
                 8);
  });
  if (!everything) return all;
  const auto on_loop = [&](auto change) {
    all.emplace_back([change](OperatingPoint& a, int way) { return change(a.parameters.loop, way); });
  };
  on_loop([](LoopSettings& t, int way) {
    return t.filter && turn(t.ring_prior, 3 * way, 0, 40) && turn(t.outer_prior, 3 * way, 0, 48);
  });
  on_loop([](LoopSettings& t, int way) { return t.filter && turn(t.drift, 5 * way, 0, 40); });
  on_loop([](LoopSettings& t, int way) { return t.rbf && turn(t.nugget, 3 * way, 0, 24); });
  on_loop([](LoopSettings& t, int way) { return t.rbf && turn(t.bend, 2 * way, 4, 24); });
  on_loop([](LoopSettings& t, int way) {
    return (t.rbf || t.filter) && turn(t.width, 4 * way, 8, most_neighbours);
  });
  on_loop([](LoopSettings& t, int way) { return t.filter && turn(t.outer_prior, 2 * way, 0, 48); });
  all.emplace_back([](OperatingPoint& a, int way) { return turn_tapers(a, -3 * way, 3 * way); });
  all.emplace_back([](OperatingPoint& a, int way) {
    return a.parameters.retarget > 0 && slide(a.parameters.retarget, 0.25 * way, 0.05, 2);
  });
  return all;
}

}  // namespace

void tune(RateControl& control, Tuning tuning) {
  constexpr double probe = 1.15;  // A second step, far enough away to show what error is worth in size.
  const Target& target = control.target();
  const auto scored = [&](const Trial& trial, double elasticity) {
    return score(target, trial.errors, trial.bytes, elasticity);
  };
  OperatingPoint best = control.point();
  const Trial first = control.run(best);
  OperatingPoint coarser = best;
  coarser.step *= probe;
  const Trial second = control.run(coarser);
  const double saved = scored(first, 0) - scored(second, 0);
  const double elasticity = saved / (scored(second, 1) - scored(first, 1) + saved);
  if (!(elasticity > 0.01 && elasticity < 4)) return;  // Too small a segment to measure.

  double least = scored(first, elasticity);
  for (const Dial& dial :
       dials(best.parameters.quantisation.feedback > 0, control.model(), tuning == Tuning::predictors_too)) {
    int notches = 0;
    for (const int way : {1, -1}) {
      for (OperatingPoint next = best; notches < most_notches && dial(next, way); ++notches) {
        const double found = scored(control.run(next), elasticity);
        if (found > least - least_gain) break;
        least = found;
        best = next;
      }
      if (notches > 0) break;
    }
  }
  control.move_to(std::move(best));
}

}  // namespace dynmesh
