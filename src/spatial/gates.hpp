// Gate traversal with parallelogram prediction, after Váša, "Optimised mesh traversal for dynamic mesh
// compression" (2011). The connectivity is known already, so all that is sent is one bit for each gate
// that could predict a new vertex: whether it does.
// FROZEN.
#pragma once

#include <functional>

#include "entropy/range_coder.hpp"
#include "spatial/surface.hpp"

namespace dynmesh {

/// Two triangles that share the edge left-right. `tip` is predicted as left + right - back.
struct Gate {
  std::uint32_t left, right, back, tip;
};

/// The gates of a surface, and the region that has been reached through them.
class GateRegion {
 public:
  explicit GateRegion(const Surface& surface);

  const std::vector<Gate>& gates() const { return gates_; }
  bool has(std::uint32_t vertex) const { return reached_[vertex]; }
  bool is_whole() const { return count_ == reached_.size(); }

  /// Appends to `opened` the gates out of each triangle that this vertex completes.
  void add(std::uint32_t vertex, std::vector<std::uint32_t>& opened);

  /// Where to go on when no gate is open: a vertex of the first triangle that is not complete, else the
  /// first vertex that no triangle has.
  std::uint32_t seed();

 private:
  const std::vector<Triangle>& triangles_;
  std::vector<std::uint32_t> fan_starts_;   ///< Per vertex, into `fans_`.
  std::vector<std::uint32_t> fans_;         ///< Triangles.
  std::vector<std::uint32_t> gate_starts_;  ///< Per triangle, into `gates_`.
  std::vector<Gate> gates_;
  std::vector<bool> reached_;
  std::size_t count_ = 0;
  std::size_t seed_corner_ = 0;
  std::uint32_t seed_vertex_ = 0;
};

/// `chosen` holds, when writing, each vertex's gate; if it is empty, every gate is taken as it comes (S0).
template <class Coder>
Schedule code_traversal(Coder& coder, const Surface& surface, std::span<const std::uint32_t> chosen);

}  // namespace dynmesh
