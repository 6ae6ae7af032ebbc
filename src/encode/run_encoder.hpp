// Codes frames that share one mesh. It collects them until a segment is due, has that segment coded, and
// hands it on.
#pragma once

#include <future>

#include "encode/attributes/attribute_encoder.hpp"
#include "encode/segment_encoder.hpp"
#include "encode/segmentation.hpp"

namespace dynmesh {

/// What the rest of the file leaves to a segment.
struct Allowance {
  double spent = 0;  ///< Under a size limit, the bytes that are gone from what the run's frames may take.
  double error_share = 1;  ///< Of the squared error that a KG target allows.
  bool needs_key = false;
};

/// Where a run's mesh and segments go.
class RunOutput {
 public:
  virtual ~RunOutput() = default;
  /// It is called once, before the others.
  virtual void use_mesh(Bytes stream) = 0;
  /// For a segment of the first `frames` frames of `store`.
  virtual Allowance allowance(std::uint32_t frames, const FrameStore& store) = 0;
  /// The segment's original positions are the first frames of `store`, unless the settings are lossless.
  virtual void write(const EncodedSegment& segment, const FrameStore& store) = 0;
};

/// What all the runs of a file have in common.
struct FileContext {
  const EncodeSettings& settings;
  bool to_float;  ///< The positions were floats, and are rounded to floats again.
  bool excerpt;   ///< Other files hold more of the sequence.
  ProgressMeter progress;
  std::uint32_t frames_written = 0;
  bool cut_by_memory = false;
  // Each kind of warning is given once.
  bool warned_of_rank = false;
  bool warned_of_lossless = false;
  bool warned_of_ruin = false;
};

class RunEncoder {
 public:
  /// `mesh` is in its final order, and must outlive the encoder, as must `file` and `output`. `most_frames`
  /// is how many are left in the sequence, if that is known. The run may end sooner.
  RunEncoder(const Mesh& mesh, std::optional<std::uint32_t> most_frames, FileContext& file,
             RunOutput& output);

  /// The frame has been checked, and is in the order of the mesh.
  void push(const Frame& frame);
  /// The last one that was pushed.
  Frame latest_frame() const;
  /// Codes the frames that are held, although their segment is not due.
  void flush(bool last);
  /// Codes the remaining frames.
  void finish();

 private:
  void start_mesh();
  RunOutput& output();
  EncodedSegment code_losslessly(std::uint32_t count) const;
  /// Nothing if the segment is too long for memory; the next try is then shorter.
  std::optional<EncodedSegment> code_to_target(std::uint32_t count, bool last);
  /// Adds the lossy attributes and the normals to a segment that has only the draft's records.
  std::optional<TooLong> complete(const AttributeEncoder::Draft& draft, SegmentResult& result) const;
  void warn_of(const SegmentResult& result);

  const Mesh& mesh_;
  std::optional<std::uint32_t> most_frames_;
  FileContext& file_;
  const EncodeSettings& settings_;
  RunOutput& output_;
  MemoryPlan memory_;
  Segmentation segmentation_;
  FrameStore store_;
  AttributeEncoder attributes_;
  std::vector<Frame> held_;  ///< The frames that wait to be coded, without what the two above hold.
  Frame latest_;             ///< While none waits.
  double record_bytes_ = 0;
  std::uint32_t written_ = 0;
  History history_;
  std::future<Bytes> coded_mesh_;  ///< Valid until it has been written.
};

}  // namespace dynmesh
