// The loops that bound the faces coded so far, and the queue that picks where to grow next.
//
// FROZEN: the ranks and the order within them fix the traversal of format 1.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// A vertex's place on a loop. A vertex that the border passes twice has two.
struct BorderNode {
  std::uint32_t vertex = no_index;  ///< `no_index` once removed.
  /// The side that leads to `next`, or `no_index` if no face is to come across it.
  std::uint32_t side = no_index;
  std::uint32_t previous = 0, next = 0;
  /// How far the coded faces reach round the vertex, in twelfths of a turn if they were regular.
  std::uint32_t angle = 0;
  std::uint32_t face_size = 0;  ///< Of the face that `side` belongs to.
  /// Two bits for each neighbour that was finished, the latest lowest: under, at or over a full turn.
  /// In a subdivided mesh this tells where the irregular vertices are.
  std::uint32_t past = 0;

  bool is_open() const { return side != no_index; }
};

class Border {
 public:
  static constexpr std::uint32_t full_turn = 12;
  static constexpr std::uint32_t most_angle = 31;

  Border() : nodes_(ranks), links_(ranks) {
    for (std::uint32_t rank = 0; rank < ranks; ++rank) links_[rank] = {rank, rank};
  }

  BorderNode& operator[](std::uint32_t node) { return nodes_[node]; }

  std::uint32_t add(std::uint32_t vertex, std::uint32_t angle) {
    if (free_.empty()) {
      free_.push_back(nodes_.size());
      nodes_.emplace_back();
      links_.push_back({free_.back(), free_.back()});
    }
    const std::uint32_t node = free_.back();
    free_.pop_back();
    nodes_[node] = {vertex, no_index, 0, 0, angle, 0, 0};
    return latest_[vertex] = node;
  }

  void reserve(std::size_t vertices) { latest_.reserve(vertices); }
  /// Lets `add` take the vertices below `count`.
  void allow_vertices(std::size_t count) { latest_.resize(std::max(count, latest_.size())); }

  /// The memory that the nodes can take with `more` added, counting the copy made while a vector grows.
  std::uint64_t bytes_with(std::uint64_t more) const {
    return 2 * (nodes_.size() - ranks + more) * (sizeof(BorderNode) + sizeof(Link) + sizeof(std::uint32_t));
  }

  /// The node that was last added for `vertex`, or `no_index` if there is none or it is gone.
  std::uint32_t latest(std::uint32_t vertex) const {
    return nodes_[latest_[vertex]].vertex == vertex ? latest_[vertex] : no_index;
  }

  void remove(std::uint32_t node) {
    dequeue(node);
    nodes_[node].vertex = no_index;
    free_.push_back(node);
  }

  /// Removes a node that faces now surround.
  void finish(std::uint32_t node) {
    const BorderNode& at = nodes_[node];
    const std::uint32_t mark = 1 + (at.angle >= full_turn) + (at.angle > full_turn);
    for (const std::uint32_t other : {at.previous, at.next})
      nodes_[other].past = nodes_[other].past << 2 | mark;
    remove(node);
  }

  void link(std::uint32_t from, std::uint32_t to) {
    nodes_[from].next = to;
    nodes_[to].previous = from;
  }

  void widen(std::uint32_t node, std::uint32_t angle) {
    nodes_[node].angle = std::min(nodes_[node].angle + angle, most_angle);
  }

  /// Moves a node to the back of its rank, or out of the queue if its side is not open. Finishing the
  /// vertices that are nearly surrounded keeps the border convex, so that it seldom runs into itself.
  void requeue(std::uint32_t node) {
    dequeue(node);
    if (!nodes_[node].is_open()) return;
    const bool at_edge = !nodes_[nodes_[node].previous].is_open();
    const std::uint32_t rank = std::min(nodes_[node].angle + (at_edge ? edge_bonus : 0), full_turn);
    links_[node] = {links_[rank].earlier, rank};
    links_[links_[rank].earlier].later = node;
    links_[rank].earlier = node;
    used_ranks_ |= 1U << rank;
  }

  /// The first node of the highest rank, or `no_index`.
  std::uint32_t next_gate() {
    while (used_ranks_ != 0) {
      const std::uint32_t rank = std::bit_width(used_ranks_) - 1;
      if (links_[rank].later != rank) return links_[rank].later;
      used_ranks_ ^= 1U << rank;
    }
    return no_index;
  }

 private:
  /// The first nodes are the heads of the ranks' circular lists.
  static constexpr std::uint32_t ranks = full_turn + 1;
  /// A vertex on the edge of the mesh has fewer faces to wait for.
  static constexpr std::uint32_t edge_bonus = 2;

  struct Link {
    std::uint32_t earlier, later;
  };

  void dequeue(std::uint32_t node) {
    const Link link = links_[node];
    links_[link.earlier].later = link.later;
    links_[link.later].earlier = link.earlier;
    links_[node] = {node, node};
  }

  std::vector<BorderNode> nodes_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> free_, latest_;
  std::uint32_t used_ranks_ = 0;
};

}  // namespace dynmesh
