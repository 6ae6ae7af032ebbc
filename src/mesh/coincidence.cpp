#include "mesh/coincidence.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace dynmesh {
namespace {

std::array<double, 3> position(std::span<const double> frame, std::size_t vertex) {
  return {frame[3 * vertex], frame[3 * vertex + 1], frame[3 * vertex + 2]};
}

std::uint64_t hash_of(const std::array<double, 3>& at) {
  std::uint64_t hash = 0;
  // Adding zero turns -0 into 0, which compares equal to it.
  for (const double value : at)
    hash = (std::rotl(hash, 32) ^ std::bit_cast<std::uint64_t>(value + 0.0)) * 0x9E3779B97F4A7C15;
  return hash;
}

/// The vertices whose hash is not theirs alone. This spares most meshes a sort of all their vertices.
std::vector<std::uint32_t> possibly_coincident(std::span<const double> frame) {
  const std::size_t vertices = frame.size() / 3;
  const int bits = static_cast<int>(std::bit_width(vertices)) + 4;
  std::vector<std::uint8_t> counts(std::size_t{1} << bits);
  const auto count_of = [&](std::size_t vertex) -> std::uint8_t& {
    return counts[hash_of(position(frame, vertex)) >> (64 - bits)];
  };
  for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
    std::uint8_t& count = count_of(vertex);
    count += count < 2;
  }
  std::vector<std::uint32_t> found;
  for (std::uint32_t vertex = 0; vertex < vertices; ++vertex) {
    if (count_of(vertex) > 1) found.push_back(vertex);
  }
  return found;
}

}  // namespace

std::vector<Companion> find_companions(const FrameReader& read, std::size_t frames,
                                       const std::function<bool(std::uint32_t)>& leads) {
  std::span<const double> positions = read(0);
  // Those that still have company. A group is a run with its leader first, and all start as one.
  std::vector<std::uint32_t> grouped = possibly_coincident(positions);
  std::stable_partition(grouped.begin(), grouped.end(), leads);
  std::vector<std::uint32_t> leaders(positions.size() / 3, grouped.empty() ? 0 : grouped[0]);
  std::vector<Companion> companions;
  for (std::uint32_t frame = 0; frame < frames && !grouped.empty(); ++frame) {
    if (frame > 0) positions = read(frame);
    const auto stays = [&](std::uint32_t vertex) {
      return position(positions, vertex) == position(positions, leaders[vertex]);
    };
    if (std::all_of(grouped.begin(), grouped.end(), stays)) continue;
    const auto group = [&](std::uint32_t vertex) {
      return std::pair(leaders[vertex], position(positions, vertex));
    };
    std::stable_sort(grouped.begin(), grouped.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return group(a) < group(b); });
    std::vector<std::uint32_t> kept;
    for (std::size_t first = 0, last = 0; first < grouped.size(); first = last) {
      while (last < grouped.size() && group(grouped[last]) == group(grouped[first])) ++last;
      const std::uint32_t leader = grouped[first];
      if (frame > 0 && leaders[leader] != leader) companions.push_back({leader, leaders[leader], frame});
      for (std::size_t i = first; i < last; ++i) {
        leaders[grouped[i]] = leader;
        if (last - first > 1) kept.push_back(grouped[i]);
      }
    }
    grouped = std::move(kept);
  }
  for (const std::uint32_t vertex : grouped) {
    if (leaders[vertex] != vertex)
      companions.push_back({vertex, leaders[vertex], static_cast<std::uint32_t>(frames)});
  }
  std::sort(companions.begin(), companions.end(), [](const Companion& a, const Companion& b) {
    return std::pair(a.frames, a.vertex) < std::pair(b.frames, b.vertex);
  });
  return companions;
}

std::vector<std::uint32_t> lasting_representatives(std::span<const Companion> companions,
                                                   std::size_t vertices, std::size_t frames) {
  std::vector<std::uint32_t> lowest(vertices);
  std::iota(lowest.begin(), lowest.end(), 0);
  for (const Companion& companion : companions) {
    if (companion.frames == frames)
      lowest[companion.leader] = std::min(lowest[companion.leader], companion.vertex);
  }
  for (const Companion& companion : companions) {
    if (companion.frames == frames) lowest[companion.vertex] = lowest[companion.leader];
  }
  return lowest;
}

std::vector<std::uint32_t> coincident_vertices(std::span<const Frame> frames) {
  const auto read = [&](std::size_t frame) { return std::span<const double>(frames[frame].positions); };
  return lasting_representatives(find_companions(read, frames.size(), [](std::uint32_t) { return false; }),
                                 frames[0].positions.size() / 3, frames.size());
}

}  // namespace dynmesh
