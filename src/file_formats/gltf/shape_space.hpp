// The principal directions of a stream of shapes, in memory that does not grow with their number:
// an incremental SVD (Brand 2002) that takes in a block of shapes at a time.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace dynmesh::gltf {

class ShapeSpace {
 public:
  /// Shapes have `size` numbers, and at most `most_directions` directions are wanted.
  ShapeSpace(std::size_t size, std::size_t most_directions)
      : size_(size), most_directions_(most_directions) {}

  void add(std::span<const double> shape);

  /// Orthonormal directions, most important first. Call it once, after the last shape.
  std::vector<std::vector<double>> finish();

 private:
  void reduce_to(std::size_t count);

  std::size_t size_;
  std::size_t most_directions_;
  /// The directions so far, each scaled by its singular value, and then the shapes added since.
  std::vector<std::vector<double>> columns_;
};

}  // namespace dynmesh::gltf
