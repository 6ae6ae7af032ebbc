// The formulas of docs/metrics.md written out directly. They share no code with the library.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>

#include "support/clip.hpp"

namespace reference {

using dynmesh::test::Clip;
using Positions = std::vector<double>;

inline double distance(const Positions& a, std::size_t i, const Positions& b, std::size_t j) {
  return std::hypot(a[3 * i] - b[3 * j], a[3 * i + 1] - b[3 * j + 1], a[3 * i + 2] - b[3 * j + 2]);
}

inline double diameter(const Positions& frame) {
  double longest = 0;
  for (std::size_t i = 0; i < frame.size() / 3; ++i) {
    for (std::size_t j = 0; j < i; ++j) longest = std::max(longest, distance(frame, i, frame, j));
  }
  return longest;
}

struct Errors {
  double kg = 0;
  double rms = 0;
  double largest = 0;
};

inline Errors errors(const Clip& a, const Clip& b) {
  Errors result;
  double squares = 0;
  double spread = 0;
  for (std::size_t f = 0; f < a.frames.size(); ++f) {
    Positions centroid(3);
    for (std::size_t i = 0; i < a.frames[f].size(); ++i) centroid[i % 3] += a.frames[f][i] / a.vertices();
    for (std::size_t v = 0; v < a.vertices(); ++v) {
      const double error = distance(a.frames[f], v, b.frames[f], v);
      result.largest = std::max(result.largest, error);
      squares += error * error;
      spread += std::pow(distance(a.frames[f], v, centroid, 0), 2);
    }
  }
  result.kg = 100 * std::sqrt(squares / spread);
  result.rms = std::sqrt(squares / (a.vertices() * a.frames.size()));
  return result;
}

using Edges = std::set<std::pair<std::uint32_t, std::uint32_t>>;

inline Edges touching(const Clip& clip, const std::set<std::uint32_t>& vertices) {
  Edges edges;
  for (const auto& face : clip.faces) {
    for (std::size_t i = 0; i < face.size(); ++i) {
      const auto [p, q] = std::minmax(face[i], face[(i + 1) % face.size()]);
      if (p != q && (vertices.contains(p) || vertices.contains(q))) edges.emplace(p, q);
    }
  }
  return edges;
}

inline double deviation(const Edges& edges, const Positions& a, const Positions& b) {
  const auto weighted_mean = [&](auto of_change) {
    double sum = 0;
    double weight = 0;
    for (const auto& [p, q] : edges) {
      const double length = distance(a, p, a, q);
      sum += length * of_change(length == 0 ? 0 : (length - distance(b, p, b, q)) / length);
      weight += length;
    }
    return weight == 0 ? 0 : sum / weight;
  };
  const double mean = weighted_mean([](double r) { return r; });
  return std::sqrt(weighted_mean([&](double r) { return (r - mean) * (r - mean); }));
}

inline double sted_spatial(const Clip& a, const Clip& b) {
  double sum = 0;
  for (std::uint32_t v = 0; v < a.vertices(); ++v) {
    std::set<std::uint32_t> near{v};
    for (const auto& [p, q] : touching(a, {v})) near.insert({p, q});
    const Edges edges = touching(a, near);
    for (std::size_t f = 0; f < a.frames.size(); ++f) sum += deviation(edges, a.frames[f], b.frames[f]);
  }
  return sum / (a.vertices() * a.frames.size());
}

inline double sted_temporal(const Clip& a, const Clip& b) {
  const double size = diameter(a.frames[0]);
  const int last = static_cast<int>(a.frames.size()) - 1;
  double sum = 0;
  for (std::uint32_t v = 0; v < a.vertices(); ++v) {
    const auto t = [&](const Clip& clip, int f) {
      return std::hypot(distance(clip.frames[f], v, clip.frames[f - 1], v) / size, 0.0003);
    };
    for (int f = 1; f <= last; ++f) {
      const int from = std::max(1, f - 4);
      const int to = std::min(last, f + 5);
      double speed = 0;
      for (int g = from; g <= to; ++g) speed += t(a, g) / (to - from + 1);
      sum += std::abs(t(b, f) - t(a, f)) / speed / (a.vertices() * last);
    }
  }
  return sum;
}

}  // namespace reference
