#include "encode/runs/level_detection.hpp"

#include "encode/prepare/survey.hpp"
#include "encode/prepare/tolerances.hpp"
#include "encode/runs/local_steps.hpp"
#include "encode/target.hpp"
#include "exact/channels.hpp"

namespace dynmesh::runs {
namespace {

/// Two of this many numbers are nearly sure to be on neighbouring levels, up to 20 bits.
constexpr std::size_t level_sample = 2048;
/// Fewer different numbers than this may be evenly spaced by design, and are cheap anyway.
constexpr std::size_t least_levels = 16;
constexpr double most_levels = 1 << 20;
/// How far a number may be from its level, in steps.
constexpr double most_level_miss = 0.05;

std::vector<double> distinct_sample(std::span<const double> positions, std::size_t axis) {
  std::vector<double> sample;
  for (std::size_t i = axis; i < positions.size(); i += 3 * (positions.size() / 3 / level_sample + 1))
    sample.push_back(positions[i]);
  std::sort(sample.begin(), sample.end());
  sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
  return sample;
}

/// A line through the sample's numbers over their levels, by least squares.
std::optional<Levels> fit_levels(std::span<const double> sample) {
  double step = HUGE_VAL;
  for (std::size_t i = 1; i < sample.size(); ++i) step = std::min(step, sample[i] - sample[i - 1]);
  if (!(step > 1e-30) || sample.back() - sample.front() > most_levels * step) return std::nullopt;
  double level = 0, mean_level = 0, mean = sample[0], products = 0, squares = 0;
  for (std::size_t i = 1; i < sample.size(); ++i) {
    level += std::round((sample[i] - sample[i - 1]) / step);
    step = (sample[i] - sample[0]) / level;
    const double away = level - mean_level;
    mean_level += away / static_cast<double>(i + 1);
    mean += (sample[i] - mean) / static_cast<double>(i + 1);
    products += away * (sample[i] - mean);
    squares += away * (level - mean_level);
  }
  step = products / squares;
  return step > 1e-30 && step <= 1e30
             ? std::optional(Levels{std::clamp(mean - mean_level * step, -1e30, 1e30), step})
             : std::nullopt;
}

bool holds_axis(const Levels& levels, std::span<const double> positions, std::size_t axis) {
  std::unordered_map<std::int64_t, double> values;
  for (std::size_t i = axis; i < positions.size(); i += 3) {
    const double level = levels.level(positions[i]);
    if (!(std::abs(level) < 2 * most_levels) || std::abs(level - std::round(level)) > most_level_miss ||
        !same_bits(values.try_emplace(std::llround(level), positions[i]).first->second, positions[i]))
      return false;
  }
  return true;
}

/// What a sample of the numbers suggests. This is quick, where `holds_frame` has to see them all.
std::vector<Levels> guess_levels(std::span<const double> positions) {
  std::vector<Levels> result;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::vector<double> sample = distinct_sample(positions, axis);
    const std::optional<Levels> levels = sample.size() >= least_levels ? fit_levels(sample) : std::nullopt;
    if (!levels) return {};
    result.push_back(*levels);
  }
  return result;
}

bool holds_frame(std::span<const Levels> levels, std::span<const double> positions) {
  for (std::size_t axis = 0; axis < levels.size(); ++axis) {
    if (!holds_axis(levels[axis], positions, axis)) return false;
  }
  return true;
}

bool is_far_above_target(double level_step, const Posed& posed, const EncodeSettings& settings,
                         bool ruled_before) {
  // A temporal model has to code the noise of levels that are coarser than the target's step. From about this
  // ratio on, that costs more than the levels themselves. Changing one's mind costs a mesh and a key frame.
  const double ruling_ratio = ruled_before ? 1.2 : 1.5;
  // The default rarely asks most vertices for a step that is this many times finer than its KG error does.
  constexpr double most_local_refinement = 16;
  const std::span<const double> positions = posed.frame.positions;
  const double radius = std::sqrt(extent_of(positions).squared_radius / posed.mesh.vertex_count);
  // Lossless segments know the levels of plain decimals.
  if (settings.lossless) return level_step >= 8 * detect_lattice({&positions, 1}, 1).spacing(radius);
  double step =
      settings.kg || !settings.max_error ? 2 * settings.kg.value_or(default_kg) / 100 * radius : HUGE_VAL;
  step = std::min(step, settings.max_error.value_or(HUGE_VAL));
  if (follows_local_scale(settings) && level_step < ruling_ratio * step &&
      most_local_refinement * level_step >= ruling_ratio * step) {
    std::vector<float> steps = local_steps(posed, settings.threads);
    const auto median = steps.begin() + std::ssize(steps) / 2;
    std::nth_element(steps.begin(), median, steps.end());
    step = std::min<double>(step, *median);
  }
  return level_step >= ruling_ratio * step;
}

}  // namespace

std::vector<Levels> useful_levels(std::span<const double> positions, std::span<const changing::Grid> grids,
                                  int finest) {
  // An exact grid also needs the number of each level, which pays only if the levels are this much coarser.
  constexpr double least_exact_gain = 8;
  std::vector<Levels> levels = guess_levels(positions);
  if (levels.empty() || !holds_frame(levels, positions)) return {};
  double gain = 1, squared = 0, largest = 0, grid_squared = 0, grid_largest = 0;
  for (std::size_t axis = 0; axis < 3; ++axis)
    gain *= levels[axis].step / grids[axis].spacing(positions[axis], 0) /
            (grids[axis].is_exact() ? least_exact_gain : 1);
  for (std::size_t i = 0; i < positions.size() && !grids[0].is_exact(); ++i) {
    const Levels& own = levels[i % 3];
    const double error = grids[0].rounded(own.at(std::round(own.level(positions[i])))) - positions[i];
    const double grid_error = grids[0].snap(positions[i], finest) - positions[i];
    squared += error * error;
    grid_squared += grid_error * grid_error;
    largest = std::max(largest, std::abs(error));
    grid_largest = std::max(grid_largest, std::abs(grid_error));
  }
  // A distance is at least its largest coordinate, and at most twice that.
  if (gain < 1 || squared > grid_squared || 2 * largest > grid_largest) levels.clear();
  return levels;
}

bool is_ruled_by_levels(const Posed& posed, const EncodeSettings& settings, bool ruled_before) {
  if (settings.bpfv || settings.sted) return false;
  const std::vector<Levels> levels = guess_levels(posed.frame.positions);
  return !levels.empty() &&
         is_far_above_target(std::cbrt(levels[0].step * levels[1].step * levels[2].step), posed, settings,
                             ruled_before) &&
         holds_frame(levels, posed.frame.positions);
}

}  // namespace dynmesh::runs
