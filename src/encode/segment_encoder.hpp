// Codes one segment after another, and keeps what the later ones depend on.
#pragma once

#include "encode/trial.hpp"
#include "models/stream/fit/tracking.hpp"

namespace dynmesh {

struct SegmentRequest {
  std::span<const Frame> frames;
  std::uint32_t first_frame = 0;
  bool key = true;        ///< If not, the segment may still have to become one.
  bool followed = false;  ///< More frames are certain to come.
  Company company = Company::none;
  std::optional<double> bytes;  ///< Under a size limit, its share.
};

struct EncodedSegment {
  SegmentHead head;
  Bytes body;
};

class SegmentEncoder {
 public:
  /// `mesh` and `settings` must outlive the encoder.
  SegmentEncoder(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings);

  EncodedSegment encode(const SegmentRequest& request);

 private:
  void start_key(std::span<const Frame> frames);
  Bytes coded_clusters(std::uint32_t count) const;
  void split(std::uint32_t clusters, Source& source);
  /// The numbers of spatial clusters to try, the likeliest last.
  std::vector<std::uint32_t> cluster_counts(const Source& source) const;
  /// Per point, whether it has stood still since the first frame; empty if none has.
  std::vector<std::uint8_t> static_points(const SegmentRequest& request);
  Source prepare(const SegmentRequest& request, bool key);
  Outcome encode_lossless(const Source& source, std::span<const Frame> frames) const;
  void add_unused_error(Goal& goal, const SegmentRequest& request);
  void warn_of_lossless(std::uint32_t first_frame);
  void hand_on(Outcome& outcome);

  const Mesh& mesh_;
  bool to_float_;
  const EncodeSettings& settings_;
  std::optional<Layout> layout_;
  std::uint32_t clusters_ = 1;  ///< What the layout was asked for.
  std::optional<std::uint32_t> chosen_clusters_;
  Chain chain_;
  bool chained_ = false;  ///< The next segment need not be a key.
  std::vector<Subspace> subspaces_;
  std::vector<double> first_positions_;
  std::vector<std::uint32_t> static_vertices_;
  double allowed_ = 0;  ///< The squared error that the blocks so far were allowed,
  double unused_ = 0;   ///< and how much of it they left.
  bool warned_of_rank_ = false;
  bool warned_of_lossless_ = false;
};

}  // namespace dynmesh
