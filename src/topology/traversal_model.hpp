// Grows each component face by face across the sides of its border, as the cut-border machine does (Gumhold
// and Strasser 1998). No valence is sent. Each decision is predicted from how far the faces already reach
// round the vertices next to it, which costs about as much and needs no manifold.
#pragma once

#include "dynmesh/limits.hpp"
#include "topology/border.hpp"
#include "topology/mixer.hpp"
#include "topology/sides.hpp"
#include "topology/step_model.hpp"
#include "topology/traversal.hpp"

namespace dynmesh {

/// `Guide` supplies the values to write; a decoder's answers are ignored.
template <class Coder, class Guide>
class TraversalModel {
 public:
  TraversalModel(Coder& coder, Guide& guide, MemoryLimit memory)
      : coder_(coder), guide_(guide), memory_(memory) {}

  TraversedMesh code() {
    reserve(coder_.bits(5, std::bit_width(guide_.corner_count())));
    mixed_sizes_ = coder_.bits(1, guide_.has_mixed_sizes());
    while (coder_.bit(more_, guide_.take_seed())) {
      code_seed();
      for (std::uint32_t gate = border_.next_gate(); gate != no_index; gate = border_.next_gate()) {
        code_gate(gate);
      }
    }
    return std::move(result_);
  }

 private:
  /// How far along a loop a vertex can be named by its distance; bounds the work for one corner.
  static constexpr std::uint32_t most_distance = 256;

  static std::uint32_t corner_angle(std::uint32_t size) { return std::min(size, 5U) - 1; }

  /// The corner count is below 2^`bits`. Growing the arrays would take a tenth of the decoder's time.
  void reserve(std::uint64_t bits) {
    const std::uint64_t least = std::uint64_t{1} << bits >> 1;
    if (least > limits::corners) throw_damaged("there are too many corners");
    if constexpr (Coder::reading) coder_.expect(least / 3, "the mesh");
    memory_.check(least * connectivity_bytes_per_corner, "the mesh");
    for (auto* array : {&result_.mesh.corners, &result_.twins, &result_.elements}) array->reserve(2 * least);
    mixer_ = Mixer(least / 4, decision_count);
  }

  void begin_element(ElementKind kind, std::uint32_t size) {
    Mesh& mesh = result_.mesh;
    start_ = mesh.corners.size();
    size_ = size;
    if (size == 0 || size > limits::corners - start_) throw_damaged("an element's size is out of range");
    if constexpr (Coder::reading) coder_.expect(size / 3, "an element");
    memory_.check((start_ + size) * connectivity_bytes_per_corner, "the mesh");
    for (std::uint32_t i = 0; i < size; ++i) {
      mesh.corners.push_back(0);
      result_.twins.push_back(no_index);
      result_.elements.push_back(mesh.kinds.size());
    }
    mesh.kinds.push_back(kind);
    mesh.starts.push_back(start_ + size);
  }

  std::uint32_t new_vertex(std::uint32_t corner) {
    if (result_.mesh.vertex_count == limits::vertices) throw_damaged("there are too many vertices");
    guide_.name(corner, result_.mesh.vertex_count);
    border_.add_vertex();
    return result_.mesh.vertex_count++;
  }

  std::uint32_t code_old_vertex(StepModel& model, std::uint32_t corner, std::uint32_t near) {
    return model.code(coder_, guide_.vertex(corner), near, result_.mesh.vertex_count, "a vertex index");
  }

  void open_side(std::uint32_t node, std::uint32_t corner) {
    border_[node].side = start_ + corner;
    border_[node].face_size = size_;
    border_.requeue(node);
  }

  void glue(std::uint32_t corner, std::uint32_t side) {
    result_.twins[start_ + corner] = side;
    result_.twins[side] = start_ + corner;
  }

  void code_seed() {
    seed_kind_ =
        kinds_[seed_kind_].code_at_most(coder_, static_cast<std::uint32_t>(guide_.kind()), 2, "a kind");
    const auto kind = static_cast<ElementKind>(seed_kind_);
    if (!coder_.bit(same_seed_size_, guide_.size() == seed_size_)) {
      seed_size_ = seed_sizes_.code_at_most(coder_, guide_.size(), limits::element_size, "an element's size");
    }
    begin_element(kind, seed_size_);
    std::vector<std::uint32_t>& corners = result_.mesh.corners;
    for (std::uint32_t corner = 0; corner < size_; ++corner) {
      const std::uint32_t place = std::min(corner, 2U);
      const bool old = coder_.bit(seed_old_[place][seed_history_ & 7], guide_.vertex(corner) != no_index);
      seed_history_ = seed_history_ << 1 | old;
      seed_vertex_ = old ? code_old_vertex(seed_steps_[place], corner, seed_vertex_) : new_vertex(corner);
      corners[start_ + corner] = seed_vertex_;
    }
    if (!is_face(kind, size_)) return;
    const std::uint32_t first = border_.add(corners[start_], corner_angle(size_));
    std::uint32_t node = first;
    for (std::uint32_t corner = 1; corner <= size_; ++corner) {
      const std::uint32_t next =
          corner < size_ ? border_.add(corners[start_ + corner], corner_angle(size_)) : first;
      border_.link(node, next);
      open_side(node, corner - 1);
      node = next;
    }
  }

  /// A node's angle, and whether the mesh ends on either side of it.
  std::uint32_t state(std::uint32_t node) {
    const BorderNode& at = border_[node];
    return at.angle << 2 | !at.is_open() << 1 | !border_[at.previous].is_open();
  }

  enum Decision : std::uint8_t { across, same_size, left, right, known, decision_count };

  bool decide(Decision decision, std::uint32_t detail, bool value) {
    const std::uint32_t before = border_[from_].previous;
    const std::uint32_t beyond = border_[to_].next;
    const std::uint32_t gap = before == beyond                     ? 1
                              : border_[before].previous == beyond ? 2
                              : before == to_                      ? 3
                                                                   : 0;
    const std::uint32_t pair = hash_of(decision, detail, gap, state(from_), state(to_));
    return mixer_.code(coder_, value, decision, pair,
                       hash_of(pair, border_[from_].past & 0xFF, border_[to_].past & 0xF));
  }

  void code_gate(std::uint32_t gate) {
    from_ = gate;
    to_ = border_[gate].next;
    const bool present = guide_.take_face(border_[to_].vertex, border_[from_].vertex);
    const bool inland = ((state(from_) | state(to_)) & 3) == 0;
    if (!(inland ? coder_.bit(inland_[border_[from_].angle], present) : decide(across, 0, present))) {
      border_[gate].side = no_index;
      border_.requeue(gate);
      return;
    }
    std::uint32_t size = border_[gate].face_size;
    if (mixed_sizes_ && !decide(same_size, std::min(size, 5U), guide_.size() == size)) {
      size = 3 + sizes_[size == 3].code_at_most(coder_, guide_.size() - 3, limits::element_size - 3,
                                                "a polygon's size");
    }
    begin_element(ElementKind::polygon, size);
    code_face();
  }

  void advance(std::uint32_t& end, std::uint32_t node, std::uint32_t corner) {
    end = node;
    border_.widen(node, corner_angle(size_));
    result_.mesh.corners[start_ + corner] = border_[node].vertex;
    border_.link(from_, to_);
  }

  /// Corners 0 and 1 are the gate's. The others, `low` to `high`, lead from `from_` round to `to_`.
  void code_face() {
    glue(0, border_[from_].side);
    advance(to_, to_, 0);
    advance(from_, from_, 1);
    bool try_left = true;
    bool try_right = true;
    std::uint32_t low = 2;
    for (std::uint32_t high = size_ - 1; low <= high;) {
      const std::uint32_t before = border_[from_].previous;
      const std::uint32_t beyond = border_[to_].next;
      const std::uint32_t detail = std::min(size_, 5U) << 2 | std::min(high - low, 3U);
      try_left = try_left && before != to_ && border_[before].is_open() &&
                 decide(left, detail, guide_.vertex(low) == border_[before].vertex);
      if (try_left) {
        glue(low - 1, border_[before].side);
        border_.finish(from_);
        advance(from_, before, low++);
        continue;
      }
      try_right = try_right && beyond != from_ && border_[to_].is_open() &&
                  decide(right, detail, guide_.vertex(high) == border_[beyond].vertex);
      if (try_right) {
        glue(high, border_[to_].side);
        border_.finish(to_);
        advance(to_, beyond, high--);
        continue;
      }
      try_left = code_free_corner(low++, detail);
    }
    if (border_[to_].next == from_ && border_[to_].is_open()) {
      glue(low - 1, border_[to_].side);
      border_.remove(from_);
      border_.remove(to_);
    } else {
      open_side(from_, low - 1);
      border_.requeue(to_);
    }
  }

  /// Returns whether the corner lies on the border.
  bool code_free_corner(std::uint32_t corner, std::uint32_t detail) {
    std::uint32_t vertex = 0;
    std::uint32_t met = no_index;
    if (!decide(known, detail, guide_.vertex(corner) != no_index)) {
      vertex = new_vertex(corner);
    } else if (met = code_near_node(corner); met != no_index) {
      vertex = border_[met].vertex;
    } else {
      vertex = code_old_vertex(far_steps_, corner, border_[from_].vertex);
      met = border_.latest(vertex);
    }
    const bool joins = met != no_index && met != from_ && met != to_;
    const std::uint32_t node = border_.add(vertex, 0);
    if (joins) {
      // The face parts the gap at this vertex in two.
      border_[node].angle = border_[met].angle = (border_[met].angle + Border::full_turn) / 2;
      border_.link(border_[met].previous, node);
      border_.requeue(met);
    }
    border_.link(from_, joins ? met : node);
    open_side(from_, corner - 1);
    advance(from_, node, corner);
    return joins;
  }

  /// Odd distances count back from `from_` and even ones on from `to_`; 0 is for no node.
  std::uint32_t code_near_node(std::uint32_t corner) {
    std::array<std::uint32_t, 2> reached{to_, from_};
    const auto step = [&](std::uint32_t distance) {
      std::uint32_t& node = reached[distance & 1];
      return node = distance & 1 ? border_[node].previous : border_[node].next;
    };
    std::uint32_t distance = 0;
    for (std::uint32_t tried = 1; !Coder::reading && distance == 0 && tried <= most_distance; ++tried) {
      if (border_[step(tried)].vertex == guide_.vertex(corner)) distance = tried;
    }
    distance = distances_.code_at_most(coder_, distance, most_distance, "a distance along the border");
    reached = {to_, from_};
    std::uint32_t node = no_index;
    for (std::uint32_t tried = 1; tried <= distance; ++tried) node = step(tried);
    return node;
  }

  Coder& coder_;
  Guide& guide_;
  MemoryLimit memory_;
  TraversedMesh result_;
  Border border_;
  std::uint32_t start_ = 0, size_ = 0;  ///< The current element's first corner and size.
  std::uint32_t from_ = 0, to_ = 0;     ///< The ends of the stretch of border that it replaces.
  std::uint32_t seed_kind_ = 0, seed_size_ = 3, seed_history_ = 0, seed_vertex_ = 0;
  bool mixed_sizes_ = false;

  Mixer mixer_{0, decision_count};
  BitModel more_, same_seed_size_;
  BitModel seed_old_[3][8];
  std::array<BitModel, Border::most_angle + 1> inland_;
  std::array<IntegerModel, 3> kinds_;
  std::array<StepModel, 3> seed_steps_;
  std::array<IntegerModel, 2> sizes_;
  IntegerModel seed_sizes_, distances_;
  StepModel far_steps_;
};

}  // namespace dynmesh
