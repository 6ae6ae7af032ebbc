// Where the samples of each property come from when an archive is written again.
#pragma once

#include "file_formats/alembic/archive.hpp"
#include "mesh/normals.hpp"
#include "scene/scene.hpp"

namespace dynmesh::alembic {

/// The numbers are those in the file.
enum class Source : std::uint8_t {
  pages,  ///< The argument is 0 for exact values, or else `step_bias` plus the logarithm of their step.
  copy,   ///< The argument is the number of an earlier property that has the same samples.
  transform,
  child_bounds,
  // These come from the object's shape.
  positions,
  self_bounds,
  normals,  ///< The argument is 1 for a row for each vertex, and 0 for one for each corner.
  channel,  ///< The argument counts the channels that are not UVs.
  // And these from its mesh alone.
  counts,
  indices,
  uvs,         ///< The argument is as for normals.
  uv_indices,  ///< Likewise.
  uv_rows
};

inline constexpr int step_bias = 128;

struct Origin {
  Source source = Source::pages;
  std::uint32_t argument = 0;

  bool is_from_shape() const { return source >= Source::positions; }
  bool is_from_mesh() const { return source >= Source::counts; }
};

/// A property that has samples. They are numbered depth first, object after object.
struct Leaf {
  Property* property = nullptr;
  std::uint32_t node = 0;
  Origin origin = {};
};

std::vector<Leaf> leaves_of(Archive& archive);

/// Makes the samples that come from a shape. The encoder tests this on the original before it relies on it.
class ShapeProperties {
 public:
  Sample sample(const Origin& origin, const Frame& frame);

 private:
  std::vector<float> corner_normals(const Frame& frame);

  std::shared_ptr<const Mesh> mesh_;  ///< The one that `layout_` is for.
  NormalLayout layout_;
};

/// The `.vals` of a transform, in which each pose is a matrix again.
Sample transform_sample(const scene::Transform& transform, std::span<const double> numbers);

}  // namespace dynmesh::alembic
