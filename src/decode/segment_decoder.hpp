// Decodes one segment after another, and keeps what a chained segment needs from the one before.
#pragma once

#include <memory>

#include "exact/frame_records.hpp"
#include "segment/finishing.hpp"
#include "segment/reconstruction.hpp"
#include "topology/coarse_mesh.hpp"

namespace dynmesh {

class AttributeDecoder;
struct AttributeSection;
class PositionWindow;

class SegmentDecoder {
 public:
  /// `mesh` must outlive the decoder.
  SegmentDecoder(const Mesh& mesh, NumberType position_type, MemoryLimit memory, unsigned threads);
  ~SegmentDecoder();
  SegmentDecoder(const SegmentDecoder&) = delete;
  SegmentDecoder& operator=(const SegmentDecoder&) = delete;

  /// Decodes and checks the segment's features. If `wanted` is not empty, only the vertices that it lists
  /// need come out right.
  void open(const SegmentHead& head, Bytes bytes, std::span<const std::uint32_t> wanted);

  /// Any frame of the open segment. Going back decodes the records again, up to that frame.
  void read(std::uint32_t index, Frame& frame);

  /// As `Decoder::peek_positions`.
  bool peek_positions(std::uint32_t index, std::span<float> positions);

  /// Reads every frame of the open segment, and checks the positions where the format allows it.
  void verify();

  /// What is left without the `lod` finest levels of a key segment's hierarchy.
  CoarseMesh coarse_mesh(const SegmentHead& head, const Bytes& bytes, std::uint32_t lod);

 private:
  void prepare_layout(const SegmentHead& head, const SegmentBody& body);
  std::uint64_t basic_bytes() const;
  std::uint64_t most_corrections() const;
  void check_lossy_memory(bool referenced);
  void open_lossless(const SegmentHead& head);
  void open_lossy(const SegmentHead& head, std::span<const std::uint32_t> wanted);
  void open_pins();
  void open_finishing();
  void open_attributes(AttributeSection section);
  void read_positions(std::size_t index, std::span<double> positions);

  const Mesh& mesh_;
  bool to_float_;
  MemoryLimit memory_;
  unsigned threads_;

  std::optional<Layout> layout_;
  std::optional<Method> chain_;  ///< Set while a segment that is not a key may follow.
  std::vector<PatchReference> references_;
  std::vector<DecodedPatch> referenced_;  ///< The open segment's patches, if the next may need them.

  SegmentHead head_;
  Bytes bytes_;
  SegmentBody body_;
  std::optional<RecordDecoder> records_;
  std::uint32_t records_read_ = 0;
  std::vector<Frame> exact_frames_;
  std::optional<Reconstruction> reconstruction_;
  Reconstruction::Tile tile_;
  Finishing finishing_;
  std::uint64_t held_bytes_ = 0;  ///< A bound on what the positions take.
  std::unique_ptr<PositionWindow> window_;
  std::unique_ptr<AttributeDecoder> attributes_;  ///< Null unless there are lossy channels or stored normals.
};

}  // namespace dynmesh
