// Codes the numbers of any property exactly, knowing only their type and how many make a row.
#pragma once

#include <array>

#include "entropy/integer_model.hpp"
#include "file_formats/alembic/archive.hpp"

namespace dynmesh::alembic {

/// How many numbers of a property belong together, as the three of a vector do.
std::uint32_t row_width(const Property& property);

/// Its statistics go on from one property to the next. Coder is RangeEncoder or RangeDecoder.
class SampleCoder {
 public:
  /// A `step` above 0 is a power of two, to whose multiples 32-bit floats are rounded.
  void start(const Property& property, double step);

  /// `bytes` comes with its size, and holds no text.
  template <class Coder>
  void code(Coder& coder, Bytes& bytes);

  /// An upper bound on the memory that it takes for each number of a sample.
  static constexpr std::uint64_t bytes_per_number = 64;

 private:
  /// How numbers become keys, which are integers that are close where the numbers are.
  enum Keying : std::uint8_t { plain, narrowed, stepped };
  enum Predictor : std::uint8_t { last_row, last_sample, last_two_samples, row_and_sample, predictors };
  using Keys = std::vector<std::uint64_t>;

  struct Statistics {
    IntegerModel keying, predictor, distance;
    std::array<BitModel, 3> expected_link, new_link;
    std::array<BitModel, 65> nonzero;
    std::array<std::array<BitModel, 64>, 65> lengths;
  };

  Keying keying_for(const Bytes& bytes) const;
  Keys keys_of(const Bytes& bytes, Keying keying) const;
  void restore(const Keys& keys, Keying keying, Bytes& bytes) const;
  std::uint64_t predict(const Keys& keys, std::size_t at, Predictor predictor) const;
  Predictor cheapest_predictor(const Keys& keys) const;
  template <class Coder>
  void code_rows(Coder& coder, Keys& keys, Predictor predictor);
  template <class Coder>
  std::uint64_t code_residual(Coder& coder, std::uint64_t difference);

  ValueType type_ = ValueType::boolean;
  std::size_t width_ = 1;
  double step_ = 0;
  Keys last_, before_last_;
  /// For each row of the last sample, how far back an equal row was, or 0.
  std::vector<std::uint32_t> links_;
  std::array<unsigned, 2> recent_lengths_{};
  std::vector<Statistics> all_statistics_{2};  ///< For integers and for floats.
  Statistics* statistics_ = nullptr;
};

}  // namespace dynmesh::alembic
