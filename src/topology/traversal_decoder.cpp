#include "topology/traversal_model.hpp"

namespace dynmesh {
namespace {

/// Stands in for the mesh that a decoder does not have.
struct NoGuide {
  static std::size_t corner_count() { return 0; }
  static bool has_mixed_sizes() { return false; }
  static bool take_seed() { return false; }
  static bool take_face(std::uint32_t /*from*/, std::uint32_t /*to*/) { return false; }
  static ElementKind kind() { return {}; }
  static std::uint32_t size() { return 0; }
  static std::uint32_t vertex(std::uint32_t /*corner*/) { return 0; }
  static bool are_distinct(std::uint32_t /*a*/, std::uint32_t /*b*/) { return true; }
  static void name(std::uint32_t /*corner*/, std::uint32_t /*vertex*/) {}
};

}  // namespace

TraversedMesh decode_traversal(RangeDecoder& coder, ConnectivityTool tool, bool with_twins,
                               MemoryLimit memory, ConnectivityStatistics* statistics) {
  NoGuide guide;
  return TraversalModel(coder, guide, tool, with_twins, memory).code(statistics);
}

}  // namespace dynmesh
