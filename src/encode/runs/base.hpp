// The *base* is the file's latest whole mesh. Segments move its vertices, and frames with other faces may
// edit it.
#pragma once

#include <numeric>

#include "topology/mesh_coder.hpp"

namespace dynmesh::runs {

class Base : public std::enable_shared_from_this<Base> {
 public:
  Base(std::shared_ptr<const Mesh> input, bool reorder) : input_(std::move(input)), reordered_(reorder) {
    if (reorder) {
      order_ = reorder_mesh(*input_);
    } else {
      order_.vertex_map.resize(input_->vertex_count);
      std::iota(order_.vertex_map.begin(), order_.vertex_map.end(), 0);
    }
  }

  const std::shared_ptr<const Mesh>& input() const { return input_; }
  /// In the file's order.
  const Mesh& coded() const { return reordered_ ? order_.mesh : *input_; }
  std::shared_ptr<const Mesh> shared_coded() const { return {shared_from_this(), &coded()}; }
  /// Unless it is reordered, this has only the vertex map.
  const Reordering& order() const { return order_; }
  bool is_reordered() const { return reordered_; }

 private:
  std::shared_ptr<const Mesh> input_;
  bool reordered_;
  Reordering order_;
};

}  // namespace dynmesh::runs
