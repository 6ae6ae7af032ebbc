#include "cli/describe.hpp"

#include <algorithm>

#include "attributes/names.hpp"
#include "cli/console.hpp"

namespace dynmesh::cli {
namespace {

std::string frame_span(std::uint32_t first, std::uint32_t count) {
  return std::to_string(first) + ":" + std::to_string(std::uint64_t{first} + count);
}

std::string method_of(const SegmentInfo& segment) { return std::string(name(segment.method)); }

std::string predictor_of(const SegmentInfo& segment) {
  return segment.predictor ? std::string(name(*segment.predictor)) : "none";
}

/// Each different value, in the order in which the segments use them.
std::string used(const ArchiveInfo& archive, std::string (*value_of)(const SegmentInfo&)) {
  std::vector<std::string> values;
  for (const SegmentInfo& segment : archive.segments) {
    const std::string value = value_of(segment);
    if (std::find(values.begin(), values.end(), value) == values.end()) values.push_back(value);
  }
  return join(values, ", ");
}

Json segment_json(const SegmentInfo& segment) {
  return json_object({{"first_frame", json_integer(segment.first_frame)},
                      {"frames", json_integer(segment.frames)},
                      {"key", json_boolean(segment.key)},
                      {"method", json_string(method_of(segment))},
                      {"predictor", segment.predictor ? json_string(predictor_of(segment)) : Json{}},
                      {"components", json_integer(segment.components)},
                      {"bytes", json_integer(segment.bytes)}});
}

Json local_json(const LocalError& error) {
  return json_object({{"share", json_number(error.share)},
                      {"vertex", json_integer(error.vertex)},
                      {"frame", json_integer(error.frame)}});
}

Json attribute_json(const AttributeInfo& attribute) {
  return json_object({{"name", json_string(attribute.name)},
                      {"bytes", json_integer(attribute.bytes)},
                      {"rms", json_number(attribute.rms)},
                      {"max_error", json_number(attribute.max_error)}});
}

std::string error_of(const AttributeInfo& attribute) {
  if (attribute.max_error == 0) return "exact";
  return "RMS error " + decimal(attribute.rms, 4) + ", max error " + decimal(attribute.max_error, 4) +
         (attribute.name == stored_normals_name ? " degrees" : "");
}

std::string object_notes(const SceneObject& object) {
  std::vector<std::string> notes;
  if (is_geometry(object.kind))
    notes.push_back(std::to_string(object.vertices) +
                    (object.changing_faces ? " vertices at first" : " vertices"));
  if (object.samples > 1) notes.push_back(std::to_string(object.samples) + " samples");
  if (object.kind == ObjectKind::instance) notes.push_back("of " + printable(object.source));
  if (object.visibility != Visibility::shown)
    notes.emplace_back(object.visibility == Visibility::hidden ? "hidden" : "hidden at times");
  return join(notes, ", ");
}

Json object_json(const SceneObject& object) {
  return json_object({{"path", json_string(object.path)},
                      {"kind", json_string(name(object.kind))},
                      {"visibility", json_string(name(object.visibility))},
                      {"samples", json_integer(object.samples)},
                      {"vertices", json_integer(object.vertices)},
                      {"changing_faces", json_boolean(object.changing_faces)},
                      {"source", object.source.empty() ? Json{} : json_string(object.source)}});
}

}  // namespace

std::string dimensions(const ArchiveInfo& archive) {
  return archive.runs > 1 ? dimensions(archive.frames, archive.runs, archive.vertex_frames)
                          : dimensions(archive.frames, archive.vertices);
}

std::string rate_and_error(const ArchiveInfo& archive) {
  const std::string sted = archive.sted ? ", STED " + decimal(*archive.sted, 4) : "";
  return decimal(archive.bpfv, 4) + " bpfv, KG " + decimal(archive.kg, 4) + " %" + sted + ", max error " +
         decimal(archive.max_error, 3);
}

std::string local_error_note(const ArchiveInfo& archive) {
  if (!archive.worst_local || archive.worst_local->share == 0) return "";
  return "; no vertex is off by more than " + decimal(100 * archive.worst_local->share, 3) +
         " % of the distance to its neighbours";
}

bool has_stored_normals(const ArchiveInfo& archive) {
  return std::any_of(archive.sections.begin(), archive.sections.end(),
                     [](const SectionSize& section) { return section.name == "normals"; });
}

std::string archive_summary(const std::string& name, const ArchiveInfo& archive) {
  return name + ": " + dimensions(archive) + ", " + byte_size(archive.bytes) + ", " + rate_and_error(archive);
}

std::string archive_table(const std::string& name, const ArchiveInfo& archive) {
  const std::string of_first = archive.runs > 1 ? " in the first frame" : "";
  std::vector<std::vector<std::string>> rows = {
      {"file", printable(name)},
      {"format", std::to_string(archive.version)},
      {"vertices", std::to_string(archive.vertices) + of_first + (archive.reordered ? " (reordered)" : "")},
      {"elements", std::to_string(archive.elements) + of_first},
      {"frames",
       std::to_string(archive.frames) + " (" + frame_span(archive.first_frame, archive.frames) + ")"},
      {"runs", std::to_string(archive.runs)},
      {"segments", std::to_string(archive.segments.size())},
      {"method", used(archive, method_of)},
      {"predictor", used(archive, predictor_of)},
      {"KG error", decimal(archive.kg, 6) + " %"},
      {"RMS error", decimal(archive.rms, 6)},
      {"max error", decimal(archive.max_error, 6)}};
  if (const auto& worst = archive.worst_local; worst && worst->share > 0) {
    rows.push_back({"local error", decimal(100 * worst->share, 3) + " %",
                    "of the distance to its neighbours, at vertex " + std::to_string(worst->vertex) +
                        " in frame " + std::to_string(worst->frame)});
  }
  if (archive.sted) rows.push_back({"STED", decimal(*archive.sted, 6)});
  rows.push_back({"bpfv", decimal(archive.bpfv, 6)});
  rows.push_back({"bytes", std::to_string(archive.bytes)});
  for (const SectionSize& section : archive.sections) {
    const double percent = 100 * static_cast<double>(section.bytes) / static_cast<double>(archive.bytes);
    rows.push_back(
        {"  " + printable(section.name), std::to_string(section.bytes), decimal(percent, 2) + " %"});
  }
  if (!archive.attributes.empty())
    rows.push_back({"attributes", std::to_string(archive.attributes.size()), "that change"});
  for (const AttributeInfo& attribute : archive.attributes)
    rows.push_back({"  " + printable(attribute.name), std::to_string(attribute.bytes), error_of(attribute)});
  return table(rows);
}

std::string object_tree(const std::vector<SceneObject>& objects) {
  if (objects.empty()) return "";
  std::vector<std::vector<std::string>> rows{{"object", "kind", "notes"}};
  for (const SceneObject& object : objects) {
    const auto depth = static_cast<std::size_t>(std::count(object.path.begin(), object.path.end(), '/'));
    rows.push_back(
        {std::string(2 * depth - 2, ' ') + printable(object.path.substr(object.path.rfind('/') + 1)),
         std::string(name(object.kind))});
    if (const std::string notes = object_notes(object); !notes.empty()) rows.back().push_back(notes);
  }
  return '\n' + table(rows);
}

Json archive_json(const std::string& name, const SceneInfo& scene) {
  const ArchiveInfo& archive = scene.archive;
  std::vector<Json> objects(scene.objects.size());
  std::transform(scene.objects.begin(), scene.objects.end(), objects.begin(), object_json);
  JsonMembers sections;
  for (const SectionSize& section : archive.sections) {
    sections.emplace_back(section.name, json_integer(section.bytes));
  }
  std::vector<Json> segments(archive.segments.size());
  std::transform(archive.segments.begin(), archive.segments.end(), segments.begin(), segment_json);
  std::vector<Json> attributes(archive.attributes.size());
  std::transform(archive.attributes.begin(), archive.attributes.end(), attributes.begin(), attribute_json);
  return json_object({{"file", json_string(name)},
                      {"format", json_integer(archive.version)},
                      {"vertices", json_integer(archive.vertices)},
                      {"elements", json_integer(archive.elements)},
                      {"first_frame", json_integer(archive.first_frame)},
                      {"frames", json_integer(archive.frames)},
                      {"runs", json_integer(archive.runs)},
                      {"vertex_frames", json_integer(archive.vertex_frames)},
                      {"reordered", json_boolean(archive.reordered)},
                      {"method", json_string(used(archive, method_of))},
                      {"kg", json_number(archive.kg)},
                      {"sted", archive.sted ? json_number(*archive.sted) : Json{}},
                      {"rms", json_number(archive.rms)},
                      {"max_error", json_number(archive.max_error)},
                      {"local_error", archive.worst_local ? local_json(*archive.worst_local) : Json{}},
                      {"bpfv", json_number(archive.bpfv)},
                      {"bytes", json_integer(archive.bytes)},
                      {"sections", json_object(sections)},
                      {"attributes", json_array(attributes)},
                      {"objects", json_array(objects)},
                      {"segments", json_array(segments)}});
}

void log_archive_details(const ArchiveInfo& archive) {
  for (const SegmentInfo& segment : archive.segments) {
    log_detail(
        join({(segment.key ? "key segment " : "segment ") + frame_span(segment.first_frame, segment.frames),
              method_of(segment), "predictor " + predictor_of(segment),
              std::to_string(segment.components) + " components", byte_size(segment.bytes)},
             ", "));
  }
  for (const SectionSize& section : archive.sections)
    log_detail(section.name + ": " + byte_size(section.bytes));
  for (const AttributeInfo& attribute : archive.attributes)
    log_detail(printable(attribute.name) + ": " + byte_size(attribute.bytes) + ", " + error_of(attribute));
}

}  // namespace dynmesh::cli
