// Approximates a sequence by its first frame plus a weighted sum of morph targets.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "file_formats/gltf/affine.hpp"
#include "file_formats/gltf/shape_space.hpp"
#include "platform/file.hpp"

namespace dynmesh::gltf {

/// The most morph targets. Each costs viewers time in every frame, and 24 bytes a vertex.
inline constexpr std::size_t most_targets = 64;
/// The KG error, in percent, at which no more targets are added.
inline constexpr double wanted_kg = 0.1;

/// A quantity in the first frame, and what each target adds to it at a weight of 1.
struct Morphed {
  std::vector<float> base;
  std::vector<std::vector<float>> targets;
};

struct MorphFit {
  Point origin{};  ///< Positions are relative to this.
  Morphed positions;
  Morphed normals;
  std::vector<float> weights;  ///< Per frame, one for each target, from 0 to 1.
  /// What the floats above differ by from the frames.
  double kg = 0;
  double rms = 0;
  double max_error = 0;
};

/// Gives the normals of a frame; always equally many, and perhaps none.
using NormalsOf = std::function<std::vector<float>(std::span<const double> positions)>;

/// Frames wait in a temporary file, so memory grows with their number only by the weights.
class MorphFitter {
 public:
  explicit MorphFitter(std::span<const double> first_frame);

  /// Takes every frame in turn, the first included.
  void add(std::span<const double> positions);
  MorphFit finish(const NormalsOf& normals_of);

 private:
  std::span<const double> offsets_of(std::span<const double> positions);
  void replay(const std::function<void(std::size_t frame, std::span<const double> positions)>& visit);
  void choose_targets(MorphFit& fit);
  void fit_normals(const NormalsOf& normals_of, MorphFit& fit);

  std::vector<double> first_;
  std::vector<double> offsets_;
  ShapeSpace space_;
  File spool_;
  std::size_t frames_ = 0;
  double spread_ = 0;  ///< The sum of squared distances from each frame's centroid: KG's denominator.
  double motion_ = 0;  ///< The sum of squared distances from the first frame.
};

}  // namespace dynmesh::gltf
