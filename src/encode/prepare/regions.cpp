#include "encode/prepare/regions.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace dynmesh {
namespace {

/// Parts share a region, and so can share a basis, if their tolerances are within this factor.
constexpr double tolerance_reach = 8;
/// Features are floats, so the parts of a region may be at most this many tolerances apart.
constexpr double distance_reach = 1e5;
/// Each costs a search and a basis. Past this many, a part joins the nearest.
constexpr std::size_t most_groups = 24;
/// Points this many octaves finer than their group form a band, which is a region if it has enough points.
constexpr int band_octaves = 5;
constexpr int most_bands = 4;
constexpr std::uint32_t least_band_points = 32;
/// Smaller parts are measured together, since the error of a few points is mostly chance.
constexpr std::uint32_t least_area_points = 16;
constexpr std::size_t most_areas = 512;

std::vector<std::uint32_t> largest_first(const std::vector<Part>& parts) {
  std::vector<std::uint32_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return parts[a].points > parts[b].points; });
  return order;
}

/// At most 1 if the two parts may share a region.
double mismatch(const Parts& parts, const Tolerances& tolerances, std::uint32_t a, std::uint32_t b) {
  const auto [fine, coarse] = std::minmax(tolerances.parts[a], tolerances.parts[b]);
  double worst = coarse / fine / tolerance_reach;
  for (std::size_t when = 0; when < 2; ++when) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double apart = std::abs(parts.list[a].centres[when][axis] - parts.list[b].centres[when][axis]);
      worst = std::max(worst, apart / fine / distance_reach);
    }
  }
  return worst;
}

/// Per part, the largest part of its group.
std::vector<std::uint32_t> group_parts(const Parts& parts, const Tolerances& tolerances) {
  std::vector<std::uint32_t> leaders;
  std::vector<std::uint32_t> leader_of(parts.list.size());
  for (const std::uint32_t part : largest_first(parts.list)) {
    std::pair<double, std::uint32_t> best{HUGE_VAL, part};
    for (const std::uint32_t leader : leaders)
      best = std::min(best, {mismatch(parts, tolerances, part, leader), leader});
    const bool joins = best.first <= 1 || leaders.size() == most_groups;
    leader_of[part] = joins ? best.second : leaders.emplace_back(part);
  }
  return leader_of;
}

/// Whole octaves keep the classes cheap to code. Rounding favours the coarser, which is the more common.
std::uint8_t class_for(double coarsest, double tolerance) {
  constexpr double rounding = 0.3;
  return static_cast<std::uint8_t>(
      2 * std::clamp(std::floor(std::log2(coarsest / tolerance) + rounding), 0.0, 10.0));
}

void assign_areas(const Parts& parts, const Points& points, std::span<const std::uint8_t> region_of,
                  Regions& regions) {
  std::vector<bool> alone(parts.list.size());
  const std::vector<std::uint32_t> order = largest_first(parts.list);
  for (std::size_t i = 0; i < std::min(order.size(), most_areas); ++i)
    alone[order[i]] = parts.list[order[i]].points >= least_area_points;
  std::map<std::pair<std::uint32_t, std::uint8_t>, std::uint16_t> numbers;
  auto found = numbers.end();
  for (std::uint32_t point = 0; point < points.count(); ++point) {
    const Part& part = parts.list[parts.part_of[point]];
    const bool whole = alone[parts.part_of[point]];
    const std::pair key(whole ? parts.part_of[point] : no_index, region_of[point]);
    if (found == numbers.end() || found->first != key)
      found = numbers.emplace(key, regions.areas.size()).first;
    if (found->second == regions.areas.size()) {
      regions.areas.push_back({region_of[point], whole, 0, 0, points.vertex_of[point], 0, part.spacing,
                               really_moves(part) ? part.motion : 0});
    }
    regions.area_of.push_back(found->second);
  }
}

}  // namespace

double Regions::tolerance(std::uint32_t point) const {
  return list[region_of(point)].tolerance / std::sqrt(weight(point));
}

std::vector<std::uint8_t> group_by_tolerance(const Parts& parts, const Tolerances& tolerances) {
  const std::vector<std::uint32_t> leader_of = group_parts(parts, tolerances);
  const auto key_of = [&](std::size_t point) {
    const std::uint32_t leader = leader_of[parts.part_of[point]];
    const int octaves = std::ilogb(tolerances.parts[leader] / tolerances.points[point]);
    return std::pair(leader, std::clamp(octaves / band_octaves, 0, most_bands - 1));
  };
  std::map<std::pair<std::uint32_t, int>, std::uint32_t> sizes;
  for (std::size_t point = 0; point < parts.part_of.size(); ++point) ++sizes[key_of(point)];
  std::map<std::pair<std::uint32_t, int>, std::uint8_t> numbers;
  std::vector<std::uint8_t> region_of(parts.part_of.size());
  for (std::size_t point = 0; point < region_of.size(); ++point) {
    auto key = key_of(point);
    while (key.second > 0 && sizes[key] < least_band_points) --key.second;
    region_of[point] = numbers.emplace(key, numbers.size()).first->second;
  }
  return region_of;
}

Regions describe_regions(Parts parts, const Points& points, std::span<const std::uint8_t> region_of,
                         std::span<const float> tolerances) {
  Regions regions;
  regions.list.resize(*std::max_element(region_of.begin(), region_of.end()) + 1);
  assign_areas(parts, points, region_of, regions);
  regions.spacings = std::move(parts.spacings);
  for (std::size_t point = 0; point < tolerances.size(); ++point) {
    double& coarsest = regions.list[region_of[point]].tolerance;
    coarsest = std::max<double>(coarsest, tolerances[point]);
  }
  for (std::size_t point = 0; point < tolerances.size(); ++point)
    regions.classes.push_back(class_for(regions.list[region_of[point]].tolerance, tolerances[point]));
  for (std::uint32_t vertex = 0; vertex < points.point_of.size(); ++vertex) {
    const std::uint32_t point = points.point_of[vertex];
    Area& area = regions.areas[regions.area_of[point]];
    area.last_vertex = vertex;
    ++area.vertices;
    if (regions.is_local()) area.allowed += regions.weight(point) * std::pow(tolerances[point], 2);
  }
  for (const Area& area : regions.areas) {
    regions.list[area.region].vertices += area.vertices;
    regions.list[area.region].allowed += area.allowed;
  }
  // Classes that were rounded up must not let the unweighted error pass the tolerance.
  for (Region& region : regions.list)
    region.allowed = std::min(region.allowed, region.vertices * region.tolerance * region.tolerance);
  return regions;
}

}  // namespace dynmesh
