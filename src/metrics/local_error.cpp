#include "metrics/local_error.hpp"

#include <bit>
#include <cmath>

#include "metrics/chunks.hpp"
#include "metrics/points.hpp"

namespace dynmesh {

LocalErrorMeter::LocalErrorMeter(const Graph& graph, std::optional<std::uint32_t> frames, unsigned threads)
    : spacing_(graph),
      spaced_frames_(sampled_frames(frames.value_or(0), spacing_frames)),
      largest_(graph.vertex_count()),
      when_(graph.vertex_count()),
      threads_(threads) {}

void LocalErrorMeter::add(std::span<const double> original, std::span<const double> decoded) {
  const bool spaced = spaced_frames_.empty()
                          ? std::has_single_bit(frames_ + 1)
                          : std::binary_search(spaced_frames_.begin(), spaced_frames_.end(), frames_);
  if (frames_ == 0) first_.assign(original.begin(), original.end());
  if (spaced) {
    spacing_.add(original, threads_);
    first_.clear();
  }
  for_chunks(largest_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      const double squared =
          points::squared_distance(points::at(original, vertex), points::at(decoded, vertex));
      if (squared <= largest_[vertex]) continue;
      largest_[vertex] = squared;
      when_[vertex] = frames_;
    }
  });
  ++frames_;
}

LocalError LocalErrorMeter::result() const {
  SpacingMeter spacing = spacing_;
  if (!first_.empty()) spacing.add(first_, threads_);
  const std::vector<float> spacings = spacing.spacings();
  LocalError worst;
  for (std::uint32_t vertex = 0; vertex < spacings.size(); ++vertex) {
    const double share = spacings[vertex] > 0 ? std::sqrt(largest_[vertex]) / spacings[vertex] : 0;
    if (share > worst.share) worst = {share, vertex, when_[vertex]};
  }
  return worst;
}

}  // namespace dynmesh
