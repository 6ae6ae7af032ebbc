#include "spatial/hierarchy.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace dynmesh {
namespace {

/// Searches read this many entries of a ring, so that the hub of a huge fan costs no more than others.
constexpr std::uint32_t scanned_valence = 24;
/// A dense graph loses few vertices per level; after this many levels its edges are forgotten.
constexpr std::uint8_t most_graph_levels = 64;
constexpr int regular_valence = 6;
constexpr std::size_t most_met = (scanned_valence + 1) * scanned_valence + 1;

/// The graph that is left at one level. Its nodes are numbered in the order of their vertices.
struct Level {
  std::vector<std::uint32_t> vertices;
  std::vector<std::uint32_t> starts{0};
  std::vector<std::uint32_t> links;

  std::uint32_t size() const { return static_cast<std::uint32_t>(vertices.size()); }
  std::uint32_t valence(std::uint32_t node) const { return starts[node + 1] - starts[node]; }
  std::span<const std::uint32_t> ring(std::uint32_t node) const {
    return {links.data() + starts[node], valence(node)};
  }
  std::span<const std::uint32_t> scanned(std::uint32_t node) const {
    return {links.data() + starts[node], std::min(valence(node), scanned_valence)};
  }
  void end_ring() { starts.push_back(static_cast<std::uint32_t>(links.size())); }
};

Level finest_level(const Graph& graph) {
  Level level;
  level.vertices.resize(graph.vertex_count());
  std::iota(level.vertices.begin(), level.vertices.end(), 0);
  level.links.reserve(2 * graph.edge_count());
  for (const std::uint32_t vertex : level.vertices) {
    level.links.insert(level.links.end(), graph.ring(vertex).begin(), graph.ring(vertex).end());
    level.end_ring();
  }
  return level;
}

/// What remains of separate components is joined in index order, where neighbours tend to be alike.
void link_as_path(Level& level) {
  level.starts = {0};
  level.links.clear();
  for (std::uint32_t node = 0; node < level.size(); ++node) {
    if (node > 0) level.links.push_back(node - 1);
    if (node + 1 < level.size()) level.links.push_back(node + 1);
    level.end_ring();
  }
}

/// Lowest valence first. The result is in ascending order.
std::vector<std::uint32_t> independent_set(const Level& level) {
  std::array<std::uint32_t, scanned_valence + 2> places{};
  for (std::uint32_t node = 0; node < level.size(); ++node) ++places[level.scanned(node).size() + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<std::uint32_t> by_valence(level.size());
  for (std::uint32_t node = 0; node < level.size(); ++node) {
    by_valence[places[level.scanned(node).size()]++] = node;
  }
  std::vector<std::uint8_t> stays(level.size());
  for (const std::uint32_t node : by_valence) {
    if (level.valence(node) == 0) stays[node] = 1;
    if (stays[node]) continue;
    for (const std::uint32_t other : level.ring(node)) stays[other] = 1;
  }
  std::vector<std::uint32_t> removed;
  for (std::uint32_t node = 0; node < level.size(); ++node) {
    if (!stays[node]) removed.push_back(node);
  }
  return removed;
}

/// Removes one level's independent set.
class Decimation {
 public:
  Decimation(const Level& level, std::size_t width)
      : level_(level), width_(width), nodes_(level.size()), removed_(independent_set(level)) {
    // Dealing nodes out like cards puts those that are close together into different batches.
    batches_ = static_cast<std::uint32_t>((removed_.size() + batch_size - 1) / batch_size);
    for (std::uint32_t node = 0; node < level.size(); ++node) {
      nodes_[node].valence = static_cast<int>(level.valence(node));
      nodes_[node].parent = node;
    }
    for (std::uint32_t i = 0; i < removed_.size(); ++i) nodes_[removed_[i]].turn = 1 + i % batches_;
  }

  /// Fills the last unfilled slots of the schedule, and records where its batches start.
  void schedule(std::uint8_t depth, std::vector<float>& masses, Hierarchy& hierarchy) {
    const std::size_t first = level_.size() - removed_.size();
    const std::size_t shortest = removed_.size() / batches_;
    const std::size_t longer = removed_.size() % batches_;
    const auto start_of = [&](std::size_t batch) {
      return first + batch * shortest + std::min(batch, longer);
    };
    for (std::size_t batch = batches_; batch-- > 0;)
      hierarchy.schedule.batch_starts.push_back(start_of(batch));
    for (std::uint32_t i = 0; i < removed_.size(); ++i) {
      const std::uint32_t node = removed_[i];
      Slot& slot = hierarchy.schedule.slots[start_of(i % batches_) + i / batches_];
      slot.row = level_.vertices[node];
      slot.mass = masses[slot.row];
      survey(node);
      choose_neighbours(node, slot);
      merge(node);
      for (std::size_t k = 0; k < slot.ring; ++k) masses[slot.neighbours[k]] += slot.mass / slot.ring;
      hierarchy.levels[slot.row] = depth;
      hierarchy.parents[slot.row] = level_.vertices[nodes_[node].parent];
    }
  }

  /// The graph with every removed node merged into its parent.
  Level contract() const {
    Level next;
    next.links.resize(level_.links.size() + 1);
    std::uint32_t count = 0;
    std::vector<std::uint32_t> renamed(level_.size());
    for (std::uint32_t node = 0; node < level_.size(); ++node) {
      if (nodes_[node].parent != node) continue;
      renamed[node] = next.size();
      next.vertices.push_back(level_.vertices[node]);
    }
    for (const std::uint32_t node : removed_) renamed[node] = renamed[nodes_[node].parent];
    std::vector<std::uint32_t> seen_by(next.size(), no_index);
    for (std::uint32_t node = 0; node < level_.size(); ++node) {
      if (nodes_[node].parent != node) continue;
      const std::uint32_t self = renamed[node];
      const auto link = [&](std::uint32_t other) {
        next.links[count] = renamed[other];
        count += std::exchange(seen_by[renamed[other]], self) != self;
      };
      seen_by[self] = self;
      for (const std::uint32_t other : level_.ring(node)) {
        if (renamed[other] != self) {
          link(other);
        } else {
          for (const std::uint32_t inherited : level_.ring(other)) link(inherited);
        }
      }
      next.starts.push_back(count);
    }
    next.links.resize(count);
    return next;
  }

 private:
  struct Node {
    std::uint32_t turn = 0;  ///< 1 + its batch if it is removed; 0 if it stays.
    std::uint32_t parent = 0;
    int valence = 0;            ///< Allows for the merges so far.
    std::uint32_t touches = 0;  ///< During a survey, bit k says that ring member k links to it.
  };

  /// Lists the ring of `node`, then everything that the ring links to.
  void survey(std::uint32_t node) {
    constexpr std::uint32_t in_ring = 1U << 31;
    for (std::uint32_t i = 0; i < met_count_; ++i) nodes_[met_[i]].touches = 0;
    const auto ring = level_.scanned(node);
    std::uint32_t count = 0;
    for (const std::uint32_t member : ring) {
      met_[count++] = member;
      nodes_[member].touches = in_ring;
    }
    for (std::size_t k = 0; k < ring.size(); ++k) {
      for (const std::uint32_t other : level_.scanned(ring[k])) {
        const std::uint32_t before = nodes_[other].touches;
        nodes_[other].touches = before | 1U << k;
        met_[count] = other;
        count += before == 0;
      }
    }
    met_count_ = count;
  }

  /// The ring, then coded nodes that touch it twice or more, then those that touch it once.
  void choose_neighbours(std::uint32_t node, Slot& slot) const {
    const std::size_t ring = level_.scanned(node).size();
    std::array<std::uint32_t, most_met> twice;
    std::array<std::uint32_t, most_met> once;
    std::size_t twice_count = ring;
    std::size_t once_count = 0;
    std::copy_n(met_.begin(), scanned_valence, twice.begin());
    const std::uint32_t turn = nodes_[node].turn;
    for (std::size_t i = ring; i < met_count_; ++i) {
      const Node& met = nodes_[met_[i]];
      const unsigned coded = met.turn < turn;
      const unsigned single = (met.touches & (met.touches - 1)) == 0;
      twice[twice_count] = once[once_count] = met_[i];
      twice_count += coded & ~single;
      once_count += coded & single;
    }
    const std::size_t count = std::min(twice_count + once_count, width_);
    slot.ring = static_cast<std::uint8_t>(std::min(ring, width_));
    slot.count = static_cast<std::uint8_t>(count);
    for (std::size_t k = 0; k < count; ++k)
      slot.neighbours[k] = level_.vertices[*(k < twice_count ? &twice[k] : &once[k - twice_count])];
  }

  /// Picks the parent that keeps the ring's valences nearest to regular.
  void merge(std::uint32_t node) {
    const std::size_t ring = level_.scanned(node).size();
    const std::uint32_t whole_ring = (1U << ring) - 1;
    // What one more link adds to a member's squared excess over the regular valence.
    std::array<std::int64_t, scanned_valence> slopes;
    std::int64_t all_slopes = 0;
    for (std::size_t k = 0; k < ring; ++k) {
      all_slopes += slopes[k] = 2 * std::int64_t{--nodes_[met_[k]].valence - regular_valence} + 1;
    }
    std::pair<std::int64_t, std::size_t> best{std::numeric_limits<std::int64_t>::max(), 0};
    for (std::size_t k = 0; k < ring; ++k) {
      auto added = static_cast<std::int64_t>(ring) - 1;
      std::int64_t growth = all_slopes - slopes[k];
      for (std::uint32_t linked = nodes_[met_[k]].touches & whole_ring; linked != 0; linked &= linked - 1) {
        --added;
        growth -= slopes[std::countr_zero(linked)];
      }
      growth += added * (slopes[k] - 1 + added);
      best.second = growth < best.first ? k : best.second;
      best.first = std::min(growth, best.first);
    }
    Node& parent = nodes_[nodes_[node].parent = met_[best.second]];
    const std::uint32_t new_links = ~(parent.touches | 1U << best.second);
    for (std::size_t k = 0; k < ring; ++k) {
      nodes_[met_[k]].valence += static_cast<int>(new_links >> k & 1);
      parent.valence += static_cast<int>(new_links >> k & 1);
    }
  }

  const Level& level_;
  std::size_t width_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> removed_;
  std::uint32_t batches_ = 0;
  std::array<std::uint32_t, most_met> met_{};
  std::uint32_t met_count_ = 0;
};

}  // namespace

Hierarchy build_hierarchy(const Graph& graph, std::size_t width) {
  const std::uint32_t count = graph.vertex_count();
  Hierarchy hierarchy{{}, std::vector<std::uint8_t>(count), std::vector<std::uint32_t>(count)};
  if (count == 0) return hierarchy;
  Schedule& schedule = hierarchy.schedule;
  schedule.slots.resize(count);
  schedule.batch_starts = {count};  // Collected from the last to the first.
  std::vector<float> masses(count, 1);
  Level level = finest_level(graph);
  std::uint8_t depth = 0;
  for (; level.size() > 1; ++depth) {
    if (level.links.empty() || depth == most_graph_levels) link_as_path(level);
    Decimation decimation(level, width);
    decimation.schedule(depth, masses, hierarchy);
    level = decimation.contract();
  }
  const std::uint32_t root = level.vertices[0];
  schedule.slots[0] = {.row = root, .mass = masses[root]};
  hierarchy.levels[root] = depth;
  hierarchy.parents[root] = root;
  schedule.batch_starts.push_back(0);
  std::reverse(schedule.batch_starts.begin(), schedule.batch_starts.end());
  return hierarchy;
}

}  // namespace dynmesh
