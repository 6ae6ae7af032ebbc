#include "encode/runs/grid_choice.hpp"

namespace dynmesh::runs {
namespace {

/// Values are printed with this many decimal steps to one of the grid's. Fewer make shorter files and more
/// error.
constexpr double printed_steps = 50;
/// Where this share of the values repeat the frame before, a flag for each saves more than it costs.
constexpr double least_held_share = 0.25;

/// The indices that are far more frequent than those around them, if enough values have one.
std::vector<std::int64_t> common_indices(const Grid& grid, std::span<const double> sample) {
  // A common value occurs this often, and this many times as often as the grid's points around it.
  constexpr std::size_t least_count = 8;
  constexpr double least_contrast = 8;
  constexpr double least_share = 0.1;
  std::vector<std::int64_t> indices;
  for (const double value : sample) {
    if (!grid.is_exact() || grid.lattice.holds(value)) indices.push_back(grid.index(value, 0));
  }
  std::sort(indices.begin(), indices.end());
  std::vector<std::pair<std::int64_t, std::size_t>> counts;
  for (const std::int64_t index : indices) {
    if (counts.empty() || counts.back().first != index) counts.emplace_back(index, 0);
    ++counts.back().second;
  }
  std::vector<std::int64_t> common;
  std::size_t covered = 0;
  for (std::size_t place = 0; place < counts.size(); ++place) {
    constexpr std::size_t window = 4;
    const auto [index, count] = counts[place];
    if (count < least_count) continue;
    const std::size_t first = place - std::min(place, window),
                      last = std::min(place + window, counts.size() - 1);
    std::size_t others = 0;
    for (std::size_t other = first; other <= last; ++other)
      others += other != place ? counts[other].second : 0;
    const double points = static_cast<double>(counts[last].first) - static_cast<double>(counts[first].first);
    if (static_cast<double>(count) * points < least_contrast * static_cast<double>(others)) continue;
    common.push_back(index);
    covered += count;
  }
  if (static_cast<double>(covered) < least_share * static_cast<double>(sample.size())) common.clear();
  return common;
}

}  // namespace

std::vector<Grid> exact_grids(const SignalSurvey& signal) {
  std::vector<Grid> grids;
  for (const ColumnSurvey& column : signal.columns) {
    std::vector<double> values = column.sample;
    values.insert(values.end(), column.some_held.begin(), column.some_held.end());
    const std::span<const double> sample = values;
    grids.push_back({0, detect_lattice({&sample, 1}, 1)});
  }
  return grids;
}

Grid lossy_grid(double step, NumberType type, double largest, int finest) {
  constexpr double least_step = 1e-30, most_step = 1e30;
  const double fine_step = std::ldexp(step, -finest);
  if (!(fine_step >= least_step && largest < changing::most_steps * fine_step && largest <= most_step))
    return {};
  const double decimals = std::max(0.0, std::ceil(std::log10(printed_steps / fine_step)));
  return {static_cast<float>(std::min(step, most_step)), Lattice(), type,
          decimals <= Lattice::most_precision ? static_cast<std::uint32_t>(decimals) + 1 : 0};
}

bool is_as_coarse(const Grid& exact, const Grid& lossy, const ColumnSurvey& column) {
  if (lossy.is_exact()) return true;
  constexpr double stray_bits = 64;
  constexpr std::size_t most_tested = 1024;
  double extra_bits = 0;
  for (std::size_t i = 0; i < column.sample.size(); i += column.sample.size() / most_tested + 1) {
    const double value = column.sample[i];
    extra_bits += exact.lattice.holds(value)
                      ? std::clamp(std::log2(lossy.step / exact.lattice.spacing(value)), -4.0, stray_bits)
                      : stray_bits;
  }
  return extra_bits <= 0;
}

SignalPlan plan_signal(const SignalSurvey& signal, std::vector<Grid> grids) {
  SignalPlan plan{std::move(grids), signal.held > least_held_share * signal.continued};
  for (std::size_t column = 0; column < plan.grids.size(); ++column)
    plan.common.push_back(common_indices(plan.grids[column], signal.columns[column].sample));
  return plan;
}

}  // namespace dynmesh::runs
