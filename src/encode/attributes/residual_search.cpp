#include "encode/attributes/residual_search.hpp"

#include "encode/write/write.hpp"

namespace dynmesh {
namespace {

/// Of the memory. The positions' frames and features are still held, and a residual is often noise of full
/// rank, whose patches take several times what those of positions do.
constexpr double search_share = 0.4;

/// The other models are for motion in space, and the other choices suit only what the user asked of
/// positions.
EncodeSettings signal_settings(const EncodeSettings& given) {
  EncodeSettings settings;
  settings.kg = 1;  // Only its presence matters: the target is stated.
  settings.method = Method::pca;
  settings.effort = given.effort;
  settings.memory = given.memory;
  settings.threads = given.threads;
  return settings;
}

/// In units, and as floats, which halves the store.
void store_residuals(const SignalSource& source, const Signal& signal, PositionWindow& window,
                     FrameStore& store) {
  const std::size_t width = source.width();
  std::vector<double> values;
  // A gap such as NaN repeats the frame before, which keeps the trajectory smooth.
  std::vector<double> residuals(source.rows() * width);
  SignalFrame work;
  for (std::size_t frame = 0; frame < source.frames(); ++frame) {
    source.read(frame, values);
    signal.predict(frame, window, work);
    for (std::size_t column = 0; column < width; ++column) {
      const SignalColumn& own = signal.columns[column];
      for (std::size_t cell = column; cell < values.size(); cell += width) {
        const double residual = (values[cell] - work.predicted[cell]) / own.unit;
        if (own.low < own.high && is_ordinary(values[cell]) && is_ordinary(residual))
          residuals[cell] = static_cast<float>(residual);
      }
    }
    store.push(residuals);
  }
}

}  // namespace

ResidualSearch::ResidualSearch(const SignalSource& source, const Signal& signal, PositionWindow& window,
                               std::shared_ptr<const Points> points, double rms,
                               const EncodeSettings& settings, const MemoryPlan& memory)
    : settings_(signal_settings(settings)),
      memory_(memory.part(search_share)),
      store_(source.rows(), static_cast<std::uint64_t>(memory.records() / 2), settings.temp, source.width()),
      segment_{{rows_, settings_, false, memory_, store_, progress_}, history_} {
  rows_.vertex_count = static_cast<std::uint32_t>(source.rows());
  store_residuals(source, signal, window, store_);
  segment_.length = segment_.coded_frames = static_cast<std::uint32_t>(source.frames());
  segment_.copies.resize(points->is_welded() ? points->count() : 0);
  for (std::size_t row = 0; points->is_welded() && row < source.rows(); ++row)
    ++segment_.copies[points->point_of[row]];
  segment_.regions.list.resize(1);
  segment_.regions.areas.resize(1);
  segment_.regions.area_of.resize(points->count());
  segment_.points = std::move(points);
  const double samples = segment_.samples();
  const Target target{Metric::squared_error, rms * rms * samples * static_cast<double>(source.width()),
                      std::nullopt, 0, samples};
  search_ = search_segment(segment_, target, partition_segment(segment_, target));
}

std::optional<ResidualSearch::Model> ResidualSearch::apply(Signal& signal) const {
  CodedPatches patches(search_.partition.size());
  if (!search_.regions[0].collect(patches)) return std::nullopt;
  signal.layout = search_.partition.layout;
  signal.patches.clear();
  for (const auto& patch : patches) signal.patches.push_back(patch->factors);
  SegmentBody body = body_of(segment_, *signal.layout, patches);
  body.weld = {};
  return Model{patches[0]->predictor, to_bytes(body)};
}

}  // namespace dynmesh
