// The frames that wait for their chunk of changes. Their arrays stay in memory while they fit, and otherwise
// go to a temporary file.
#pragma once

#include <deque>

#include "dynmesh/settings.hpp"
#include "encode/runs/face_choice.hpp"
#include "platform/file.hpp"

namespace dynmesh::runs {

struct HeldFrame {
  Frame frame;  ///< In the input's order, with its `mesh` set.
  Link link;    ///< To the frame before, or to the base.
  /// Per vertex, the carrier's that gives its values, or `no_index` for a *loose* one. Empty if all are
  /// loose.
  Indices carried = {};

  Posed posed() const { return {*frame.mesh, frame}; }
  bool is_loose(std::size_t vertex) const { return carried.empty() || carried[vertex] == no_index; }
  std::size_t loose_count() const { return frame.mesh->vertex_count - count_linked(carried); }
  /// About what its arrays take.
  std::uint64_t bytes() const;
};

class HeldFrames {
 public:
  /// `settings` must outlive it.
  explicit HeldFrames(const EncodeSettings& settings) : settings_(settings) {}

  void push(HeldFrame frame);
  /// Stands for a frame that the carrier gives whole.
  void push_plain() { entries_.emplace_back(); }
  void drop(std::size_t count);

  std::size_t size() const { return entries_.size(); }
  bool is_plain(std::size_t index) const { return !entries_[index].frame; }
  /// Null for a plain frame.
  std::shared_ptr<const HeldFrame> at(std::size_t index) const;

 private:
  struct Entry {
    std::shared_ptr<const HeldFrame> frame;  ///< Without its arrays, if they are in the spool.
    std::uint64_t bytes = 0;                 ///< Of the arrays in memory.
    std::optional<std::uint64_t> offset;     ///< In the spool.
  };

  const EncodeSettings& settings_;
  std::deque<Entry> entries_;
  std::uint64_t held_bytes_ = 0;
  std::optional<File> spool_;
  std::uint64_t spool_end_ = 0;
};

}  // namespace dynmesh::runs
