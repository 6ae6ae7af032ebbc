// The elements that an edit adds. They mostly fill the holes that dropped ones leave, so each grows from an
// open side, and names its other vertices among a few that are near. FROZEN.
#pragma once

#include "changing/edit_state.hpp"
#include "changing/open_sides.hpp"
#include "dynmesh/limits.hpp"
#include "topology/traversal.hpp"

namespace dynmesh::changing {

template <class Coder>
class HoleFilling {
 public:
  /// `goal` is null for a decoder.
  HoleFilling(Coder& coder, EditStatistics& statistics, EditState& state, const EditGoal* goal,
              MemoryLimit memory)
      : coder_(coder),
        statistics_(statistics),
        state_(state),
        goal_(goal),
        memory_(memory),
        used_(state.old.vertex_count),
        sides_(std::size_t{used_} + state.born) {}

  void code() {
    const std::uint32_t count =
        statistics_.added.code_at_most(coder_, to_write<Coder>([&] { return prepare_goal(); }),
                                       limits::corners, "the number of new elements");
    if (count == 0) return;
    state_.deficits.resize(std::size_t{used_} + state_.born);
    open_holes();
    // A hole is finished before the next is begun.
    const std::size_t rim = sides_.size();
    std::size_t next_rim = 0, next_inner = rim;
    while (state_.added.element_count() < count) {
      if (next_inner == sides_.size() && next_rim == rim) {
        code_element(nullptr, to_write<Coder>([&] { return next_seed(); }));
      } else {
        code_gate(next_inner < sides_.size() ? next_inner++ : next_rim++);
      }
    }
  }

 private:
  using Side = OpenSides::Side;

  /// Where a candidate for a corner comes from, in the order in which they are tried.
  enum Source : std::uint8_t { ahead, behind, newborn, other_side, old_ring, along_rim };

  /// A corner's candidates come from this far along a hole's rim, and from old polygons up to this size.
  static constexpr int rim_reach = 6;
  static constexpr std::size_t most_ring_size = 8;

  struct Choice {
    std::uint32_t wanted;
    std::uint32_t situation;
    std::uint32_t old_apex;
    std::uint32_t found = no_index;
  };

  std::uint32_t prepare_goal() {
    working_.assign(goal_->sources.begin(), goal_->sources.end());
    placed_.resize(goal_->mesh.element_count());
    for (const std::uint32_t corner : goal_->kept_corners) {
      if (corner != no_index) placed_[goal_->incidence.element(corner)] = true;
    }
    return static_cast<std::uint32_t>(placed_.size()) - goal_->kept_count;
  }

  std::uint32_t next_seed() {
    while (placed_[seed_]) ++seed_;
    return goal_->mesh.starts[seed_];
  }

  /// The goal's corner at which a polygon that has not been placed starts this side.
  std::uint32_t goal_corner(const Side& side) const {
    const Incidence& incidence = goal_->incidence;
    for (const std::uint32_t corner : incidence.some_corners(state_.goal_vertices[side.from])) {
      if (!placed_[incidence.element(corner)] && incidence.is_polygon(corner) &&
          goal_->mesh.element(incidence.element(corner)).size() > 2 &&
          working_[goal_->mesh.corners[incidence.next(corner)]] == side.to)
        return corner;
    }
    return no_index;
  }

  void open_holes() {
    const Mesh& old = state_.old;
    const Incidence& incidence = state_.incidence;
    for (std::uint32_t element = 0; element < old.element_count(); ++element) {
      if (!state_.dropped[element] || old.kinds[element] != ElementKind::polygon) continue;
      for (std::uint32_t corner = old.starts[element]; corner < old.starts[element + 1]; ++corner) {
        const std::uint32_t next = incidence.next(corner);
        Side side{old.corners[corner], old.corners[next], OpenSides::Origin::on_border,
                  old.corners[incidence.next(next)]};
        if (state_.dead[side.from] || state_.dead[side.to]) continue;
        for (const std::uint32_t other : incidence.some_corners(side.to)) {
          if (old.corners[incidence.next(other)] != side.from) continue;
          side.origin = OpenSides::Origin::beside_kept;
          side.open = !state_.dropped[incidence.element(other)];
          break;
        }
        if (side.open) sides_.add(side);
      }
    }
  }

  std::uint32_t deficit(std::uint32_t vertex) const {
    return vertex >= state_.old.vertex_count ? 6 + std::min(-state_.deficits[vertex], 6)
                                             : std::clamp(state_.deficits[vertex], -1, 4) + 1;
  }

  void code_gate(std::size_t index) {
    const Side side = sides_[index];
    if (!side.open) return;
    sides_[index].open = false;
    const std::uint32_t corner = to_write<Coder>([&] { return goal_corner(side); });
    const bool is_enclosed = sides_.after(side.to) != no_index && sides_.before(side.from) != no_index;
    if (statistics_.ask(coder_, Question::has_polygon, corner != no_index,
                        hash_of(static_cast<std::uint32_t>(side.origin), is_enclosed),
                        hash_of(deficit(side.from), deficit(side.to))))
      code_element(&side, corner);
  }

  void code_shape(bool gated, std::uint32_t goal_element) {
    const ElementKind kind = to_write<Coder>([&] { return goal_->mesh.kinds[goal_element]; });
    const std::uint32_t size = to_write<Coder>([&] { return goal_->mesh.element(goal_element).size(); });
    if (!coder_.bit(statistics_.same_shape, kind == kind_ && size == size_)) {
      kind_ = static_cast<ElementKind>(coder_.uniform(3, static_cast<std::uint32_t>(kind)));
      size_ =
          1 + statistics_.size.code_at_most(coder_, size - 1, limits::element_size - 1, "an element's size");
    }
    const std::uint64_t corners = state_.old.corners.size() + state_.added.corners.size() + size_;
    if ((gated && (kind_ != ElementKind::polygon || size_ < 3)) ||
        corners > 2 * std::uint64_t{limits::corners})
      throw_damaged("a new element's size is out of range");
    memory_.check(corners * connectivity_bytes_per_corner, "an edit of the mesh");
  }

  /// `corner` is the goal's that comes first.
  void code_element(const Side* gate, std::uint32_t corner) {
    const std::uint32_t goal_element = to_write<Coder>([&] { return goal_->incidence.element(corner); });
    code_shape(gate != nullptr, goal_element);
    if constexpr (!Coder::reading) {
      placed_[goal_element] = true;
      state_.goal_corners.push_back(corner);
    }
    polygon_.clear();
    for (std::uint32_t i = 0; i < size_; ++i) {
      const std::uint32_t vertex = to_write<Coder>([&] { return goal_->mesh.corners[corner]; });
      polygon_.push_back(gate != nullptr && i < 2 ? (i == 0 ? gate->from : gate->to)
                                                  : code_corner(gate, vertex));
      corner = to_write<Coder>([&] { return goal_->incidence.next(corner); });
    }
    state_.added.add_element(kind_, polygon_);
    for (std::uint32_t i = 0; i < size_; ++i) {
      --state_.deficits[polygon_[i]];
      if (kind_ == ElementKind::polygon && (i > 0 || gate == nullptr))
        sides_.cover(polygon_[i], polygon_[(i + 1) % size_]);
    }
  }

  std::uint32_t code_corner(const Side* gate, std::uint32_t goal_vertex) {
    const std::uint32_t first = polygon_.empty() ? no_index : polygon_.front();
    const std::uint32_t last = polygon_.empty() ? no_index : polygon_.back();
    const std::uint32_t forwards = sides_.after(last);
    std::uint32_t backwards = first;
    for (std::size_t i = 0; i < std::min<std::size_t>(size_ - polygon_.size(), rim_reach); ++i)
      backwards = sides_.before(backwards);
    Choice choice{to_write<Coder>([&] { return std::min(working_[goal_vertex], used_); }),
                  hash_of(gate != nullptr, forwards == backwards, std::min<std::size_t>(polygon_.size(), 3)),
                  gate != nullptr ? gate->old_apex : no_index};
    tried_.assign(polygon_.end() - std::min<std::ptrdiff_t>(std::ssize(polygon_), most_ring_size),
                  polygon_.end());
    const bool guessed = offer(choice, ahead, forwards) || offer(choice, behind, backwards) ||
                         offer(choice, newborn, used_ < state_.deficits.size() ? used_ : no_index) ||
                         offer(choice, other_side, sides_.after(last, 1)) ||
                         offer(choice, other_side, sides_.before(first, 1)) ||
                         offer_ring(choice, last, true) || offer_ring(choice, first, true) ||
                         offer_rim(choice, forwards, backwards) || offer_ring(choice, last, false);
    if (!guessed) choice.found = static_cast<std::uint32_t>(code_below(coder_, used_, choice.wanted));
    if (choice.found < state_.old.vertex_count && state_.dead[choice.found])
      throw_damaged("a new element has a vertex that is gone");
    if (choice.found < used_) return choice.found;
    if constexpr (!Coder::reading) {
      working_[goal_vertex] = used_;
      state_.goal_vertices.push_back(goal_vertex);
    }
    return used_++;
  }

  bool offer(Choice& choice, Source source, std::uint32_t vertex) {
    if (vertex == no_index || std::find(tried_.begin(), tried_.end(), vertex) != tried_.end()) return false;
    tried_.push_back(vertex);
    const std::uint32_t ends =
        polygon_.empty() ? 0 : hash_of(deficit(polygon_.front()), deficit(polygon_.back()));
    const std::uint32_t own =
        source < old_ring ? ends : hash_of(deficit(vertex), sides_.after(vertex) == no_index);
    if (!statistics_.ask(coder_, Question::corner, vertex == choice.wanted,
                         hash_of(source, choice.situation, vertex == choice.old_apex), own))
      return false;
    choice.found = vertex;
    return true;
  }

  /// The survivors of the old elements at `vertex` that were dropped, or of those that were kept.
  bool offer_ring(Choice& choice, std::uint32_t vertex, bool dropped) {
    if (vertex >= state_.old.vertex_count) return false;
    for (const std::uint32_t corner : state_.incidence.some_corners(vertex)) {
      const std::uint32_t element = state_.incidence.element(corner);
      if (state_.dropped[element] != dropped || state_.old.element(element).size() > most_ring_size) continue;
      for (const std::uint32_t other : state_.old.element(element)) {
        if (!state_.dead[other] && offer(choice, old_ring, other)) return true;
      }
    }
    return false;
  }

  bool offer_rim(Choice& choice, std::uint32_t forwards, std::uint32_t backwards) {
    for (int step = 0; step < rim_reach; ++step) {
      forwards = sides_.after(forwards);
      backwards = sides_.before(backwards);
      if (offer(choice, along_rim, forwards) || offer(choice, along_rim, backwards)) return true;
    }
    return false;
  }

  Coder& coder_;
  EditStatistics& statistics_;
  EditState& state_;
  const EditGoal* goal_;
  MemoryLimit memory_;
  std::uint32_t used_;  ///< Working numbers so far.
  OpenSides sides_;
  ElementKind kind_ = ElementKind::polygon;  ///< Of the last element, as is `size_`.
  std::uint32_t size_ = 3;
  Indices polygon_, tried_;

  // Only the encoder has these.
  Indices working_;           ///< Per vertex of the goal.
  std::vector<bool> placed_;  ///< Per element of the goal.
  std::uint32_t seed_ = 0;
};

}  // namespace dynmesh::changing
