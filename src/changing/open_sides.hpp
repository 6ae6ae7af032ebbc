// The sides along which a polygon may still be added, in the direction in which that polygon would have them.
// FROZEN.
#pragma once

#include <cstdint>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh::changing {

class OpenSides {
 public:
  enum class Origin : std::uint8_t { beside_kept, on_border, beside_added };

  struct Side {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    Origin origin = Origin::beside_kept;
    std::uint32_t old_apex = no_index;  ///< The vertex that came after `to` in the polygon that was dropped.
    bool open = true;
    std::uint32_t next_out = no_index;  ///< An earlier side with the same `from`.
    std::uint32_t next_in = no_index;   ///< An earlier side with the same `to`.
  };

  explicit OpenSides(std::size_t vertices) : outs_(vertices, no_index), ins_(vertices, no_index) {}

  std::size_t size() const { return sides_.size(); }
  Side& operator[](std::size_t index) { return sides_[index]; }

  void add(Side side) {
    const auto index = static_cast<std::uint32_t>(sides_.size());
    side.next_out = outs_[side.from];
    side.next_in = ins_[side.to];
    outs_[side.from] = ins_[side.to] = index;
    sides_.push_back(side);
  }

  /// A polygon now has this side. That closes it, or opens the opposite one.
  void cover(std::uint32_t from, std::uint32_t to) {
    std::uint32_t index = outs_[from];
    for (int step = 0; step < most_steps && index != no_index; ++step, index = sides_[index].next_out) {
      if (!sides_[index].open || sides_[index].to != to) continue;
      sides_[index].open = false;
      return;
    }
    add({to, from, Origin::beside_added});
  }

  /// The far end of the latest open side that leaves or enters `vertex`, after `skipped` others; or
  /// `no_index`.
  std::uint32_t after(std::uint32_t vertex, int skipped = 0) const {
    return vertex == no_index ? no_index : find(outs_[vertex], &Side::next_out, &Side::to, skipped);
  }
  std::uint32_t before(std::uint32_t vertex, int skipped = 0) const {
    return vertex == no_index ? no_index : find(ins_[vertex], &Side::next_in, &Side::from, skipped);
  }

 private:
  /// Only a vertex's latest sides are looked at, which bounds the work.
  static constexpr int most_steps = 16;

  std::uint32_t find(std::uint32_t index, std::uint32_t Side::*next, std::uint32_t Side::*end,
                     int skipped) const {
    for (int step = 0; step < most_steps && index != no_index; ++step, index = sides_[index].*next) {
      if (sides_[index].open && skipped-- == 0) return sides_[index].*end;
    }
    return no_index;
  }

  std::vector<Side> sides_;
  std::vector<std::uint32_t> outs_, ins_;
};

}  // namespace dynmesh::changing
