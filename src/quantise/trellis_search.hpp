// The Viterbi search for trellis-coded quantisation. Each choice changes the row's later predictions, so
// every survivor carries its own copy of the predictor.
#pragma once

#include "spatial/closed_loop.hpp"

namespace dynmesh {

/// What the bits of a small index are worth in squared steps, as the coder's statistics stood at some time.
struct IndexPrices {
  static constexpr std::uint32_t contexts = ResidualModel::unshifted_contexts;
  static constexpr std::uint32_t magnitudes = 12;  ///< A larger index is priced as the last of these.

  IndexPrices(const Statistics& statistics, float price);

  float bit_price;
  std::array<std::array<float, contexts * magnitudes>, 2> of;  ///< Per quantiser, context and magnitude.
};

/// Per component from `known` on, the indices with the least error plus priced bits. It starts from the
/// predictor's path 0 and uses all its others.
std::vector<LaneIndices> search_trellis(BatchPredictor& predictor, const IndexPrices& prices,
                                        std::span<const LaneValues> wanted, std::size_t known,
                                        std::size_t rows);

}  // namespace dynmesh
