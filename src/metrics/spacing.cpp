#include "metrics/spacing.hpp"

#include <bit>
#include <cmath>

#include "metrics/chunks.hpp"
#include "metrics/nearness.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

double distance(std::span<const double> positions, std::size_t a, std::size_t b) {
  return std::sqrt(points::squared_distance(points::at(positions, a), points::at(positions, b)));
}

}  // namespace

std::vector<std::size_t> sampled_frames(std::size_t frames, std::size_t most) {
  std::vector<std::size_t> chosen(std::min(frames, most));
  for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = (2 * i + 1) * frames / (2 * chosen.size());
  return chosen;
}

SpacingMeter::SpacingMeter(const Graph& graph) : graph_(graph), values_(graph.vertex_count()) {
  for (std::uint32_t vertex = 0; vertex < graph.vertex_count(); ++vertex) {
    if (graph.ring(vertex).empty()) loose_.push_back(vertex);
  }
}

void SpacingMeter::add(std::span<const double> positions, unsigned threads) {
  for_chunks(values_.size(), threads, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      for (const std::uint32_t other : graph_.ring(vertex))
        values_[vertex] += distance(positions, vertex, other);
    }
  });
  // Finding neighbours is slow, so only frames 0, 2, 6, 14 and so on are searched.
  ++frames_;
  if (loose_.size() > 1 && std::has_single_bit(frames_ + 1)) add_loose(positions);
}

void SpacingMeter::add_loose(std::span<const double> positions) {
  constexpr std::size_t typical_rank = 2;  // The third nearest, which one close or far neighbour cannot sway.
  constexpr double closeness = 4;          // Spacings. A smaller reach would break a random cloud into bits.
  std::vector<double> own;
  for (const std::size_t vertex : loose_)
    own.insert(own.end(), &positions[3 * vertex], &positions[3 * vertex] + 3);
  const Graph nearest = nearest_in_frame(own);
  std::vector<double> spacings(loose_.size());
  std::vector<double> lengths;
  for (std::uint32_t i = 0; i < loose_.size(); ++i) {
    lengths.clear();
    for (const std::uint32_t other : nearest.ring(i))
      lengths.push_back(distance(positions, loose_[i], loose_[other]));
    std::erase(lengths, 0.0);
    if (lengths.empty()) continue;
    std::sort(lengths.begin(), lengths.end());
    spacings[i] = lengths[std::min(typical_rank, lengths.size() - 1)];
    double& least = values_[loose_[i]];
    if (least == 0 || spacings[i] < least) least = spacings[i];
  }
  close_pairs_.clear();
  for (std::uint32_t i = 0; i < loose_.size(); ++i) {
    for (const std::uint32_t other : nearest.ring(i)) {
      if (other > i &&
          distance(positions, loose_[i], loose_[other]) <= closeness * std::min(spacings[i], spacings[other]))
        close_pairs_.emplace_back(loose_[i], loose_[other]);
    }
  }
}

std::vector<float> SpacingMeter::spacings() const {
  std::vector<float> result(values_.size());
  for (std::uint32_t vertex = 0; vertex < result.size(); ++vertex) {
    const std::size_t terms = std::max<std::size_t>(1, graph_.ring(vertex).size() * frames_);
    result[vertex] = static_cast<float>(values_[vertex] / static_cast<double>(terms));
  }
  return result;
}

}  // namespace dynmesh
