#include "encode/prepare/survey.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "base/parallel.hpp"

namespace dynmesh {
namespace {

/// The scatter of some vertices in one frame. Two can be merged without loss far from the origin.
struct Scatter {
  double count = 0;
  std::array<double, 3> centre{};
  Extent extent;

  void add(const Scatter& other) {
    extent.add(other.extent);
    const double share = other.count / (count + other.count);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double apart = other.centre[axis] - centre[axis];
      extent.squared_radius += apart * apart * count * share;
      centre[axis] += apart * share;
    }
    count += other.count;
  }
};

Scatter scatter_of(std::span<const double> positions) {
  // Sums from the first vertex stay accurate far from the origin.
  std::array<double, 3> sums{};
  std::array<double, 3> squares{};
  std::array<double, 3> largest{};
  for (std::size_t i = 0; i < positions.size(); i += 3) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double offset = positions[i + axis] - positions[axis];
      sums[axis] += offset;
      squares[axis] += offset * offset;
      largest[axis] = std::max(largest[axis], std::abs(positions[i + axis]));
    }
  }
  Scatter scatter{static_cast<double>(positions.size()) / 3, {}, {}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    scatter.centre[axis] = positions[axis] + sums[axis] / scatter.count;
    scatter.extent.add(
        {std::max(0.0, squares[axis] - sums[axis] * sums[axis] / scatter.count), largest[axis]});
  }
  return scatter;
}

struct TileSurvey {
  std::vector<Scatter> frames;
  bool still = true;
};

/// Surveys `count` vertices from `first` on, and raises their amplitudes in `motion`.
TileSurvey survey_tile(const FrameStore& store, std::size_t frames, std::size_t first, std::size_t count,
                       Motion& motion) {
  std::vector<std::uint32_t> vertices(count);
  std::iota(vertices.begin(), vertices.end(), first);
  std::vector<double> start(3 * count);
  std::vector<double> positions(3 * count);
  std::vector<double> sums(3 * count);
  std::vector<double> squares(3 * count);
  store.gather(0, vertices, start);
  TileSurvey tile;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    store.gather(frame, vertices, positions);
    tile.frames.push_back(scatter_of(positions));
    for (std::size_t i = 0; i < positions.size(); ++i) {
      sums[i] += positions[i] - start[i];
      squares[i] += (positions[i] - start[i]) * (positions[i] - start[i]);
    }
  }
  for (std::size_t vertex = 0; vertex < count; ++vertex) {
    double variance = 0;
    double drift = 0;  // From the sequence's first frame to this segment's.
    bool moves = false;
    for (std::size_t i = 3 * vertex; i < 3 * vertex + 3; ++i) {
      variance +=
          squares[i] / static_cast<double>(frames) - std::pow(sums[i] / static_cast<double>(frames), 2);
      drift += std::pow(start[i] - motion.first_positions[3 * first + i], 2);
      moves = moves || squares[i] > 0;
    }
    tile.still = tile.still && !moves;
    if (!moves && drift == 0) continue;
    // Motion over a distance has an RMS of about a third of it.
    const auto amplitude = static_cast<float>(std::sqrt(std::max(variance, drift / 9)));
    float& known = motion.amplitudes[first + vertex];
    known = std::max({known, amplitude, std::numeric_limits<float>::min()});
  }
  return tile;
}

}  // namespace

void Extent::add(const Extent& other) {
  squared_radius += other.squared_radius;
  largest_coordinate = std::max(largest_coordinate, other.largest_coordinate);
}

Extent extent_of(std::span<const double> positions) { return scatter_of(positions).extent; }

Survey survey_frames(const FrameStore& store, std::size_t frames, const Motion* earlier, unsigned threads,
                     ProgressMeter& progress) {
  constexpr std::size_t tile_vertices = 4096;  // A tile's sums stay in the second cache.
  const std::size_t vertices = store.vertices();
  Motion motion =
      earlier ? *earlier : Motion{std::vector<double>(3 * vertices), std::vector<float>(vertices)};
  if (!earlier) store.read(0, motion.first_positions);
  std::vector<TileSurvey> tiles((vertices + tile_vertices - 1) / tile_vertices);
  parallel_for(tiles.size(), threads, [&](std::size_t index) {
    const std::size_t first = index * tile_vertices;
    tiles[index] = survey_tile(store, frames, first, std::min(tile_vertices, vertices - first), motion);
    progress.reach(Pass::prepare, static_cast<double>(index) / static_cast<double>(tiles.size()));
  });
  Survey survey{{},
                std::make_shared<const Motion>(std::move(motion)),
                std::all_of(tiles.begin(), tiles.end(), [](const TileSurvey& tile) { return tile.still; })};
  for (std::size_t frame = 0; frame < frames; ++frame) {
    Scatter whole = tiles[0].frames[frame];
    for (std::size_t index = 1; index < tiles.size(); ++index) whole.add(tiles[index].frames[frame]);
    survey.extent.add(whole.extent);
  }
  return survey;
}

}  // namespace dynmesh
