// Points that have no edges and no ids. Two lists are lined up as a diff does with lines of text, or else
// paired by nearness.
#include <cmath>

#include "encode/prepare/survey.hpp"
#include "encode/runs/vertex_matching.hpp"
#include "metrics/points.hpp"
#include "spatial/nearest_in_frame.hpp"

namespace dynmesh::runs {
namespace {

/// A place in the old list is judged by this many points in a row, since one alone may be near by chance.
constexpr std::size_t lookahead = 4;
/// How far from the last match the next is looked for, and how often the whole list is searched instead.
constexpr std::size_t reach = 32;
constexpr int most_full_searches = 64;
/// A point that would have moved this many times as far as the last ones did is suspect.
constexpr double most_speed_ratio = 6;

class PointMatcher {
 public:
  PointMatcher(std::span<const double> old, std::span<const double> now)
      : old_(old), now_(now), taken_(old.size() / 3) {}

  Indices match() && {
    Indices sources(now_.size() / 3, no_index);
    for (std::size_t point = 0; point < sources.size(); ++point) {
      const std::size_t source = find(point);
      if (source == no_index) continue;
      usual_ = usual_ < 0 ? distance(point, source) : usual_ + (distance(point, source) - usual_) / 16;
      taken_[sources[point] = source] = true;
      cursor_ = source + 1;
    }
    return sources;
  }

 private:
  double distance(std::size_t point, std::size_t source) const {
    return std::sqrt(points::squared_distance(points::at(now_, point), points::at(old_, source)));
  }

  double mean_distance(std::size_t point, std::size_t source) const {
    const std::size_t count = std::min({lookahead, now_.size() / 3 - point, taken_.size() - source});
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += distance(point + i, source + i);
    return sum / static_cast<double>(count);
  }

  template <class Cost>
  std::size_t best(std::size_t begin, std::size_t end, Cost cost) const {
    std::size_t found = no_index;
    double least = HUGE_VAL;
    for (std::size_t source = begin; source < end; ++source) {
      if (taken_[source]) continue;
      if (const double own = cost(source); own < least || (own == least && source == cursor_))
        std::tie(least, found) = std::pair(own, source);
    }
    return found;
  }

  std::size_t find(std::size_t point) {
    const auto is_plausible = [&](std::size_t source) {
      return source < taken_.size() && !taken_[source] &&
             distance(point, source) <= most_speed_ratio * usual_;
    };
    // Where points are dense their neighbours in the list are plausible too, so the next in line is only
    // favoured.
    const auto weighted = [&](std::size_t source) {
      return distance(point, source) * (source == cursor_ ? 1 : 3);
    };
    if (is_plausible(cursor_) && distance(point, cursor_) <= 2 * usual_) return cursor_;
    const std::size_t near =
        best(cursor_ - std::min(cursor_, reach), std::min(cursor_ + reach, taken_.size()), weighted);
    if (usual_ >= 0 && is_plausible(near)) return near;
    // A point that is faster than the rest still has its successors in line.
    const std::size_t next = point + 1;
    if (usual_ >= 0 && near == cursor_ && next < now_.size() / 3 && near + 1 < taken_.size() &&
        distance(next, near + 1) <= distance(next, near) &&
        distance(next, near + 1) <= most_speed_ratio * distance(point, near))
      return near;
    if (full_searches_ == most_full_searches) return no_index;
    ++full_searches_;
    const std::size_t far =
        best(0, taken_.size(), [&](std::size_t source) { return mean_distance(point, source); });
    return usual_ < 0 || is_plausible(far) ? far : no_index;
  }

  std::span<const double> old_, now_;
  std::vector<bool> taken_;
  std::size_t cursor_ = 0;  ///< The old point after the last that was matched.
  double usual_ = -1;       ///< A running mean of the distances moved; negative before the first.
  int full_searches_ = 0;
};

}  // namespace

Indices match_in_order(std::span<const double> old, std::span<const double> now) {
  return PointMatcher(old, now).match();
}

Indices match_nearest(std::span<const double> old, std::span<const double> now) {
  // Each round pairs the points that the one before has left, which are farther apart.
  constexpr int rounds = 4;
  Indices sources(now.size() / 3, no_index);
  std::vector<bool> taken(old.size() / 3);
  for (int round = 0; round < rounds; ++round) {
    Indices numbers;
    std::vector<double> places;
    const auto add = [&](std::span<const double> positions, std::uint32_t point) {
      numbers.push_back(point);
      places.insert(places.end(), &positions[3 * std::size_t{point}], &positions[3 * std::size_t{point}] + 3);
    };
    for (std::uint32_t source = 0; source < taken.size(); ++source) {
      if (!taken[source]) add(old, source);
    }
    const std::size_t old_count = numbers.size();
    for (std::uint32_t point = 0; point < sources.size(); ++point) {
      if (sources[point] == no_index) add(now, point);
    }
    if (old_count == 0 || old_count == numbers.size()) break;
    const Graph graph = nearest_in_frame(places);
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> pairs;
    for (std::uint32_t a = 0; a < old_count; ++a) {
      for (const std::uint32_t b : graph.ring(a)) {
        if (b >= old_count)
          pairs.emplace_back(points::squared_distance(points::at(places, a), points::at(places, b)),
                             numbers[a], numbers[b]);
      }
    }
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [squared, source, point] : pairs) {
      if (!taken[source] && sources[point] == no_index) taken[sources[point] = source] = true;
    }
  }
  return sources;
}

bool are_scattered(std::span<const double> old, std::span<const double> now, const Indices& sources) {
  // A cloud may move or grow as a whole, so it is the steps from point to point that are compared.
  constexpr double most_change = 0.25;
  const auto source_of = [&](std::size_t point) { return sources.empty() ? point : sources[point]; };
  double changes = 0, steps = 0, pairs = 0;
  for (std::size_t point = 1; 3 * point < now.size(); ++point) {
    if (source_of(point) == no_index || source_of(point - 1) == no_index) continue;
    const points::Point step = points::minus(points::at(now, point), points::at(now, point - 1));
    changes += std::sqrt(points::squared_distance(
        step, points::minus(points::at(old, source_of(point)), points::at(old, source_of(point - 1)))));
    steps += std::sqrt(points::squared_length(step));
    ++pairs;
  }
  const auto count = static_cast<double>(std::min(old.size(), now.size())) / 3;
  return 4 * (pairs + 1) < count ||
         changes > most_change * std::max(steps, pairs * std::sqrt(extent_of(now).squared_radius / count));
}

}  // namespace dynmesh::runs
