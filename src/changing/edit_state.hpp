// What the steps of an edit share. While an edit is coded, a vertex has a *working number*: its old one if it
// survives, and otherwise the next one after all of those, in the order in which new elements use them.
#pragma once

#include <optional>

#include "base/memory_limit.hpp"
#include "changing/incidence.hpp"
#include "changing/order_model.hpp"
#include "topology/mixer.hpp"

namespace dynmesh::changing {

/// The decisions of an edit, each with its own mixing weights.
enum class Question : std::uint8_t { vertex_dies, element_drops, has_polygon, corner, fan, uv_row, count };

/// What is learnt from one edit for the next.
struct EditStatistics {
  Mixer mixer{0, static_cast<std::size_t>(Question::count), ConnectivityTool::quick};
  std::array<BitModel, 2> any_lost, rotated, labelled, has_labels;
  BitModel same_shape;
  IntegerModel born, added, size, unused_rows;
  OrderModel vertex_order, element_order, uv_order;

  template <class Coder>
  bool ask(Coder& coder, Question question, bool answer, std::uint32_t broad, std::uint32_t narrow) {
    const auto set = static_cast<std::uint32_t>(question);
    return mixer.code(coder, answer, set, hash_of(set, broad), hash_of(set, broad, narrow));
  }
};

/// What only the encoder knows: the mesh that the edit has to give.
struct EditGoal {
  EditGoal(const Mesh& old, const Mesh& wanted, std::span<const std::uint32_t> vertex_sources, bool free);

  const Mesh& mesh;
  Incidence incidence;
  std::span<const std::uint32_t> sources;  ///< Per vertex, the old one that it continues, or `no_index`.
  bool free_order;                         ///< Vertices, elements and UV rows may take the cheapest order.
  std::span<const std::uint32_t> point_order =
      {};  ///< For new vertices that no element has; empty for their own.
  /// Per old element, the corner of `mesh` that stands for its first, or `no_index` if it is dropped.
  Indices kept_corners;
  std::uint32_t kept_count = 0;
};

struct EditState {
  explicit EditState(const Mesh& old_mesh) : old(old_mesh), incidence(old_mesh) {}

  const Mesh& old;
  Incidence incidence;
  std::vector<bool> dead;     ///< Per old vertex.
  std::vector<bool> dropped;  ///< Per old element.
  /// Per working number, the corners that were dropped there less those that have been added.
  std::vector<std::int32_t> deficits;
  std::uint32_t born = 0;
  Mesh added;  ///< The new elements, in working numbers.

  // Only the encoder has these.
  Indices goal_vertices;  ///< Per working number that has been given out.
  Indices goal_corners;   ///< Per added element, the goal's corner that stands for its first.
};

}  // namespace dynmesh::changing
