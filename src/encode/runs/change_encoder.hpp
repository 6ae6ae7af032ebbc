// Codes held frames as one chunk of changes.
#pragma once

#include "encode/runs/attribute_plans.hpp"
#include "encode/runs/base.hpp"
#include "encode/runs/file_output.hpp"
#include "encode/runs/position_plan.hpp"

namespace dynmesh::runs {

/// The segment that moves the base in the chunk's frames.
struct Carrier {
  std::function<void(std::uint32_t index, Frame& frame)> read;
  const FrameStore& originals;  ///< Empty if it is lossless.
};

struct EncodedChanges {
  ChangesHead head;
  Bytes body;
};

class ChangeEncoder {
 public:
  /// It codes the first `count` of `frames`, which come next in the file. There is a carrier if `carried` is
  /// set. The arguments must outlive it.
  ChangeEncoder(FileOutput& output, const Base& base, const HeldFrames& frames, std::uint32_t count,
                bool carried);

  const PositionPlanner& positions() const { return positions_; }
  /// The plan with the least error whose chunk takes at most `bytes`, or else the smallest.
  PositionPlan plan_for_size(double bytes, const Carrier* carrier) const;
  /// What the chunk takes at that smallest plan.
  double least_bytes(const Carrier* carrier) const;

  /// This also measures the frames, and notes their runs with the output.
  EncodedChanges encode(const PositionPlan& plan, const Carrier* carrier) const;

 private:
  using Observer = std::function<void(std::uint32_t index, const HeldFrame* held, const Frame& decoded,
                                      const Indices& vertex_map)>;

  FaceChoice choice_for(std::uint32_t index, const HeldFrame* held) const;
  double coarsest_step() const { return 4 * positions_.largest_coordinate(); }
  double bytes_with(const PositionPlan& plan, const Carrier* carrier) const;
  Bytes code(const PositionPlan& plan, const Carrier* carrier, const Observer& observe) const;

  FileOutput& output_;
  const Base& base_;
  const HeldFrames& frames_;
  std::uint32_t count_;
  bool carried_;
  bool uses_base_;
  ChunkSurvey survey_;
  PositionPlanner positions_;
  std::vector<AttributePlan> attributes_;
};

}  // namespace dynmesh::runs
