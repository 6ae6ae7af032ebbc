#include "topology/subdivision_detection.hpp"

#include <algorithm>

#include "topology/renumber.hpp"

namespace dynmesh {
namespace {

using Pattern = std::vector<std::uint8_t>;
using CornerSpan = std::span<const std::uint32_t>;

/// The pattern that makes `group` from a parent of `size` corners, or nothing. A parent's corner is in one
/// child only, between the middles of its two sides.
Pattern learn_pattern(CornerSpan group, std::uint32_t size, const Split& split) {
  struct Tip {
    std::uint32_t corner, middle_after, middle_before, opposite;
  };
  const std::uint32_t child_size = split.child_size();
  std::vector<Tip> tips;
  for (std::uint32_t at = 0; at < group.size() && tips.size() <= size; ++at) {
    if (std::count(group.begin(), group.end(), group[at]) != 1) continue;
    const auto after = [&](std::uint32_t steps) {
      return group[at - at % child_size + (at + steps) % child_size];
    };
    tips.push_back({group[at], after(1), after(child_size - 1), after(2)});
  }
  if (tips.size() != size) return {};
  std::vector<std::uint32_t> slots(split.slot_count(size), tips.front().opposite);
  auto tip = tips.begin();
  for (std::uint32_t side = 0; side < size; ++side) {
    slots[side] = tip->corner;
    slots[size + side] = tip->middle_after;
    tip = std::find_if(tips.begin(), tips.end(),
                       [&](const Tip& next) { return next.middle_before == slots[size + side]; });
    if (tip == tips.end()) return {};
  }
  Pattern pattern;
  for (const std::uint32_t index : group) {
    const auto slot = std::find(slots.begin(), slots.end(), index);
    if (slot == slots.end()) return {};
    pattern.push_back(slot - slots.begin());
  }
  for (std::uint32_t slot = 0; slot < slots.size(); ++slot) {
    if (std::count(pattern.begin(), pattern.end(), slot) == 0) return {};
  }
  return pattern;
}

using Slots = std::array<std::uint32_t, 2 * most_parent_size + 1>;

/// Reads the slots from the start of `corners`. Returns whether the corners that share a slot agree.
bool read_slots(const Pattern& pattern, CornerSpan corners, Slots& slots) {
  if (pattern.size() > corners.size()) return false;
  for (std::size_t at = 0; at < pattern.size(); ++at) slots[pattern[at]] = corners[at];
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    if (slots[pattern[at]] != corners[at]) return false;
  }
  return true;
}

/// The size of the parent whose children start `corners`, or 0. A size that is new gets its pattern.
std::uint32_t match_parent(CornerSpan corners, Split& split) {
  const std::uint32_t most =
      std::min<std::size_t>(split.into_quads ? most_parent_size : 3, corners.size() / Split::growth);
  Slots slots;
  for (std::uint32_t size = 3; size <= most; ++size) {
    if (!split.patterns[size].empty() && read_slots(split.patterns[size], corners, slots)) return size;
  }
  for (std::uint32_t size = 3; size <= most; ++size) {
    if (!split.patterns[size].empty()) continue;
    split.patterns[size] = learn_pattern(corners.first(size * Split::growth), size, split);
    if (!split.patterns[size].empty()) return size;
  }
  return 0;
}

}  // namespace

std::optional<Split> find_split(const Mesh& fine, Mesh& coarse) {
  if (fine.element_count() == 0) return std::nullopt;
  Split split;
  split.into_quads = fine.starts[1] == 4;
  coarse.starts.assign(1, 0);
  for (CornerSpan rest = fine.corners; !rest.empty();) {
    const std::uint32_t size = match_parent(rest, split);
    if (size == 0) return std::nullopt;
    coarse.starts.push_back(coarse.starts.back() + size);
    rest = rest.subspan(size * Split::growth);
  }
  for (std::size_t child = 0; child < fine.element_count(); ++child) {
    if (fine.kinds[child] != ElementKind::polygon || fine.element(child).size() != split.child_size())
      return std::nullopt;
  }
  coarse.kinds.assign(coarse.starts.size() - 1, ElementKind::polygon);
  return split;
}

std::optional<Coarsening> coarsen_indices(const Mesh& coarse, const Split& split, CornerSpan indices,
                                          std::uint32_t count) {
  if (std::count(indices.begin(), indices.end(), no_index) > 0) return std::nullopt;
  Coarsening result;
  std::vector<std::uint32_t>& corners = result.coarse.indices;
  corners.reserve(coarse.starts.back());
  std::vector<bool> is_new(count);
  std::array<std::uint32_t, 3> samples{};  // One number from each block.
  Slots slots{};
  for (std::size_t parent = 0; parent < coarse.element_count(); ++parent) {
    const std::uint32_t size = parent_size(coarse, parent);
    if (!read_slots(split.patterns[size], indices.subspan(corners.size() * Split::growth), slots))
      return std::nullopt;
    for (std::uint32_t side = 0; side < size; ++side) {
      if (slots[side] == slots[side + 1 < size ? side + 1 : 0]) return std::nullopt;
      corners.push_back(slots[side]);
    }
    for (std::uint32_t slot = size; slot < split.slot_count(size); ++slot) is_new[slots[slot]] = true;
    samples = {slots[0], slots[size], split.into_quads ? slots[2 * size] : count};
  }

  // Unused numbers count as old, since subdivision keeps a vertex that no face has.
  std::vector<std::uint32_t> ranks(count);
  for (std::uint32_t index = 0; index < count; ++index)
    ranks[index] = is_new[index] ? no_index : result.coarse.count++;
  for (std::uint32_t& corner : corners) {
    if (is_new[corner]) return std::nullopt;
    corner = ranks[corner];
  }
  Naming naming;
  std::stable_sort(naming.blocks.begin(), naming.blocks.end(),
                   [&](Naming::Block a, Naming::Block b) { return samples[a] < samples[b]; });
  Indexing fine;
  for (std::uint32_t order = 0; order < edge_order_count; ++order) {
    naming.edge_order = static_cast<EdgeOrder>(order);
    fine = {};
    fine = split_indices(coarse, corners, result.coarse.count, split, naming);
    if (fine.count != count || !std::equal(indices.begin(), indices.end(), fine.indices.begin())) continue;
    result.naming = naming;
    return result;
  }

  std::vector<std::uint32_t> wanted(indices.begin(), indices.end());
  number_by_first_use(wanted, count, false);
  number_by_first_use(fine.indices, fine.count, false);
  if (fine.indices != wanted) return std::nullopt;
  // The numbers will be coded for the finer mesh, so the parents take those that cost nothing.
  result.coarse.count = number_by_first_use(corners, result.coarse.count, false).size();
  return result;
}

}  // namespace dynmesh
