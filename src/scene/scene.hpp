// A tree of objects, as far as playing it needs. The samples themselves come from a `Samples`.
#pragma once

#include <string>
#include <vector>

#include "dynmesh/scene.hpp"
#include "dynmesh/sequence.hpp"
#include "scene/affine.hpp"
#include "scene/timing.hpp"

namespace dynmesh::scene {

struct Node {
  std::string name;
  std::uint32_t parent = no_index;
  ObjectKind kind = ObjectKind::group;
  Visibility visibility = Visibility::shown;
  /// The node's transform or shape, or the node that it is an instance of. `no_index` if it has none.
  std::uint32_t target = no_index;

  bool has_transform() const { return kind == ObjectKind::transform && target != no_index; }
  bool has_shape() const { return is_geometry(kind) && target != no_index; }
};

/// A sample of it is the numbers of its operations, and then 0 if it ignores its ancestors or else 1.
struct Transform {
  std::uint32_t timing = 0;
  std::vector<Operation> operations;

  std::size_t width() const { return width_of(operations) + 1; }
};

/// Geometry in its own space. Several nodes may show one shape.
struct Shape {
  std::uint32_t timing = 0;
  bool changing = false;  ///< Its samples do not all have the same vertices and faces.
};

struct Scene {
  std::vector<Sampling> samplings;
  std::vector<Timing> timings;  ///< Each has at least one sample. Together they give the frames' times.
  std::vector<Node> nodes;      ///< Depth first. Node 0 is the top, which has no name.
  std::vector<Transform> transforms;
  std::vector<Shape> shapes;
  bool transformed = false;  ///< Some transform is not always the identity.

  std::uint32_t count(std::uint32_t timing) const { return timings[timing].count; }
  std::uint32_t sample_at(std::uint32_t timing, double time) const {
    return samplings[timings[timing].sampling].sample_at(time, timings[timing].count);
  }
  double time_of(std::uint32_t timing, std::uint32_t sample) const {
    return samplings[timings[timing].sampling].time(sample);
  }
};

/// What a call returns stays valid until the next call for the same shape or, for transforms, any next call.
class Samples {
 public:
  virtual ~Samples() = default;
  /// `Frame::mesh` is always set, and is one object for as long as the faces stay.
  virtual const Frame& shape(std::uint32_t shape, std::uint32_t sample) = 0;
  virtual std::span<const double> transform(std::uint32_t transform, std::uint32_t sample) = 0;
  /// The positions alone, which a source may be able to give without making or keeping a mesh.
  virtual std::vector<double> positions(std::uint32_t shape, std::uint32_t sample) {
    return this->shape(shape, sample).positions;
  }
  /// Whether its normals are those that its own positions give, so that they may need no storing.
  virtual bool has_plain_normals(std::uint32_t /*shape*/) const { return false; }
  /// Says that a shape will not be read for a while.
  virtual void release(std::uint32_t /*shape*/) {}
};

/// A node at one place in the tree. Instances put a node in several.
struct Placement {
  std::uint32_t node = 0;   ///< Never an instance.
  std::uint32_t named = 0;  ///< The node that gives it its name: `node`, or an instance of it.
  std::uint32_t parent = no_index;
};

/// Depth first, with instances expanded. Throws for an instance that contains itself.
std::vector<Placement> place_nodes(const Scene& scene, MemoryLimit memory);

std::string path_of(const Scene& scene, std::span<const Placement> placements, std::uint32_t placement);

}  // namespace dynmesh::scene
