// Two least-squares fits in turn: the stencil's weights to the changes of velocity, and then the echoes to
// what the weights miss. Changes of velocity are nearly what is left once the echoes have done their part.
#include "exact/track_fitting.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dynmesh {
namespace {

/// A fit looks at no more values than this. More would fit better and take longer.
constexpr std::size_t most_samples = 160;
/// With fewer values than this, weights would learn the noise.
constexpr std::size_t least_fitted_samples = 24;
/// The share of the last velocity that a fit takes off each. It stands for the echoes, which are not yet
/// known.
constexpr double fading = 0.8;
/// About what a weight costs to send.
constexpr double bits_per_weight = 11.5;

/// The sums of products of `size` inputs and a target, which is the last entry of a sample.
template <std::size_t size>
class NormalEquations {
 public:
  using Sample = std::array<double, size + 1>;

  void add(const Sample& sample) {
    for (std::size_t i = 0; i <= size; ++i) {
      for (std::size_t j = 0; j <= i; ++j) sums_[i][j] += sample[i] * sample[j];
    }
  }

  /// The weights in whole steps, from -`most` to `most` - 1. Each is rounded before the next is solved for,
  /// so that the later ones make up for it (Babai 1986).
  std::array<int, size> solve(double step, int most) const {
    std::array<Sample, size + 1> matrix = sums_;
    for (std::size_t i = 0; i < size; ++i) matrix[i][i] += matrix[i][i] * ridge + 0x1p-400;
    Sample& right = matrix[size];
    for (std::size_t k = size; k-- > 0;) {
      const double inverse = 1 / matrix[k][k];
      for (std::size_t i = 0; i < k; ++i) {
        const double factor = matrix[k][i] * inverse;
        right[i] -= factor * right[k];
        for (std::size_t j = 0; j <= i; ++j) matrix[i][j] -= factor * matrix[k][j];
      }
    }
    std::array<int, size> weights{};
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) right[i] -= matrix[i][j] * step * weights[j];
      const double steps = right[i] / (matrix[i][i] * step);
      weights[i] = std::abs(steps) < most - 1 ? static_cast<int>(std::lround(steps)) : 0;
    }
    return weights;
  }

 private:
  /// Keeps the weights of inputs that are nearly alike small, at some cost to the fit.
  static constexpr double ridge = 1e-7;

  std::array<Sample, size + 1> sums_{};
};

/// Calls visit(index) for evenly spread entries of a track from `first` on. The stride shares no factor with
/// the width, so that every column takes its turn.
template <class Visit>
void for_each_sample(std::size_t first, std::size_t length, std::uint32_t width, Visit visit) {
  std::size_t stride = (length + most_samples - 1) / most_samples;
  while (std::gcd(stride, std::size_t{width}) > 1) ++stride;
  for (std::size_t at = first; at < length; at += stride) visit(at);
}

std::array<int, stencil_size> fit_weights(const Stencil& stencil, const Tracks& tracks, std::uint32_t row,
                                          std::uint32_t width) {
  std::array<const float*, stencil_size + 1> inputs{};
  for (std::size_t i = 0; i < stencil_size; ++i) inputs[i] = tracks[stencil.rows[i]].data();
  inputs.back() = tracks[row].data();
  NormalEquations<stencil_size> equations;
  for_each_sample(width, tracks.length, width, [&](std::size_t at) {
    NormalEquations<stencil_size>::Sample sample;
    for (std::size_t i = 0; i < sample.size(); ++i)
      sample[i] = double{inputs[i][at]} - fading * inputs[i][at - width];
    for (std::size_t i = 1; i < sample.size(); ++i) sample[i] -= sample[0];
    equations.add(sample);
  });
  // The target was a difference from the first row too, so that the ridge draws towards moving with that row.
  std::array<int, stencil_size> weights =
      equations.solve(TrackPredictor::weight_step, TrackPredictor::most_weight / 2);
  weights[0] += static_cast<int>(1 / TrackPredictor::weight_step);
  return weights;
}

/// Up to a constant, the bits that a track costs when `sums` predict it. Each miss is taken against the one a
/// frame before, in place of the echoes.
double estimate_bits(std::span<const float> track, std::span<const float> sums, std::uint32_t width) {
  double total = 0x1p-200;
  const std::size_t back = track.size() > width ? width : 0;
  for_each_sample(back, track.size(), width, [&](std::size_t at) {
    total += std::abs(track[at] - sums[at] - (back > 0 ? track[at - back] - sums[at - back] : 0));
  });
  return static_cast<double>(track.size()) * std::log2(total);
}

std::array<int, TrackPredictor::echo_count> fit_echoes(std::span<const float> track,
                                                       std::span<const float> sums, std::uint32_t width) {
  constexpr std::size_t count = TrackPredictor::echo_count;
  NormalEquations<count> equations;
  const auto miss = [&](std::size_t at) { return track[at] - sums[at]; };
  for_each_sample(count * width, track.size(), width, [&](std::size_t at) {
    equations.add({miss(at - width), miss(at - 2 * width), miss(at - 3 * width), miss(at)});
  });
  return equations.solve(TrackPredictor::echo_step, TrackPredictor::most_echo);
}

}  // namespace

TrackPredictor fit_track(const Stencil& stencil, const Tracks& tracks, std::uint32_t row, std::uint32_t width,
                         std::span<float> scratch) {
  TrackPredictor best;
  std::fill(scratch.begin(), scratch.end(), 0);
  double least = estimate_bits(tracks[row], scratch, width);
  bool holds_best = true;
  const auto consider = [&](const TrackPredictor& predictor, double own_bits) {
    sum_taps(taps_of(stencil, predictor), tracks, scratch);
    const double bits = own_bits + estimate_bits(tracks[row], scratch, width);
    holds_best = bits < least;
    if (holds_best) best = predictor;
    least = std::min(least, bits);
  };
  if (row > 0) consider({TrackPredictor::geometric}, 0);
  if (row > 0 && tracks.length >= least_fitted_samples)
    consider({TrackPredictor::fitted, fit_weights(stencil, tracks, row, width)},
             bits_per_weight * stencil.count);
  if (!holds_best) sum_taps(taps_of(stencil, best), tracks, scratch);
  best.echoes = fit_echoes(tracks[row], scratch, width);
  return best;
}

}  // namespace dynmesh
