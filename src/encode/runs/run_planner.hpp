// Decides, a few frames ahead, which frames are worth a base of their own and which are coded one by one.
// Start reading about changing faces here.
#pragma once

#include "encode/runs/framewise_batch.hpp"
#include "encode/runs/stretch.hpp"

namespace dynmesh::runs {

class RunPlanner {
 public:
  /// `container` and `context` must outlive it. `first` has been checked, and `frames` is the sequence's
  /// length.
  RunPlanner(const Mesh& first, std::optional<std::uint32_t> frames, ContainerWriter& container,
             FileContext& context);

  /// That of the first mesh.
  const Indices& vertex_map() const { return first_->order().vertex_map; }
  /// The frame has been checked against its mesh.
  void push(const Frame& frame);
  void finish();

 private:
  enum class Verdict : std::uint8_t { wait, stretch, framewise };

  HeldFrame hold(const Frame& frame) const;
  /// Passes on the waiting frames whose place is certain.
  void settle(bool last);
  bool feed_stretch(bool last);
  /// Notes it for the summary if the memory budget says no.
  bool may_carry_changes(const Mesh& base);
  bool front_is_ruled_by_levels();
  Verdict judge(bool last);
  void open_stretch();
  void close_stretch();
  HeldFrame take_front();

  FileOutput output_;
  const EncodeSettings& settings_;
  std::optional<std::uint32_t> total_;
  std::shared_ptr<const Base> first_, base_;
  /// The first is made before any frame has come, so that its mesh can be coded meanwhile.
  std::optional<Stretch> stretch_;
  FramewiseBatch batch_;
  std::deque<HeldFrame> waiting_;
  std::optional<Frame> previous_;  ///< Unset if the frame before went straight to a stretch.
  std::shared_ptr<const Mesh> last_mesh_;
  bool has_changed_ = false;         ///< Some frame has had other faces than the first mesh.
  bool front_refused_ = false;       ///< The stretch has been offered the first waiting frame.
  bool ruled_by_levels_ = false;     ///< The last frame that was judged is.
  bool knows_front_levels_ = false;  ///< That frame is the first waiting one.
  std::uint32_t passed_ = 0;         ///< Frames that no longer wait.
};

}  // namespace dynmesh::runs
