// Holds the channels and normals of the frames that wait to be coded, and turns those of a segment into its
// records. What is exact is coded before the segment's positions. The rest is predicted from them, and so is
// coded after.
#pragma once

#include <variant>

#include "attributes/position_window.hpp"
#include "attributes/rules.hpp"
#include "encode/attributes/held_values.hpp"
#include "encode/segment_encoder.hpp"
#include "exact/frame_records.hpp"

namespace dynmesh {

/// A segment's positions as the decoder will have them.
struct DecodedPositions {
  std::function<PositionSource(unsigned threads)> open;  ///< Each thread needs a source of its own.
  std::shared_ptr<const Points> points;                  ///< Null if they are lossless.
};

class AttributeEncoder {
 public:
  /// The arguments must outlive it. A mesh that is `shared` with other files is never changed.
  AttributeEncoder(const Mesh& mesh, const EncodeSettings& settings, const MemoryPlan& memory, bool shared);

  /// Checks the frame and holds its values. Returns the rest of it, without positions.
  Frame take(const Frame& frame);
  /// Gives what `take` returned for that frame its channels again.
  void restore(std::size_t frame, Frame& rest) const;
  /// Forgets the first `frames`.
  void drop(std::size_t frames);

  /// Whether `settle_mesh` may change the mesh, so that it cannot be written yet.
  bool waits_for_frames() const { return unsettled_; }
  /// Rounds the mesh's values of the lossy channels that change in the frames so far. Only its first call
  /// does anything, and that must come before any coding.
  void settle_mesh();
  /// The mesh that the decoder will have.
  const Mesh& mesh() const { return rounded_ ? *rounded_ : mesh_; }

  /// The part of a segment's records that needs no positions.
  struct Draft {
    std::span<const Frame> frames;
    ChannelStreams streams = {};
    std::vector<std::size_t> lossy = {};  ///< The attributes that are still to be coded.
    bool has_normals = false;
    Bytes records = {};

    bool is_final() const { return lossy.empty() && !has_normals; }
  };

  /// `frames` are the first of those that `take` returned, and must outlive the result.
  Draft draft(std::span<const Frame> frames) const;
  /// The whole records. It may ask for a shorter segment only if the segment `may_shorten`.
  std::variant<Bytes, TooLong> complete(Draft draft, const DecodedPositions& positions,
                                        bool may_shorten) const;

 private:
  struct Attribute : NamedChannels {
    AttributeRule rule;
    bool is_rounded = false;  ///< In the mesh, so that every frame needs values of its own.
  };
  struct Parts;

  const std::vector<HeldValues>& held(Domain domain) const { return held_[static_cast<std::size_t>(domain)]; }
  std::vector<Bytes> code_exactly(const Attribute& attribute, std::span<const std::uint32_t> frames,
                                  double memory) const;
  std::optional<std::vector<Bytes>> smaller_exactly(const Attribute& attribute, std::size_t frames,
                                                    std::size_t bytes) const;
  std::vector<std::uint32_t> own_frames(const Draft& draft, Domain domain) const;
  void code_normals(std::size_t frames, const DecodedPositions& positions, Parts& parts) const;
  Bytes assemble(const Draft& draft, Parts parts) const;

  const Mesh& mesh_;
  const EncodeSettings& settings_;
  const MemoryPlan& memory_;
  std::vector<Attribute> attributes_;
  std::array<std::vector<HeldValues>, 2> held_;  ///< By domain and channel.
  std::optional<HeldValues> normals_;
  bool unsettled_ = false;
  std::optional<Mesh> rounded_;
};

}  // namespace dynmesh
