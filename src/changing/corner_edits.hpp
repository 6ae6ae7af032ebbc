// The last step of an edit: the smoothing fan and the UV row of each corner. A corner that was kept mostly
// keeps both, and a new one shares them with another corner at its vertex. FROZEN.
#pragma once

#include "changing/mesh_edit.hpp"
#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"
#include "topology/index_numbers.hpp"
#include "topology/traversed_connectivity.hpp"

namespace dynmesh::changing {

/// Per corner of the edited mesh.
struct CornerLinks {
  Indices old;   ///< `no_index` for a corner of a new element.
  Indices goal;  ///< Only the encoder has these.
};

/// The order that puts `items`, which are the goal's numbers, where the goal has them; or else the cheapest.
inline Indices wanted_order(const Indices& items, bool free) {
  if (!free) return inverse(items);
  Indices order(items.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// The old number of the item at each place.
inline Indices homes_in_order(const Indices& homes, Indices order) {
  for (std::uint32_t& item : order) item = item < homes.size() ? homes[item] : no_index;
  return order;
}

template <class Coder>
class CornerEdits {
 public:
  CornerEdits(Coder& coder, EditStatistics& statistics, const EditState& state, const EditGoal* goal,
              const CornerLinks& links, EditedMesh& result)
      : coder_(coder),
        statistics_(statistics),
        state_(state),
        goal_(goal),
        links_(links),
        result_(result),
        mesh_(result.mesh) {}

  void code(MemoryLimit memory) {
    if (mesh_.corners.empty()) return;
    if (coder_.bit(statistics_.has_labels[0],
                   to_write<Coder>([&] { return !goal_->mesh.corner_fans.empty(); }))) {
      mesh_.corner_fans.resize(mesh_.corners.size());
      if (coder_.bit(statistics_.labelled[0], to_write<Coder>([&] { return !has_plain_fans(goal_->mesh); })))
        code_fans();
    }
    if (!coder_.bit(statistics_.has_labels[1],
                    to_write<Coder>([&] { return !goal_->mesh.corner_uvs.empty(); })))
      return;
    if (coder_.bit(statistics_.labelled[1],
                   to_write<Coder>([&] { return !has_plain_uvs(goal_->mesh, uv_row_count(goal_->mesh)); })))
      return code_uvs(memory);
    mesh_.corner_uvs = mesh_.corners;
    result_.uv_rows = mesh_.vertex_count;
    result_.inputs.uv_rows = result_.inputs.vertices;
    // Each row continues the one that its vertex first had.
    for (const std::uint32_t source : result_.sources.vertices) {
      const bool had =
          source != no_index && !state_.old.corner_uvs.empty() && !state_.incidence.corners(source).empty();
      result_.sources.uv_rows.push_back(had ? state_.old.corner_uvs[state_.incidence.corners(source)[0]]
                                            : no_index);
    }
  }

 private:
  /// Asks for each of `candidates` in turn, and returns the place of the one that is wanted, or their count.
  std::size_t choose(Question question, std::span<const std::uint32_t> candidates, std::uint32_t wanted,
                     std::uint32_t context) {
    std::size_t place = 0;
    for (; place < candidates.size(); ++place) {
      const auto earlier = candidates.first(place);
      if (std::find(earlier.begin(), earlier.end(), candidates[place]) == earlier.end() &&
          statistics_.ask(coder_, question, candidates[place] == wanted, hash_of(place, context),
                          history_ & 0xFF))
        break;
    }
    history_ = history_ << 4 | static_cast<std::uint32_t>(place);
    return place;
  }

  void code_fans() {
    Indices wanted;
    if constexpr (!Coder::reading) {
      Mesh ordered = mesh_;
      set_fans(ordered, gather_indices(mesh_wide_fans(goal_->mesh), links_.goal), links_.goal.size());
      wanted = std::move(ordered.corner_fans);
    }
    Indices used(mesh_.vertex_count);
    for (std::size_t corner = 0; corner < mesh_.corners.size(); ++corner) {
      std::uint32_t& count = used[mesh_.corners[corner]];
      const bool kept = links_.old[corner] != no_index && !state_.old.corner_fans.empty();
      const std::uint32_t old = kept ? std::min(state_.old.corner_fans[links_.old[corner]], count) : count;
      const std::array candidates{old, count, 0U, no_index};
      const std::uint32_t fan = to_write<Coder>([&] { return wanted[corner]; });
      const std::size_t place =
          choose(Question::fan, candidates, fan, hash_of(kept, old == count, std::min(count, 3U)));
      mesh_.corner_fans[corner] =
          place < candidates.size() ? candidates[place] : code_below(coder_, count, fan);
      count += mesh_.corner_fans[corner] == count;
    }
  }

  /// The rows that are likely at a corner, in working numbers. The last two are a new row, and none.
  Indices row_candidates(std::uint32_t corner, std::uint32_t latest) const {
    constexpr std::size_t most_old_rows = 4;
    Indices rows;
    const auto add = [&](std::uint32_t row) {
      if (row != no_index && rows.size() < most_old_rows &&
          std::find(rows.begin(), rows.end(), row) == rows.end())
        rows.push_back(row);
    };
    const std::uint32_t source = result_.sources.vertices[mesh_.corners[corner]];
    const bool had_rows = !state_.old.corner_uvs.empty() && source != no_index;
    if (had_rows && links_.old[corner] != no_index) add(state_.old.corner_uvs[links_.old[corner]]);
    add(latest);
    for (std::size_t i = 0; had_rows && i < state_.incidence.some_corners(source).size(); ++i)
      add(state_.old.corner_uvs[state_.incidence.some_corners(source)[i]]);
    rows.push_back(static_cast<std::uint32_t>(goal_rows_.size()));
    rows.push_back(no_index);
    return rows;
  }

  /// At its first use a row of the goal continues a free old one: its corner's, or else one with the same UV.
  std::uint32_t wanted_row(std::uint32_t corner, const Indices& candidates) {
    const std::uint32_t row = goal_->mesh.corner_uvs[links_.goal[corner]];
    if (row == no_index || working_rows_[row] != no_index)
      return row == no_index ? no_index : working_rows_[row];
    const auto uv = [](const Mesh& mesh, std::size_t index) {
      const Channel& channel = *std::find_if(mesh.channels.begin(), mesh.channels.end(),
                                             [&](const Channel& c) { return is_per_corner(mesh, c); });
      return std::span(channel.values).subspan(index * channel.width, channel.width);
    };
    const auto fits = [&](std::uint32_t candidate) {
      return candidate == goal_rows_.size() ||
             (goal_rows_[candidate] == no_index &&
              (links_.old[corner] != no_index || same_bits(uv(state_.old, candidate), uv(goal_->mesh, row))));
    };
    return working_rows_[row] = *std::find_if(candidates.begin(), candidates.end(), fits);
  }

  void code_uvs(MemoryLimit memory) {
    const std::uint32_t old_rows = uv_row_count(state_.old);
    goal_rows_.assign(old_rows, no_index);
    working_rows_.assign(to_write<Coder>([&] { return uv_row_count(goal_->mesh); }), no_index);
    Indices latest(mesh_.vertex_count, no_index);
    for (std::uint32_t corner = 0; corner < mesh_.corners.size(); ++corner) {
      std::uint32_t& last = latest[mesh_.corners[corner]];
      const Indices candidates = row_candidates(corner, last);
      const std::uint32_t wanted = to_write<Coder>([&] { return wanted_row(corner, candidates); });
      const std::size_t place = choose(Question::uv_row, candidates, wanted,
                                       hash_of(links_.old[corner] != no_index, candidates.size()));
      last = place < candidates.size() ? candidates[place] : code_below(coder_, goal_rows_.size(), wanted);
      mesh_.corner_uvs.push_back(last);
      if (last == goal_rows_.size()) goal_rows_.emplace_back();
      if (last != no_index)
        goal_rows_[last] = to_write<Coder>([&] { return goal_->mesh.corner_uvs[links_.goal[corner]]; });
    }
    order_rows(old_rows, memory);
  }

  void order_rows(std::uint32_t old_rows, MemoryLimit memory) {
    Indices homes, items, item_of(goal_rows_.size());
    for (std::uint32_t row = 0; row < goal_rows_.size(); ++row) {
      if (goal_rows_[row] == no_index) continue;
      if (row < old_rows) homes.push_back(row);
      item_of[row] = items.size();
      items.push_back(goal_rows_[row]);
    }
    const auto used = static_cast<std::uint32_t>(items.size());
    for (std::uint32_t row = 0; row < working_rows_.size(); ++row) {
      if (working_rows_[row] == no_index) items.push_back(row);
    }
    result_.uv_rows = used + statistics_.unused_rows.code_at_most(
                                 coder_, items.size() - used, limits::corners - used, "the number of UVs");
    memory.check(result_.uv_rows * bytes_per_numbered_row, "an edit of the mesh");
    const Indices order =
        statistics_.uv_order.code(coder_, homes, result_.uv_rows,
                                  to_write<Coder>([&] { return wanted_order(items, goal_->free_order); }));
    mesh_.corner_uvs = gather_indices(inverse(order), gather_indices(item_of, mesh_.corner_uvs));
    result_.sources.uv_rows = homes_in_order(homes, order);
    if constexpr (!Coder::reading) result_.inputs.uv_rows = gather_indices(items, order);
  }

  Coder& coder_;
  EditStatistics& statistics_;
  const EditState& state_;
  const EditGoal* goal_;
  const CornerLinks& links_;
  EditedMesh& result_;
  Mesh& mesh_;
  std::uint32_t history_ = 0;  ///< The places of the last choices, four bits each.
  /// Per working row, the goal's, or `no_index` while no corner uses it. A decoder has 0 for the goal's.
  Indices goal_rows_;
  Indices working_rows_;  ///< Per row of the goal.
};

}  // namespace dynmesh::changing
