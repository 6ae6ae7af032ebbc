// Predicts and codes frames of rows, for both directions.
#pragma once

#include <span>
#include <vector>

#include "exact/filters.hpp"
#include "exact/lattice_model.hpp"
#include "exact/stencil.hpp"

namespace dynmesh {

using RowFilter = RecursiveFilter<stencil_size>;

struct ValueSettings {
  LatticeKind lattice = LatticeKind::float64;
  int precision = 0;
  bool has_strays = false;   ///< Whether any value is off the lattice.
  bool has_copies = false;   ///< Whether rows can be declared equal to earlier ones in every frame.
  bool learns_rows = false;  ///< Whether each row learns weights of its own for its stencil.
};

/// The encoder's choices, by place in the coding order. A decoder's are empty.
struct RowChoices {
  std::span<const std::uint32_t> originals;  ///< The latest row that is always equal, or `no_index`.
  std::span<const std::uint8_t> resting;     ///< Whether to say that the row is as in the last frame.
};

template <class Coder>
class ValueModel {
 public:
  ValueModel(Stencils stencils, std::uint32_t width, const ValueSettings& settings);

  /// Codes `frame`, which a decoder leaves empty.
  void code(Coder& coder, std::span<const double> frame, RowChoices choices);
  /// The frame that was coded last.
  void copy_frame(std::span<double> frame) const;

 private:
  /// How many frames of motion are kept, the current one included.
  static constexpr std::size_t depth = 4;

  struct Cell {
    std::array<double, depth> motion{};  ///< The change into each of the latest frames, the newest first.
    double position = 0;                 ///< The value, or the last tame one.
    double error = 0;                    ///< Of the latest prediction.
    double scale = 0;                    ///< A running mean of the error's size.
    double exact = 0;
  };

  /// Running means of the products of the errors in a row's columns.
  using Products = std::array<double, 6>;

  /// What a cell's stencil says about it.
  struct Survey {
    std::array<double, depth> near;      ///< The neighbours' mean motion.
    std::array<double, depth> weighted;  ///< What the row's weights add to that.
    RowFilter::Vector offsets;           ///< Each stencil row's newest motion, less the mean.
    double scale;                        ///< The size of their errors.
  };

  Cell& cell(std::uint32_t row, std::uint32_t column) { return cells_[std::size_t{row} * width_ + column]; }
  Survey survey(std::uint32_t row, std::uint32_t column);
  void code_original(Coder& coder, std::uint32_t row, std::uint32_t wanted);
  void code_first(Coder& coder, std::uint32_t row, const double* values);
  void code_later(Coder& coder, std::uint32_t row, const double* values);

  Stencils stencils_;
  std::uint32_t width_;
  ValueSettings settings_;
  Lattice lattice_;
  std::uint32_t frame_ = 0;
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> originals_;
  std::vector<std::uint8_t> resting_;
  std::vector<RowFilter> row_filters_;
  std::vector<Products> products_;

  std::array<BatchFilter<4>, 6> shape_filters_;
  BatchFilter<9> motion_filter_;
  LatticeModel first_residuals_, later_residuals_;
  std::array<BitModel, 8> rests_;
  BitModel stays_[3][2];
  std::array<BitModel, 4> copies_;
  std::array<BitModel, stencil_size> copies_neighbour_;
  BitModel same_distance_;
  IntegerModel distances_;
  std::uint32_t distance_ = 1;
};

}  // namespace dynmesh
