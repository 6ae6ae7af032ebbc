// Positions and faces held in memory.
#pragma once

#include <array>
#include <cmath>
#include <random>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh::test {

struct Clip {
  std::vector<std::vector<double>> frames;
  std::vector<std::vector<std::uint32_t>> faces;  ///< One with two corners is a line.

  std::uint32_t vertices() const { return frames.empty() ? 0 : frames[0].size() / 3; }

  Mesh mesh() const {
    Mesh result;
    result.vertex_count = vertices();
    for (const auto& face : faces)
      result.add_element(face.size() > 2 ? ElementKind::polygon : ElementKind::line, face);
    return result;
  }

  /// A copy with each position replaced by move({x, y, z}).
  template <class Move>
  Clip moved(Move move) const {
    Clip result = *this;
    for (std::vector<double>& frame : result.frames) {
      for (std::size_t i = 0; i < frame.size(); i += 3) {
        const std::array<double, 3> point = move(std::array{frame[i], frame[i + 1], frame[i + 2]});
        std::copy(point.begin(), point.end(), frame.begin() + i);
      }
    }
    return result;
  }

  Clip noisy(double amplitude) const {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> noise(-amplitude, amplitude);
    return moved([&](auto p) {
      return std::array{p[0] + noise(random), p[1] + noise(random), p[2] + noise(random)};
    });
  }
};

/// A waving unit square of triangles and quads, with `side` vertices each way.
inline Clip waving_sheet(std::uint32_t side, std::uint32_t frames) {
  Clip clip{std::vector<std::vector<double>>(frames), {}};
  for (std::uint32_t v = 0; v < side * side; ++v) {
    const std::uint32_t row = v / side;
    const double x = (v % side) / (side - 1.0);
    const double y = row / (side - 1.0);
    for (std::uint32_t f = 0; f < frames; ++f) {
      clip.frames[f].insert(clip.frames[f].end(), {x, y, 0.3 * x * std::sin(5 * x + 2 * y + 0.03 * f * f)});
    }
    if (x == 1 || y == 1) continue;
    if (v % 3 == 0) {
      clip.faces.push_back({v, v + 1, v + side + 1, v + side});
    } else {
      clip.faces.push_back({v, v + 1, v + side + 1});
      clip.faces.push_back({v, v + side + 1, v + side});
    }
  }
  return clip;
}

/// An uneven sheet in which every vertex moves along every axis, with many independent waves.
inline Clip rippling_cloth(std::uint32_t side, std::uint32_t frames) {
  Clip clip = waving_sheet(side, frames);
  std::mt19937 random(side);
  const auto jitter = [&] { return static_cast<double>(random() % 1000) / 2000; };
  for (std::uint32_t v = 0; v < side * side; ++v) {
    const std::uint32_t row = v / side;
    const std::array<double, 3> rest{(v % side + jitter()) / side, (row + jitter()) / side, 0};
    for (std::uint32_t f = 0; f < frames; ++f) {
      double* const position = &clip.frames[f][3 * v];
      std::copy(rest.begin(), rest.end(), position);
      for (int wave = 1; wave <= 9; ++wave) {
        const double along = rest[0] * std::cos(2.4 * wave) + rest[1] * std::sin(2.4 * wave);
        position[wave % 3] += 0.1 / wave * std::sin((2 + wave) * along + (0.07 + 0.03 * wave) * f);
      }
    }
  }
  return clip;
}

class ClipSource : public FrameSource {
 public:
  /// A `live` source does not know its frame count.
  explicit ClipSource(const Clip& clip, bool live = false) : clip_(clip) {
    info_.mesh = clip.mesh();
    if (!live) info_.frame_count = clip.frames.size();
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (next_ == clip_.frames.size()) return false;
    frame = {};
    frame.positions = clip_.frames[next_++];
    return true;
  }

 private:
  const Clip& clip_;
  SequenceInfo info_;
  std::size_t next_ = 0;
};

/// Plays clips one after another, each as a run.
class RunsSource : public FrameSource {
 public:
  explicit RunsSource(const std::vector<Clip>& runs) {
    info_.mesh = runs[0].mesh();
    for (const Clip& run : runs) {
      const auto mesh = &run == runs.data() ? nullptr : std::make_shared<const Mesh>(run.mesh());
      for (const std::vector<double>& positions : run.frames) {
        frames_.emplace_back().positions = positions;
        frames_.back().mesh = mesh;
      }
    }
    info_.frame_count = frames_.size();
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (next_ == frames_.size()) return false;
    frame = frames_[next_++];
    return true;
  }

 private:
  SequenceInfo info_;
  std::vector<Frame> frames_;
  std::size_t next_ = 0;
};

}  // namespace dynmesh::test
