#include "attributes/signal.hpp"

#include "attributes/rules.hpp"
#include "base/exact_math.hpp"
#include "base/nearest_float.hpp"
#include "exact/channels.hpp"
#include "spatial/nearest_in_frame.hpp"

namespace dynmesh {

void Signal::predict(std::size_t frame, PositionWindow& window, SignalFrame& work) const {
  const std::size_t count = rows();
  work.predicted.assign(count * width(), 0);
  for (std::size_t column = 0; column < width(); ++column) {
    for (const Term& term : columns[column].terms[frame - window.start(frame)]) {
      const PredictionInput input(term.input, channel(column), columns[column].column, frame, window);
      for (std::size_t row = 0; row < count; ++row)
        work.predicted[row * width() + column] += term.weight * input[row];
    }
  }
}

void Signal::expand_model(std::size_t frame, unsigned threads, SignalFrame& work) const {
  work.model.assign(rows() * width(), 0);
  if (!layout) return;
  const Points& points = *layout->points;
  const std::size_t frames = Reconstruction::tile_frames(points.count());
  const std::size_t first = width() * frames * (frame / frames);
  const bool stale = work.tile.index != frame / frames;
  work.tile.index = frame / frames;
  work.tile.rows.resize(patches.size());
  for (std::size_t index = 0; index < patches.size(); ++index) {
    const PatchFactors& patch = *patches[index];
    const std::vector<std::uint32_t>& members = layout->patches[index].points;
    Matrix<float>& tile = work.tile.rows[index];
    if (tile.rows() == 0)
      tile = Matrix<float>(std::min(width() * frames, patch.basis.rows()), members.size());
    if (stale)
      patch.features.multiply(patch.basis, first, std::min(tile.rows(), patch.basis.rows() - first), tile,
                              threads);
    for (std::size_t column = 0; column < width(); ++column) {
      const std::size_t row = width() * frame + column;
      for (std::size_t i = 0; i < members.size(); ++i)
        work.model[width() * points.vertex_of[members[i]] + column] =
            patch.offsets[row] + patch.step * tile[row - first][i];
    }
  }
  for (std::size_t row = 0; points.is_welded() && row < points.representatives.size(); ++row) {
    for (std::size_t column = 0; column < width(); ++column)
      work.model[width() * row + column] = work.model[width() * points.representatives[row] + column];
  }
}

double Signal::value_of(std::size_t column, double predicted, double model) const {
  const SignalColumn& own = columns[column];
  const double sum = predicted + own.unit * model;
  const double value = sum > own.low ? std::min(sum, own.high) : own.low;
  const NumberType type = channel(column).type;
  if (is_integer(type)) return round_even(value);
  if (type == NumberType::float32) return nearest_float(value);
  if (own.decimals == 0) return value;
  const double scale = power_of_ten(own.decimals - 1);
  return round_even(value * scale) / scale;
}

void Signal::finish(std::size_t frame, SignalFrame& work) const {
  corrections.apply(frame, work.model);
  work.values.resize(work.model.size());
  const std::size_t count = rows();
  for (std::size_t column = 0; column < width(); ++column) {
    const Channel& own = channel(column);
    for (std::size_t row = 0, cell = column; row < count; ++row, cell += width()) {
      work.values[cell] = is_held(row, column) ? own.values[row * own.width + columns[column].column]
                                               : value_of(column, work.predicted[cell], work.model[cell]);
    }
  }
  if (exceptions.empty()) return;
  for (const ExceptionalValue& exception : exceptions[frame]) work.values[exception.cell] = exception.value;
}

Graph row_graph(const Mesh& mesh, Domain domain, const Channel& channel) {
  return domain == Domain::elements ? element_graph(mesh) : channel_graph(mesh, channel);
}

std::shared_ptr<const Points> signal_points(SignalPoints kind, const Graph& graph,
                                            std::shared_ptr<const Points> of_positions,
                                            PositionWindow& window) {
  if (kind == SignalPoints::of_positions) return of_positions;
  return std::make_shared<const Points>(
      kind == SignalPoints::rows ? graph : nearest_in_frame(window.at(window.frames() / 2)));
}

}  // namespace dynmesh
