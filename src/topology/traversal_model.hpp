// Grows each component face by face across the sides of its border, as the cut-border machine does (Gumhold
// and Strasser 1998). No valence is sent. Each decision is predicted from how far the faces already reach
// round the vertices next to it, which costs about as much and needs no manifold.
//
// FROZEN: format 1 fixes the order of the traversal, and every decision that the thorough tool codes.
#pragma once

#include "dynmesh/limits.hpp"
#include "topology/border.hpp"
#include "topology/mixer.hpp"
#include "topology/shortcuts.hpp"
#include "topology/sides.hpp"
#include "topology/step_model.hpp"
#include "topology/traversal.hpp"

namespace dynmesh {

/// `Guide` supplies the values to write; a decoder's answers are ignored.
template <class Coder, class Guide>
class TraversalModel {
 public:
  TraversalModel(Coder& coder, Guide& guide, ConnectivityTool tool, bool with_twins, MemoryLimit memory)
      : coder_(coder),
        guide_(guide),
        quick_(tool == ConnectivityTool::quick),
        with_twins_(with_twins),
        memory_(memory),
        shortcuts_(quick_) {}

  TraversedMesh code(ConnectivityStatistics* statistics) {
    reserve(coder_.bits(5, std::bit_width(guide_.corner_count())));
    if (statistics != nullptr && statistics->traversal) mixer_ = *std::move(statistics->traversal);
    mixed_sizes_ = coder_.bits(1, guide_.has_mixed_sizes());
    while (coder_.bit(more_, guide_.take_seed())) {
      code_seed();
      for (std::uint32_t gate = border_.next_gate(); gate != no_index; gate = border_.next_gate()) {
        code_gate(gate);
      }
    }
    if (statistics != nullptr) statistics->traversal = std::move(mixer_);
    result_.mesh.corners.resize(end_);
    if (with_twins_) result_.twins.resize(end_);
    result_.finder = ElementFinder(result_.mesh);
    return std::move(result_);
  }

 private:
  /// How far along a loop a vertex can be named by its distance; bounds the work for one corner.
  static constexpr std::uint32_t most_distance = 256;

  /// The arrays grow, and the limits are checked, once for this many corners.
  static constexpr std::uint32_t corners_per_growth = 1024;
  /// A `Coder` that takes no probabilities only follows the traversal.
  static constexpr bool is_coding = requires(Coder & coder) { coder.bit_with(1U, true); };

  /// A triangle or quad of the size of the gate's face, whose corners are all next to the gate on the border
  /// or new. This is the kind of move that a shortcut repeats.
  struct Fit {
    std::uint32_t lefts = 0, rights = 0;  ///< How many corners lie before the gate, and how many after.

    std::uint32_t move() const { return 1 + 4 * lefts + rights; }
    static Fit of(std::uint32_t move) { return {(move - 1) / 4, (move - 1) % 4}; }
  };

  static std::uint32_t corner_angle(std::uint32_t size) { return std::min(size, 5U) - 1; }

  /// The corner count is below 2^`bits`. Growing the arrays would take a tenth of the decoder's time.
  void reserve(std::uint64_t bits) {
    const std::uint64_t least = std::uint64_t{1} << bits >> 1;
    if (least > limits::corners) throw_damaged("there are too many corners");
    if constexpr (Coder::reading) coder_.expect(least / 3, "the mesh");
    memory_.check(connectivity_bytes(least, 0, 0), "the mesh");
    const std::size_t most = 2 * least + corners_per_growth;
    result_.mesh.corners.reserve(most);
    result_.mesh.kinds.reserve(most / 3);
    result_.mesh.starts.reserve(most / 3);
    if (with_twins_) result_.twins.reserve(most);
    border_.reserve(most / 3);
    mixer_ = Mixer(least / 4, decision_count, quick_ ? ConnectivityTool::quick : ConnectivityTool::thorough);
  }

  /// Makes room for an element of `size` corners and some more.
  [[gnu::noinline]] void grow(std::uint32_t size) {
    Mesh& mesh = result_.mesh;
    if (size > limits::corners - end_) throw_damaged("an element's size is out of range");
    if constexpr (Coder::reading) coder_.expect(size / 3, "an element");
    memory_.check(
        std::max(connectivity_bytes(end_ + size, mesh.element_count() + 1, mesh.vertex_count + size),
                 border_.bytes_with(size)),
        "the mesh");
    room_ = std::min<std::size_t>(end_ + size + corners_per_growth, limits::corners);
    mesh.corners.resize(room_);
    if (with_twins_) result_.twins.resize(room_, no_index);
    border_.allow_vertices(mesh.vertex_count + (room_ - end_));
  }

  [[gnu::always_inline]] void begin_element(ElementKind kind, std::uint32_t size) {
    if (size > room_ - end_) grow(size);
    start_ = end_;
    size_ = size;
    end_ += size;
    result_.mesh.kinds.push_back(kind);
    result_.mesh.starts.push_back(end_);
  }

  std::uint32_t new_vertex(std::uint32_t corner) {
    if (result_.mesh.vertex_count == limits::vertices) throw_damaged("there are too many vertices");
    guide_.name(corner, result_.mesh.vertex_count);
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
    if (!with_twins_) return;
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
    if (seed_size_ == 0) throw_damaged("an element's size is out of range");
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
    if constexpr (is_coding) return mix(decision, detail, value);
    return value;
  }

  bool mix(Decision decision, std::uint32_t detail, bool value) {
    const std::uint32_t before = border_[from_].previous;
    const std::uint32_t beyond = border_[to_].next;
    const std::uint32_t gap = before == beyond                     ? 1
                              : border_[before].previous == beyond ? 2
                              : before == to_                      ? 3
                                                                   : 0;
    const std::uint32_t pair = hash_of(decision, detail, gap + 4 * refused_, state(from_), state(to_));
    return mixer_.code(coder_, value, decision, pair,
                       hash_of(pair, border_[from_].past & 0xFF, border_[to_].past & 0xF));
  }

  void code_gate(std::uint32_t gate) {
    from_ = gate;
    to_ = border_[gate].next;
    const bool present = guide_.take_face(border_[to_].vertex, border_[from_].vertex);
    if (!quick_ || border_[gate].face_size > 4) {
      refused_ = Shortcuts::no_move;
      spell_gate(present);
      return;
    }
    const BorderNode& from = border_[from_];
    const BorderNode& to = border_[to_];
    const std::uint32_t size = from.face_size;
    const std::uint32_t ends = !border_[from.previous].is_open() << 1 | !to.is_open();
    Shortcuts::Slot& slot = shortcuts_.slot((from.past & 0xFF) << 20 | (to.past & 0xF) << 16 |
                                            from.angle << 10 | to.angle << 5 | ends << 3 | size);
    const Fit fit = Fit::of(slot.move);
    if (slot.is_trusted() && shortcuts_.code(coder_, slot, !Coder::reading && present && has_fit(fit))) {
      slot.learn(slot.move);
      size == 3 ? repeat_face<3>(fit) : repeat_face<4>(fit);
    } else {
      refused_ = slot.is_trusted() ? slot.move : Shortcuts::no_move;
      slot.learn(spell_gate(present));
    }
  }

  /// Whether `code_face` would find this fit for the face that the guide has taken.
  bool has_fit(Fit fit) {
    if (guide_.size() != border_[from_].face_size) return false;
    std::uint32_t from = from_;
    std::uint32_t to = to_;
    std::uint32_t low = 2;
    std::uint32_t high = guide_.size() - 1;
    for (; low <= high && may_go_left(from, to); ++low, from = border_[from].previous) {
      if (guide_.vertex(low) != border_[border_[from].previous].vertex) break;
    }
    for (; low <= high && may_go_right(from, to); --high, to = border_[to].next) {
      if (guide_.vertex(high) != border_[border_[to].next].vertex) break;
    }
    if (low - 2 != fit.lefts || guide_.size() - 1 - high != fit.rights) return false;
    return low > high || (guide_.vertex(low) == no_index && guide_.vertex(high) == no_index &&
                          (low == high || guide_.are_distinct(low, high)));
  }

  /// The constant size lets the compiler unroll the face's steps.
  template <std::uint32_t size>
  [[gnu::flatten]] void repeat_face(Fit fit) {
    begin_element(ElementKind::polygon, size);
    code_face<size>(fit);
  }

  /// Codes the gate decision by decision. Returns its move.
  [[gnu::noinline]] std::uint32_t spell_gate(bool present) {
    const std::uint32_t gate = from_;
    const bool inland = ((state(from_) | state(to_)) & 3) == 0 && refused_ == Shortcuts::no_move;
    if (!(inland ? coder_.bit(inland_[border_[from_].angle], present) : decide(across, 0, present))) {
      border_[gate].side = no_index;
      border_.requeue(gate);
      return Shortcuts::no_move;
    }
    const std::uint32_t gate_size = border_[gate].face_size;
    std::uint32_t size = gate_size;
    if (mixed_sizes_ && !decide(same_size, std::min(size, 5U), guide_.size() == size)) {
      size = 3 + sizes_[size == 3].code_at_most(coder_, guide_.size() - 3, limits::element_size - 3,
                                                "a polygon's size");
    }
    begin_element(ElementKind::polygon, size);
    const std::uint32_t move = code_face<0>({});
    return size == gate_size ? move : Shortcuts::no_move;
  }

  bool may_go_left(std::uint32_t from, std::uint32_t to) {
    return border_[from].previous != to && border_[border_[from].previous].is_open();
  }

  bool may_go_right(std::uint32_t from, std::uint32_t to) {
    return border_[to].next != from && border_[to].is_open();
  }

  void advance(std::size_t& end, std::uint32_t node, std::uint32_t corner, std::uint32_t size) {
    end = node;
    border_.widen(node, corner_angle(size));
    result_.mesh.corners[start_ + corner] = border_[node].vertex;
  }

  /// Corners 0 and 1 are the gate's. The others, `low` to `high`, lead from `from_` round to `to_`. Unless
  /// `given_size` is 0, nothing is coded and `given` has the answers. Returns the move.
  template <std::uint32_t given_size>
  std::uint32_t code_face(Fit given) {
    constexpr bool is_given = given_size != 0;
    const std::uint32_t size = is_given ? given_size : size_;
    glue(0, border_[from_].side);
    advance(to_, to_, 0, size);
    advance(from_, from_, 1, size);
    border_.link(from_, to_);
    Fit fit;
    bool fits = true;
    bool try_left = true;
    bool try_right = true;
    std::uint32_t low = 2;
    std::uint32_t high = size - 1;
    for (std::uint32_t free = size - 2; free > 0; --free, border_.link(from_, to_)) {
      const std::uint32_t before = border_[from_].previous;
      const std::uint32_t beyond = border_[to_].next;
      const std::uint32_t detail = std::min(size, 5U) << 2 | std::min(high - low, 3U);
      try_left = try_left && may_go_left(from_, to_) &&
                 (is_given ? fit.lefts < given.lefts
                           : decide(left, detail, guide_.vertex(low) == border_[before].vertex));
      if (try_left) {
        glue(low - 1, border_[before].side);
        border_.finish(from_);
        advance(from_, before, low++, size);
        ++fit.lefts;
        continue;
      }
      try_right = try_right && may_go_right(from_, to_) &&
                  (is_given ? fit.rights < given.rights
                            : decide(right, detail, guide_.vertex(high) == border_[beyond].vertex));
      if (try_right) {
        glue(high, border_[to_].side);
        border_.finish(to_);
        advance(to_, beyond, high--, size);
        ++fit.rights;
        continue;
      }
      if (!is_given && decide(known, detail, guide_.vertex(low) != no_index)) {
        try_left = code_known_corner(low++);
        fits = false;
        continue;
      }
      const std::uint32_t node = border_.add(new_vertex(low), 0);
      border_.link(from_, node);
      open_side(from_, low - 1);
      advance(from_, node, low++, size);
    }
    if (border_[to_].next == from_ && border_[to_].is_open()) {
      glue(low - 1, border_[to_].side);
      border_.remove(from_);
      border_.remove(to_);
    } else {
      open_side(from_, low - 1);
      border_.requeue(to_);
    }
    return fits ? fit.move() : Shortcuts::no_move;
  }

  /// Codes a corner whose vertex was met before. Returns whether the corner lies on the border.
  bool code_known_corner(std::uint32_t corner) {
    std::uint32_t vertex = 0;
    std::uint32_t met = code_near_node(corner);
    if (met != no_index) {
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
    advance(from_, node, corner, size_);
    return joins;
  }

  /// Odd distances count back from `from_` and even ones on from `to_`; 0 is for no node.
  std::uint32_t code_near_node(std::uint32_t corner) {
    std::array<std::uint32_t, 2> reached{};
    const auto restart = [&] {
      reached = {static_cast<std::uint32_t>(to_), static_cast<std::uint32_t>(from_)};
    };
    restart();
    const auto step = [&](std::uint32_t distance) {
      std::uint32_t& node = reached[distance & 1];
      return node = distance & 1 ? border_[node].previous : border_[node].next;
    };
    std::uint32_t distance = 0;
    for (std::uint32_t tried = 1; !Coder::reading && distance == 0 && tried <= most_distance; ++tried) {
      if (border_[step(tried)].vertex == guide_.vertex(corner)) distance = tried;
    }
    distance = distances_.code_at_most(coder_, distance, most_distance, "a distance along the border");
    restart();
    std::uint32_t node = no_index;
    for (std::uint32_t tried = 1; tried <= distance; ++tried) node = step(tried);
    return node;
  }

  Coder& coder_;
  Guide& guide_;
  bool quick_, with_twins_;
  MemoryLimit memory_;
  Shortcuts shortcuts_;
  TraversedMesh result_;
  Border border_;
  // These are wider than the indices, so that the compiler knows that no store to an array changes them.
  std::size_t start_ = 0, size_ = 0;  ///< The current element's first corner and size.
  std::size_t end_ = 0, room_ = 0;    ///< How many corners there are, and how many the arrays hold.
  std::size_t from_ = 0, to_ = 0;     ///< The ends of the stretch of border that it replaces.
  std::uint32_t seed_kind_ = 0, seed_size_ = 3, seed_history_ = 0, seed_vertex_ = 0;
  std::uint32_t refused_ = Shortcuts::no_move;  ///< What a shortcut offered at this gate in vain.
  bool mixed_sizes_ = false;

  Mixer mixer_{0, decision_count, ConnectivityTool::thorough};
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
