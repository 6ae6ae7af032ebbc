// Codes how the numbers of transforms move through one block of samples. FROZEN.
#pragma once

#include <array>
#include <vector>

#include "entropy/integer_model.hpp"

namespace dynmesh::scene {

/// One number of a transform in each sample of a block.
struct Curve {
  std::vector<double> values;
  /// For the encoder: each value may be off by half of this. With 0 it is exact.
  double step = 0;
};

/// The transforms of a block share its statistics.
template <class Coder>
class TransformCoder {
 public:
  /// `curves` are the numbers of one transform, and come with their sizes. They leave as the decoder has
  /// them.
  void code(Coder& coder, std::vector<Curve>& curves);

 private:
  enum Mode : std::uint8_t { zero, one, constant, exact, stepped, modes };
  static constexpr std::size_t positions = 17;  ///< Numbers of a transform that have statistics of their own.
  static constexpr std::size_t levels = 9;

  Mode code_mode(Coder& coder, const Curve& curve, std::size_t position);
  double code_constant(Coder& coder, const Curve& curve);
  void code_exact(Coder& coder, std::vector<double>& values);
  void code_stepped(Coder& coder, Curve& curve);
  std::int64_t code_residual(Coder& coder, std::int64_t value, std::size_t level, std::uint64_t around);

  std::array<BitModel, 2> held_;
  std::array<IntegerModel, positions> modes_;
  BitModel single_;
  IntegerModel order_, step_change_, anchor_;
  std::int64_t last_step_ = 0;
  std::array<std::array<BitModel, 64>, 66> lengths_;
  std::array<std::array<BitModel, 8>, levels> nonzero_;
  std::array<IntegerModel, 16> magnitudes_;
};

}  // namespace dynmesh::scene
