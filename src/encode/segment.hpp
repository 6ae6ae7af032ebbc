// The values that the encoder's stages pass along. None of them changes once it has been made.
#pragma once

#include <memory>

#include "analysis/model_fit.hpp"
#include "container/heads.hpp"
#include "encode/error_reserve.hpp"
#include "encode/frame_store.hpp"
#include "encode/memory_plan.hpp"
#include "encode/prepare/edge_precision.hpp"
#include "encode/prepare/regions.hpp"
#include "encode/prepare/survey.hpp"
#include "encode/progress.hpp"
#include "metrics/sted.hpp"
#include "segment/patch.hpp"
#include "segment/pins.hpp"
#include "segment/ties.hpp"

namespace dynmesh {

/// What stays the same for every segment of a file.
struct Job {
  const Mesh& mesh;
  const EncodeSettings& settings;
  bool to_float;  ///< The positions were floats, and are rounded to floats again.
  const MemoryPlan& memory;
  FrameStore& store;  ///< The segment's positions are its first frames.
  ProgressMeter& progress;
};

/// Where the sequence's other frames are.
enum class Scope : std::uint8_t { whole_sequence, other_segments, other_files };

struct SegmentRequest {
  std::uint32_t frames = 0;
  ByteSpan records;               ///< What they carry beside positions, coded.
  std::uint32_t first_frame = 0;  ///< Counted from the start of its run.
  bool key = true;                ///< If not, the segment may still have to become a key.
  bool referenced = false;        ///< The next segment will be predicted from it, if it can be.
  bool followed = false;          ///< More frames are certain to come.
  bool last = false;              ///< No more frames will come.
  Scope scope = Scope::whole_sequence;
  std::optional<double> bytes = {};  ///< Under a size limit, the segment's share.
  double error_share = 1;            ///< Of the squared error that a KG target allows.
};

/// What the earlier segments hand on. The first segment starts from an empty one.
struct History {
  // For inter-segment prediction. There are references only if the next segment need not be a key.
  Method method = Method::pca;
  std::vector<PatchReference> references;
  std::vector<Subspace> subspaces;
  std::shared_ptr<const Layout> layout;
  std::vector<std::uint8_t> patch_regions;
  Pins pins;

  // These keep static vertices from jumping at a boundary.
  std::shared_ptr<const Motion> motion;
  std::optional<PinGrid> pin_grid;
  int least_decimals = 0;

  // These save work, since the next segment tends to be like the last.
  std::shared_ptr<const Points> points;
  double step_correction = 1;  ///< The last step over its first guess.

  // These make a target hold for the whole sequence.
  ErrorReserve reserve;
  std::shared_ptr<const StedMeter> sted;  ///< It has seen every frame so far.
};

/// A segment's frames, with all that has been found out about them before any model is fitted.
struct Segment : Job {
  const History& history;

  std::uint32_t first_frame = 0;
  std::uint32_t length = 0;
  std::uint32_t coded_frames = 0;  ///< Its length, or 1 if all of its frames are alike.
  bool key = true;
  bool referenced = false;
  bool last = false;
  Scope scope = Scope::whole_sequence;

  Extent extent = {};
  std::shared_ptr<const Motion> motion = {};
  std::shared_ptr<const Points> points = {};
  std::vector<std::uint32_t> copies = {};  ///< Per point, how many vertices it has; empty if none is welded.
  std::vector<Tie> ties = {};
  std::vector<std::uint8_t> pinned = {};  ///< Per point; empty if none is pinned.
  Regions regions = {};
  ByteSpan records = {};
  std::shared_ptr<const StedMeter> sted = {};  ///< Only under a STED target, as is `edges`.
  EdgePrecision edges = {};

  double samples() const { return static_cast<double>(mesh.vertex_count) * length; }
  /// The length of a trajectory.
  std::size_t rows() const { return store.width() * coded_frames; }
  /// The part of a sum over all frames that falls on those that are coded.
  double coded_part(double sum) const { return sum * coded_frames / length; }
};

/// A segment as it goes into the file.
struct EncodedSegment {
  SegmentHead head;
  Bytes body;

  /// With its chunk's framing.
  double bytes() const;
};

/// Fills in what a head says of any segment. `errors.sted` is set under a STED target.
SegmentHead describe(Method method, std::uint32_t frames, double vertices, const Extent& extent,
                     const Errors& errors);

}  // namespace dynmesh
