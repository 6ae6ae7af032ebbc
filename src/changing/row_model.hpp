// Codes one frame of positions or of an attribute, row by row. A row that continues one of the frame before
// is predicted to move as its neighbours did, and any other to lie where they suggest. FROZEN.
#pragma once

#include <functional>

#include "changing/common_values.hpp"
#include "changing/levels.hpp"
#include "changing/previous_surface.hpp"
#include "changing/regression.hpp"
#include "changing/scale_model.hpp"

namespace dynmesh::changing {

/// How the positions, or one attribute, are coded in all the frames of a chunk.
struct SignalPlan {
  std::vector<Grid> grids;    ///< One for each column.
  bool holds = false;         ///< Many numbers keep their value from one frame to the next.
  bool graded = false;        ///< Some rows have a finer step.
  bool uses_surface = false;  ///< The surface of the frame before helps to predict positions.
  /// Per column, the indices of its common values. Only the encoder has them, as they are coded with the
  /// rows.
  std::vector<std::vector<std::int64_t>> common = {};

  template <class Stream>
  void layout(Stream& stream) {
    std::size_t width = grids.size();
    stream.number(width, 4, "a signal's width");
    if (width == 0) throw_damaged("a signal has no width");
    grids.resize(width);
    common.resize(width);
    for (Grid& grid : grids) grid.layout(stream);
    unsigned flags = holds + 2 * graded + 4 * uses_surface;
    stream.number(flags, 7, "a signal's flags");
    holds = (flags & 1) != 0;
    graded = (flags & 2) != 0;
    uses_surface = (flags & 4) != 0;
  }
};

/// What a frame hands to the next, beside its values. The lists are empty where nothing is known.
struct RowHistory {
  std::vector<Row> changes;    ///< Per row, since the frame before.
  std::vector<Row> residuals;  ///< Per row, what it had beyond its prediction.
  std::vector<float> errors;   ///< Per row, how far off its prediction was.
};

struct RowContext {
  std::function<const Graph&()> graph;  ///< It is called only if some row has to be coded.
  /// Per row, the row of `previous` that it continues, or `no_index`. Empty if none does.
  std::span<const std::uint32_t> sources;
  std::span<const double> previous;
  const RowHistory& history;
  /// Per row, the row of `carrier` that has its value, or `no_index`. Empty if none does.
  std::span<const std::uint32_t> carried;
  std::span<const double> carrier;
  const Mesh* previous_mesh = nullptr;  ///< Set for positions, where `previous` is not empty.
  bool is_positions = false;
  std::span<const std::uint8_t> fineness = {};  ///< Per row. Only the encoder of a graded signal has it.
  std::span<const Levels> levels = {};  ///< Per column. Only the encoder of a frame that has levels has them.
};

/// What one signal learns from frame to frame.
struct RowStatistics {
  /// The directions of a Neighbourhood, and three more.
  static constexpr std::size_t inputs = Neighbourhood::direction_count + 3;
  /// Predictors are kept apart by the kind of neighbourhood, and by whether the row continues another.
  struct Predictors {
    Regression<inputs> free;
    /// For the last coordinate of a position, given the other two and the surface's slope.
    Regression<inputs + 3> height;
    std::array<ScaleModel, 3> scales;  ///< For the first column, the later ones, and the height.
  };

  std::vector<Predictors> predictors{2 * Neighbourhood::kinds};
  std::array<NumberModel, 2> numbers;  ///< For free columns and heights, as is `recent`.
  std::array<double, 2> recent{};      ///< A running mean of the errors.
  std::vector<CommonValues> common;
  LevelModel levels;
  BitModel all_held, has_levels;
  std::array<std::array<BitModel, 3>, CommonValues::histories> held;
  std::array<std::array<BitModel, 2>, 3> same_fineness;
  IntegerModel fineness;
};

template <class Coder>
class RowModel {
 public:
  /// Codes the common values. `plan` must outlive it.
  RowModel(Coder& coder, const SignalPlan& plan);

  /// `values` has its final size. It becomes what the decoder gives.
  RowHistory code(Coder& coder, const RowContext& context, std::span<double> values);

 private:
  const SignalPlan& plan_;
  RowStatistics statistics_;
};

}  // namespace dynmesh::changing
