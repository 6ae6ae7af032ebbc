#include "container/summary.hpp"

#include <algorithm>
#include <cmath>

#include "attributes/section.hpp"
#include "changing/change_body.hpp"
#include "container/chunks.hpp"
#include "container/segment_body.hpp"

namespace dynmesh {

Summary::Summary(const StartHead& start) {
  info_.version = static_cast<std::uint32_t>(start.version);
  info_.vertices = start.vertices;
  info_.elements = start.elements;
  info_.first_frame = start.first_frame;
  info_.reordered = start.reordered;
  info_.runs = 0;
  if (start.version != FormatVersion::v1) info_.worst_local.emplace();
}

void Summary::count(const char* section, std::uint64_t bytes) {
  if (bytes == 0) return;
  auto& sections = info_.sections;
  const auto found =
      std::find_if(sections.begin(), sections.end(), [&](const SectionSize& s) { return s.name == section; });
  (found != sections.end() ? *found : sections.emplace_back(SectionSize{section, 0})).bytes += bytes;
}

void Summary::add(const MeshHead& head, ByteSpan mesh) {
  count("mesh", mesh.size());
  vertices_ = head.vertices;
  in_run_ = head.continues_run;
}

void Summary::add(const SegmentParts& segment) {
  const SegmentHead& head = segment.head;
  const bool framewise = head.method == Method::framewise;
  const bool has_predictor = !framewise && head.method != Method::lossless;
  std::uint64_t bytes = 0;
  if (!framewise) {
    count_sections(head, segment.body);
    bytes += chunk_size(to_bytes(head).size(), segment.body.size());
  }
  if (segment.changes) {
    count_changes(*segment.changes, segment.changes_body);
    bytes += chunk_size(to_bytes(*segment.changes).size(), segment.changes_body.size());
  }
  info_.segments.push_back({info_.first_frame + info_.frames, head.frames, head.key, head.method,
                            has_predictor ? std::optional(head.predictor) : std::nullopt, head.components,
                            bytes});
  info_.runs += segment.changes ? segment.changes->runs : !in_run_;
  in_run_ = !segment.changes || segment.changes->ends_on_mesh;
  add_errors(head, segment.changes ? segment.changes->vertex_frames : std::uint64_t{vertices_} * head.frames);
  info_.frames += head.frames;
}

void Summary::count_sections(const SegmentHead& head, ByteSpan bytes) {
  const SegmentBody body = read_segment_body(head, bytes);
  count_attributes(head, body.records);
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
}

void Summary::count_attributes(const SegmentHead& head, ByteSpan records) {
  const AttributeSection section = read_attribute_section(head.version, records);
  count("records", section.records.size());
  for (const SignalBody& signal : section.signals) count("attributes", to_bytes(signal).size());
  for (const NormalGroup& group : section.normal_groups) count("normals", group.normals.size());
  for (const AttributeNote& note : section.notes)
    add_attribute({{note.name.begin(), note.name.end()}, note.bytes, note.rms, note.max_error},
                  std::uint64_t{vertices_} * head.frames);
}

void Summary::add_attribute(const AttributeInfo& part, std::uint64_t vertex_frames) {
  // Each mesh may have other attributes, so only this bounds the list.
  constexpr std::size_t most_listed = 1024;
  auto& list = info_.attributes;
  const auto found =
      std::find_if(list.begin(), list.end(), [&](const AttributeInfo& one) { return one.name == part.name; });
  if (found == list.end() && list.size() == most_listed) return;
  AttributeInfo& sum = found != list.end() ? *found : list.emplace_back(AttributeInfo{part.name});
  sum.bytes += part.bytes;
  sum.rms += part.rms * part.rms * static_cast<double>(vertex_frames);
  sum.max_error = std::max(sum.max_error, part.max_error);
}

void Summary::count_changes(const ChangesHead& head, ByteSpan bytes) {
  const auto body = from_bytes<changing::ChangeBody>(bytes);
  count("records", body.records.size());
  count("faces", body.faces.size() + body.text.size());
  count("positions", body.signals[0].rows.size());
  for (const changing::SignalSections& signal : std::span(body.signals).subspan(1)) {
    count("attributes", signal.rows.size());
    if (!signal.name.empty())
      add_attribute(
          {{signal.name.begin(), signal.name.end()}, signal.rows.size(), signal.rms, signal.max_error},
          head.vertex_frames);
  }
  count("normals", body.normals.size());
}

void Summary::add_errors(const SegmentHead& head, std::uint64_t vertex_frames) {
  if (info_.worst_local && head.local_error > info_.worst_local->share)
    info_.worst_local = {head.local_error, head.worst_vertex,
                         info_.first_frame + info_.frames + head.worst_frame};
  info_.vertex_frames += vertex_frames;
  info_.max_error = std::max<double>(info_.max_error, head.max_error);
  squared_error_ += double{head.rms} * head.rms * static_cast<double>(vertex_frames);
  squared_radius_ += double{head.radius} * head.radius * static_cast<double>(vertex_frames);
  sted_ += double{head.sted} * head.frames;
  every_sted_ = every_sted_ && head.has_sted;
}

ArchiveInfo Summary::finish(std::uint64_t file_bytes) const {
  ArchiveInfo info = info_;
  const auto samples = static_cast<double>(std::max<std::uint64_t>(info.vertex_frames, 1));
  info.bytes = file_bytes;
  info.bpfv = 8 * static_cast<double>(file_bytes) / samples;
  info.rms = std::sqrt(squared_error_ / samples);
  info.kg = squared_error_ > 0 ? 100 * std::sqrt(squared_error_ / squared_radius_) : 0;
  for (AttributeInfo& attribute : info.attributes) attribute.rms = std::sqrt(attribute.rms / samples);
  if (every_sted_) info.sted = sted_ / info.frames;
  for (const SectionSize& section : info.sections) file_bytes -= section.bytes;
  info.sections.push_back({"headers", file_bytes});
  return info;
}

}  // namespace dynmesh
