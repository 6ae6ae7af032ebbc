#include "decode/open_segment.hpp"

#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

std::shared_ptr<const Mesh> read_mesh(ContainerReader& container, StoredMesh& stored, MemoryLimit memory) {
  // Even a mesh with no faces must be able to hold one frame.
  memory.check(3 * sizeof(double) * std::uint64_t{stored.head.vertices}, "a frame");
  Mesh mesh = decode_mesh(container.body(stored), memory);
  if (mesh.vertex_count != stored.head.vertices || mesh.element_count() != stored.head.elements)
    throw_damaged("its mesh is not the one that it declares");
  return std::make_shared<const Mesh>(std::move(mesh));
}

}  // namespace

OpenSegment::OpenSegment(ContainerReader& container, MemoryLimit memory, unsigned threads)
    : container_(container),
      memory_(memory),
      threads_(threads),
      first_mesh_(read_mesh(container, *container.first_mesh(), memory)) {}

SegmentDecoder& OpenSegment::use_mesh(const std::shared_ptr<StoredMesh>& stored) {
  if (mesh_offset_ == stored->chunk.body_offset) return *segments_;
  mesh_offset_.reset();
  segments_.reset();
  mesh_.reset();
  mesh_ = stored == container_.first_mesh() ? first_mesh_ : read_mesh(container_, *stored, memory_);
  segments_ = std::make_unique<SegmentDecoder>(*mesh_, container_.start().position_type, memory_, threads_);
  mesh_offset_ = stored->chunk.body_offset;
  return *segments_;
}

void OpenSegment::open(const StoredSegment& stored, Bytes body, Bytes changes,
                       std::span<const std::uint32_t> wanted) {
  changes_.reset();
  frames_ = stored.head.frames;
  const Support support = stored.changes ? stored.changes->head.support : Support::segment;
  ChangeDecoder::Carrier carrier;
  if (support != Support::none) use_mesh(stored.mesh);
  has_segment_ = support == Support::segment;
  if (has_segment_) {
    segments_->open(stored.head, std::move(body), wanted);
    carrier = [this](std::uint32_t index, Frame& frame) { segments_->read(index, frame); };
  }
  if (!stored.changes) return;
  changes_ = std::make_unique<ChangeDecoder>(
      frames_, std::move(changes), support != Support::none ? mesh_ : nullptr, std::move(carrier), memory_);
}

void OpenSegment::read(std::uint32_t index, Frame& frame) {
  if (changes_) return changes_->read(index, frame);
  segments_->read(index, frame);
  frame.mesh = mesh_;
}

void OpenSegment::verify() {
  if (has_segment_) segments_->verify();
  if (!changes_) return;
  Frame frame;
  changes_->read(frames_ - 1, frame);
}

CoarseMesh OpenSegment::coarse_mesh(const StoredSegment& stored, const Bytes& body, std::uint32_t lod) {
  return use_mesh(stored.mesh).coarse_mesh(stored.head, body, lod);
}

}  // namespace dynmesh
