// Clips put together from several parts, and errors of one part.
#pragma once

#include "support/round_trip.hpp"

namespace dynmesh::test {

/// Both clips in one, with `first`'s vertices first. They have the same number of frames.
inline Clip together(Clip first, const Clip& second) {
  const std::uint32_t before = first.vertices();
  for (std::size_t f = 0; f < first.frames.size(); ++f)
    first.frames[f].insert(first.frames[f].end(), second.frames[f].begin(), second.frames[f].end());
  for (auto face : second.faces) {
    for (std::uint32_t& vertex : face) vertex += before;
    first.faces.push_back(face);
  }
  return first;
}

/// The clip's motion times `motion`, then all of it times `scale` and moved along x.
inline Clip placed(Clip clip, double scale, double shift, double motion = 1) {
  const std::vector<double> rest = clip.frames[0];
  for (std::vector<double>& frame : clip.frames) {
    for (std::size_t i = 0; i < frame.size(); ++i)
      frame[i] = (rest[i] + motion * (frame[i] - rest[i])) * scale + (i % 3 == 0 ? shift : 0);
  }
  return clip;
}

inline double distance(const std::array<double, 3>& a, const std::array<double, 3>& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// The RMS error of `count` vertices from `first` on.
inline double rms_error(const Sequence& original, const Sequence& decoded, std::size_t first,
                        std::size_t count) {
  double sum = 0;
  for (std::size_t f = 0; f < original.frames.size(); ++f) {
    for (std::size_t v = first; v < first + count; ++v)
      sum += std::pow(distance(original.position(f, v), decoded.position(f, v)), 2);
  }
  return std::sqrt(sum / static_cast<double>(count * original.frames.size()));
}

/// Two sheets that share a column of positions, but no vertices, until the second flies off at `parting`.
inline Clip breaking_sheets(std::uint32_t side, std::uint32_t frames, std::uint32_t parting) {
  const Clip left = rippling_cloth(side, frames);
  Clip right = left;
  for (std::uint32_t f = 0; f < frames; ++f) {
    for (std::size_t v = 0; v < left.vertices(); ++v) {
      right.frames[f][3 * v + 2] +=
          0.1 * static_cast<double>(v % side) + (f < parting ? 0 : 0.05 * (f + 1 - parting));
    }
  }
  return together(left, right);
}

/// Strands of `length` points, rooted in no order, that sway in one wind.
inline Clip swaying_hair(std::uint32_t strands, std::uint32_t length, std::uint32_t frames) {
  Clip clip{std::vector<std::vector<double>>(frames), {}};
  std::mt19937 random(3);
  for (std::uint32_t strand = 0; strand < strands; ++strand) {
    const double x = static_cast<double>(random() % 1000) / 1000;
    const double y = static_cast<double>(random() % 1000) / 1000;
    for (std::uint32_t i = 0; i < length; ++i) {
      const double up = 0.05 * i;
      for (std::uint32_t f = 0; f < frames; ++f) {
        clip.frames[f].insert(
            clip.frames[f].end(),
            {x + up * (0.05 + up) * std::sin(4 * x + 3 * y + 9 * up + 0.3 * f + std::sin(0.5 * f + 5 * y)),
             y + up * (0.05 + up) * std::cos(5 * y - 2 * x + 7 * up + 0.23 * f),
             up + 0.01 * std::sin(3 * x + 0.2 * f)});
      }
      if (i > 0) clip.faces.push_back({strand * length + i - 1, strand * length + i});
    }
  }
  return clip;
}

}  // namespace dynmesh::test
