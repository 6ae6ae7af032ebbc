// Codes a frame's own normals as corrections to those that are rebuilt from its decoded positions. A
// correction is predicted from the frame before, in axes that turn with the surface, and from the neighbours.
// FROZEN.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "entropy/range_coder.hpp"

namespace dynmesh {

/// One object serves one direction, and must see the same frames on both sides.
class NormalCoder {
 public:
  /// If it is `exact`, normals come back bit for bit. Otherwise they come back as unit vectors within 1
  /// degree, and one that has no direction comes back as 0.
  explicit NormalCoder(bool exact);
  NormalCoder(NormalCoder&&) noexcept;
  NormalCoder& operator=(NormalCoder&&) noexcept;
  ~NormalCoder();

  /// `normals` is a `Frame::normals`, which may be empty, and is set to what the decoder gives. `positions`
  /// are the decoded ones. Set `new_mesh` in the first frame and whenever `mesh` is not the last frame's; the
  /// statistics carry over. Coder is RangeEncoder or RangeDecoder.
  template <class Coder>
  void code(Coder& coder, const Mesh& mesh, bool new_mesh, std::span<const double> positions,
            std::vector<float>& normals);

  /// An upper bound on its memory.
  static std::uint64_t working_bytes(const Mesh& mesh);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
