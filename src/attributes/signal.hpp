// From a lossy signal's decoded parts to its values. The encoder measures what this gives and the decoder
// hands it out, so every guarantee rests on both calling the functions here. FROZEN.
#pragma once

#include "attributes/exceptions.hpp"
#include "attributes/prediction.hpp"
#include "segment/corrections.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

/// A correction moves a value by whole multiples of this many units, which leaves it within one unit.
inline constexpr double signal_correction_grid = 2;

/// One frame of a signal. Each list has a number for each column of each row.
struct SignalFrame {
  std::vector<double> predicted;
  std::vector<double> model;  ///< In each column's unit.
  std::vector<double> values;
  Reconstruction::Tile tile;
};

struct Signal {
  std::span<const Channel> channels;  ///< The list that the columns refer to.
  std::vector<SignalColumn> columns;
  std::vector<std::vector<std::uint8_t>>
      held;                                   ///< Per column: empty, or per row 1 if it has the mesh's value.
  std::shared_ptr<const Layout> layout = {};  ///< Null if there is no model.
  std::vector<std::shared_ptr<const PatchFactors>> patches = {};
  Corrections corrections = {};
  Exceptions exceptions = {};

  std::size_t width() const { return columns.size(); }
  std::size_t rows() const { return channel(0).values.size() / channel(0).width; }
  const Channel& channel(std::size_t column) const { return channels[columns[column].channel]; }
  bool is_held(std::size_t row, std::size_t column) const {
    return !held[column].empty() && held[column][row] != 0;
  }

  // The three steps, each of which fills in its list of `work`.
  void predict(std::size_t frame, PositionWindow& window, SignalFrame& work) const;
  void expand_model(std::size_t frame, unsigned threads, SignalFrame& work) const;
  void finish(std::size_t frame, SignalFrame& work) const;

  /// What `finish` makes of a value that is neither held nor an exception, once `model` has been corrected.
  double value_of(std::size_t column, double predicted, double model) const;
};

/// The neighbours of a channel's rows.
Graph row_graph(const Mesh& mesh, Domain domain, const Channel& channel);

/// `graph` is the rows', and `of_positions` must be set if `kind` asks for it.
std::shared_ptr<const Points> signal_points(SignalPoints kind, const Graph& graph,
                                            std::shared_ptr<const Points> of_positions,
                                            PositionWindow& window);

}  // namespace dynmesh
