#include "container/container.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "container/segment_body.hpp"

namespace dynmesh {

Summary::Summary(const StartHead& start, std::uint64_t mesh_bytes) {
  info_.version = static_cast<std::uint32_t>(start.version);
  info_.vertices = start.vertices;
  info_.elements = start.elements;
  info_.first_frame = start.first_frame;
  info_.reordered = start.reordered;
  if (start.version != FormatVersion::v1) info_.worst_local.emplace();
  count("mesh", mesh_bytes);
}

void Summary::count(const char* section, std::uint64_t bytes) {
  if (bytes == 0) return;
  auto& sections = info_.sections;
  const auto found =
      std::find_if(sections.begin(), sections.end(), [&](const SectionSize& s) { return s.name == section; });
  (found != sections.end() ? *found : sections.emplace_back(SectionSize{section, 0})).bytes += bytes;
}

void Summary::add(const SegmentHead& head, ByteSpan bytes) {
  const SegmentBody body = read_segment_body(head, bytes);
  count("records", body.records.size());
  count("seams", body.weld.size());
  count("clusters", body.clusters.size());
  for (const PatchSections& patch : body.patches) {
    count("basis", patch.model.size());
    count(head.predictor == Predictor::weighted ? "weights" : "traversal", patch.order.size());
    count("precision", patch.precision.size());
    count("features", patch.features.size());
  }
  count("static", body.pinned.size() + body.pins.size());
  count("corrections", body.corrections.size());
  count("ties", body.ties.size());
  count("positions", body.values.size());
  info_.segments.push_back({info_.first_frame + info_.frames, head.frames, head.key, head.method,
                            body.lossless ? std::nullopt : std::optional(head.predictor), head.components,
                            chunk_size(to_bytes(head).size(), bytes.size())});
  if (info_.worst_local && head.local_error > info_.worst_local->share)
    info_.worst_local = {head.local_error, head.worst_vertex,
                         info_.first_frame + info_.frames + head.worst_frame};
  info_.frames += head.frames;
  info_.max_error = std::max<double>(info_.max_error, head.max_error);
  squared_error_ += double{head.rms} * head.rms * head.frames;
  squared_radius_ += double{head.radius} * head.radius * head.frames;
  sted_ += double{head.sted} * head.frames;
  every_sted_ = every_sted_ && head.has_sted;
}

ArchiveInfo Summary::finish(std::uint64_t file_bytes) const {
  ArchiveInfo info = info_;
  info.bytes = file_bytes;
  info.bpfv = 8 * static_cast<double>(file_bytes) / info.vertices / info.frames;
  info.rms = std::sqrt(squared_error_ / info.frames);
  info.kg = squared_error_ > 0 ? 100 * std::sqrt(squared_error_ / squared_radius_) : 0;
  if (every_sted_) info.sted = sted_ / info.frames;
  for (const SectionSize& section : info.sections) file_bytes -= section.bytes;
  info.sections.push_back({"headers", file_bytes});
  return info;
}

ContainerWriter::ContainerWriter(std::ostream& output, const StartHead& start, ByteSpan mesh)
    : chunks_(output, start.version), summary_(start, mesh.size()) {
  chunks_.write(ChunkKind::start, to_bytes(start), mesh);
}

void ContainerWriter::write(SegmentHead head, ByteSpan body) {
  head.first_frame = frames_;
  chunks_.write(ChunkKind::segment, to_bytes(head), body);
  summary_.add(head, body);
  frames_ += head.frames;
}

ArchiveInfo ContainerWriter::finish() {
  chunks_.write(ChunkKind::end, to_bytes(EndHead{frames_}), {});
  return summary_.finish(chunks_.size());
}

std::uint64_t ContainerWriter::ended_size() const {
  return chunks_.size() + chunk_size(to_bytes(EndHead{frames_ + limits::segment_frames}).size(), 0);
}

ContainerReader::ContainerReader(std::istream& input, MemoryLimit memory) : chunks_(input, memory) {
  Chunk chunk = chunks_.next();
  if (chunk.kind != ChunkKind::start) throw_damaged("it does not begin with a mesh");
  start_ = from_bytes(chunk.head, StartHead{chunks_.version()});
  if (start_.vertices == 0) throw_damaged("it has no vertices");
  mesh_ = chunks_.body(chunk);
}

std::optional<StoredSegment> ContainerReader::next() {
  Chunk chunk = chunks_.next();
  if (chunk.kind == ChunkKind::start) throw_damaged("it has a second mesh");
  if (chunk.kind == ChunkKind::end) {
    const std::uint32_t declared = from_bytes<EndHead>(chunk.head).frames;
    if (chunk.body_size > 0 || frames_ == 0 || declared != frames_ ||
        (start_.frames != 0 && start_.frames != frames_)) {
      throw_damaged("it holds " + std::to_string(frames_) + " frames, which is not what it declares");
    }
    chunks_.expect_end();
    return std::nullopt;
  }
  const auto head = from_bytes(chunk.head, SegmentHead{start_.version});
  if (head.first_frame != frames_)
    throw_damaged("the segment that starts at frame " + std::to_string(frames_) + " is missing");
  if (head.frames == 0 || head.method == Method::automatic) throw_damaged("a segment is empty");
  if (frames_ == 0 && !head.key) throw_damaged("its first segment is not a key segment");
  frames_ += head.frames;
  if (frames_ > (start_.frames != 0 ? start_.frames : limits::frames))
    throw_damaged("it holds more frames than it declares");
  return StoredSegment{head, std::move(chunk)};
}

std::optional<std::uint32_t> ContainerReader::frame_count() {
  if (start_.frames != 0) return start_.frames;
  if (!chunks_.can_seek()) return std::nullopt;
  const std::uint64_t position = chunks_.position();
  const std::uint32_t before = frames_;
  while (next()) {
  }
  chunks_.rewind(position);
  return std::exchange(frames_, before);
}

}  // namespace dynmesh
