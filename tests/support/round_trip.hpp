// Encoding and decoding in memory, and errors worked out without the library's metrics.
#pragma once

#include <sstream>
#include <string>

#include "dynmesh/decoder.hpp"
#include "dynmesh/encoder.hpp"
#include "support/clip.hpp"
#include "support/error_code.hpp"

namespace dynmesh::test {

struct Sequence {
  SequenceInfo info;
  std::vector<Frame> frames;

  Sequence() = default;
  Sequence(const Clip& clip) : info(ClipSource(clip).info()), frames(clip.frames.size()) {
    for (std::size_t i = 0; i < frames.size(); ++i) frames[i].positions = clip.frames[i];
  }

  Sequence as_floats() const {
    Sequence result = *this;
    result.info.position_type = NumberType::float32;
    for (Frame& frame : result.frames) {
      for (double& value : frame.positions) value = static_cast<float>(value);
    }
    return result;
  }

  Sequence part(std::uint32_t begin, std::uint32_t end) const {
    Sequence result = *this;
    result.frames.assign(frames.begin() + begin, frames.begin() + end);
    result.info.first_frame = begin;
    result.info.excerpt = true;
    result.info.frame_count = end - begin;
    return result;
  }

  std::array<double, 3> position(std::size_t frame, std::size_t vertex) const {
    const double* const at = &frames[frame].positions[3 * vertex];
    return {at[0], at[1], at[2]};
  }
};

inline EncodeSettings at_kg(double kg, Method method = Method::automatic,
                            std::optional<Predictor> predictor = {}) {
  EncodeSettings settings;
  settings.kg = kg;
  settings.method = method;
  settings.predictor = predictor;
  return settings;
}

inline std::string encode(const Sequence& sequence, const EncodeSettings& settings) {
  std::ostringstream output;
  Encoder encoder(sequence.info, settings, output);
  for (const Frame& frame : sequence.frames) encoder.push(frame);
  encoder.finish();
  return output.str();
}

inline Sequence decode(const std::string& file, const DecodeSettings& settings = {}) {
  std::istringstream input(file);
  Decoder decoder(input, settings);
  Sequence sequence;
  sequence.info = decoder.info();
  for (Frame frame; decoder.read(frame);) sequence.frames.push_back(frame);
  return sequence;
}

inline ArchiveInfo info_of(const std::string& file) {
  std::istringstream input(file);
  return inspect(input);
}

inline double squared_error(const Frame& a, const Frame& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.positions.size(); ++i) sum += std::pow(a.positions[i] - b.positions.at(i), 2);
  return sum;
}

inline double kg_error(const Sequence& original, const Sequence& decoded) {
  const std::size_t vertices = original.info.mesh.vertex_count;
  double error = 0;
  double radius = 0;
  for (std::size_t frame = 0; frame < original.frames.size(); ++frame) {
    const std::vector<double>& positions = original.frames[frame].positions;
    std::array<double, 3> centre{};
    for (std::size_t i = 0; i < positions.size(); ++i) centre[i % 3] += positions[i] / vertices;
    for (std::size_t i = 0; i < positions.size(); ++i) radius += std::pow(positions[i] - centre[i % 3], 2);
    error += squared_error(original.frames[frame], decoded.frames.at(frame));
  }
  return 100 * std::sqrt(error / radius);
}

/// Infinite if a position is not a number.
inline double largest_error(const Sequence& original, const Sequence& decoded) {
  double largest = decoded.frames.size() == original.frames.size() ? 0 : HUGE_VAL;
  for (std::size_t frame = 0; frame < decoded.frames.size(); ++frame) {
    for (std::size_t vertex = 0; vertex < original.info.mesh.vertex_count; ++vertex) {
      const auto a = original.position(frame, vertex);
      const auto b = decoded.position(frame, vertex);
      const double distance = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      largest = std::isnan(distance) ? HUGE_VAL : std::max(largest, distance);
    }
  }
  return largest;
}

/// The clip with every face on vertices of its own, as some exporters write it.
inline Clip split_into_faces(const Clip& clip) {
  Clip result{std::vector<std::vector<double>>(clip.frames.size()), clip.faces};
  for (auto& face : result.faces) {
    for (std::uint32_t& vertex : face) {
      const std::size_t from = 3 * std::size_t{vertex};
      vertex = result.vertices();
      for (std::size_t f = 0; f < clip.frames.size(); ++f) {
        result.frames[f].insert(result.frames[f].end(), &clip.frames[f][from], &clip.frames[f][from] + 3);
      }
    }
  }
  return result;
}

/// The clip over and over, while it turns and travels along a curve.
inline Clip looping_along_a_curve(const Clip& clip, std::size_t frames) {
  Clip result{{}, clip.faces};
  for (std::size_t f = 0; f < frames; ++f) {
    const double angle = 2 * std::sin(0.04 * f);
    const Clip pose{{clip.frames[f % clip.frames.size()]}, {}};
    result.frames.push_back(pose.moved([&](auto p) {
                                  return std::array{p[0] * std::cos(angle) - p[2] * std::sin(angle) + 0.1 * f,
                                                    p[1],
                                                    p[0] * std::sin(angle) + p[2] * std::cos(angle) + angle};
                                })
                                .frames[0]);
  }
  return result;
}

inline constexpr std::array all_methods{Method::pca, Method::stream, Method::poses, Method::wavelet};
inline constexpr std::array all_predictors{Predictor::average, Predictor::weighted, Predictor::lsp,
                                           Predictor::rbf,     Predictor::blend,    Predictor::parallelogram};

}  // namespace dynmesh::test
