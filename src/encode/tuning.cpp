#include "encode/tuning.hpp"

#include <cmath>
#include <functional>
#include <utility>

namespace dynmesh {
namespace {

/// Moves one setting a notch up (1) or down (-1). False if it has no effect or no room.
using Dial = std::function<bool(Attempt&, int)>;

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
bool turn_tapers(Attempt& attempt, int first, int last) {
  LoopTools& tools = attempt.recipe.tools;
  const int before = tools.first_taper + tools.last_taper;
  const bool moved = turn(tools.first_taper, first, 0, 48);
  if (!turn(tools.last_taper, last, 0, 48) && !moved) return false;
  attempt.step *= std::pow(1.005, tools.first_taper + tools.last_taper - before);
  return true;
}

bool turn_ranks(const Model& model, Attempt& attempt, int way, double factor) {
  bool moved = false;
  for (std::size_t index = 0; index < attempt.lessons.size(); ++index) {
    const Analysis& analysis = *model.analyses[index];
    std::size_t& rank = attempt.lessons[index].rank;
    const double wanted = way > 0 ? std::ceil(static_cast<double>(rank) * factor)
                                  : std::floor(static_cast<double>(rank) / factor);
    const std::size_t next = analysis.fixed_rank().value_or(
        std::min(static_cast<std::size_t>(wanted), analysis.energies().size()));
    moved = std::exchange(rank, next) != next || moved;
  }
  return moved;
}

std::vector<Dial> dials(const Source& source, const Model& model, bool everything) {
  std::vector<Dial> all{
      [&](Attempt& a, int way) { return turn_ranks(model, a, way, source.goal.sted ? 1.2 : 1.1); }};
  if (source.goal.sted) {
    all.emplace_back([](Attempt& a, int way) { return slide(a.recipe.aim.feedback, 0.15 * way, 0, 1); });
  }
  all.emplace_back([](Attempt& a, int way) { return turn_tapers(a, 4 * way, 4 * way); });
  all.emplace_back([](Attempt& a, int way) {
    return slide(a.recipe.basis.precision, a.recipe.basis.precision * (way > 0 ? 0.33 : -0.25), 0.1, 8);
  });
  if (!everything) return all;
  const auto on_tools = [&](auto change) {
    all.emplace_back([change](Attempt& a, int way) { return change(a.recipe.tools, way); });
  };
  on_tools([](LoopTools& t, int way) {
    return t.filter && turn(t.ring_prior, 3 * way, 0, 40) && turn(t.outer_prior, 3 * way, 0, 48);
  });
  on_tools([](LoopTools& t, int way) { return t.filter && turn(t.drift, 5 * way, 0, 40); });
  on_tools([](LoopTools& t, int way) { return t.rbf && turn(t.nugget, 3 * way, 0, 24); });
  on_tools([](LoopTools& t, int way) { return t.rbf && turn(t.bend, 2 * way, 4, 24); });
  on_tools([](LoopTools& t, int way) {
    return (t.rbf || t.filter) && turn(t.width, 4 * way, 8, most_neighbours);
  });
  on_tools([](LoopTools& t, int way) { return t.filter && turn(t.outer_prior, 2 * way, 0, 48); });
  all.emplace_back([](Attempt& a, int way) { return turn_tapers(a, -3 * way, 3 * way); });
  all.emplace_back([](Attempt& a, int way) {
    return a.recipe.retarget > 0 && slide(a.recipe.retarget, 0.25 * way, 0.05, 2);
  });
  return all;
}

}  // namespace

void tune(const Source& source, const Model& model, RateControl& control, const Search& search) {
  Attempt& best = control.attempt();
  const Outcome first = control.run(best);
  Attempt coarser = best;
  coarser.step *= 1.15;
  const Outcome second = control.run(coarser);
  const double saved = score(source, first, 0) - score(source, second, 0);
  const double elasticity = saved / (score(source, second, 1) - score(source, first, 1) + saved);
  if (!(elasticity > 0.01 && elasticity < 4)) return;  // Too small a segment to measure.

  double least = score(source, first, elasticity);
  std::vector<Dial> open = dials(source, model, search.every_setting);
  for (int round = 0; round < search.tuning_rounds; ++round) {
    // A dial that did not move is not tried again.
    std::erase_if(open, [&](const Dial& dial) {
      int notches = 0;
      for (const int way : {1, -1}) {
        for (Attempt next = best; notches < most_notches && dial(next, way); ++notches) {
          const double found = score(source, control.run(next), elasticity);
          if (found > least - least_gain) break;
          least = found;
          best = next;
        }
        if (notches > 0) break;
      }
      return notches == 0;
    });
  }
}

}  // namespace dynmesh
