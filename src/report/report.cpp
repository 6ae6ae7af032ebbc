// Runs an evaluation and writes it into the page as JSON, which page/data.js reads.
#include "dynmesh/report.hpp"

#include <algorithm>
#include <utility>

#include "metrics/pairing.hpp"
#include "report/json.hpp"
#include "report/page.hpp"
#include "report/preview_mesh.hpp"
#include "report/snapshots.hpp"

namespace dynmesh {
namespace {

using namespace report;
using json::number;
using json::object;

constexpr std::string_view data_marker = "{\"placeholder\": true}";
/// About one for each pixel of the plot.
constexpr std::size_t most_plot_points = 1500;
/// The title of a side may list thousands of files.
constexpr std::size_t most_title_bytes = 1000;

std::string describe(const FrameError& error) {
  return object({{"kg", number(error.kg)}, {"rms", number(error.rms)}, {"max", number(error.max_error)}});
}

std::string describe(const Sted& sted) {
  return object({{"total", number(sted.total)},
                 {"spatial", number(sted.spatial)},
                 {"temporal", number(sted.temporal)}});
}

std::string describe(const LocalError& error) {
  return object(
      {{"share", number(error.share)}, {"vertex", number(error.vertex)}, {"frame", number(error.frame)}});
}

std::string describe(const PackedVectors& vectors) {
  return object({{"origin", json::array(vectors.origin, number)},
                 {"step", json::array(vectors.step, number)},
                 {"values", json::words(vectors.values)}});
}

std::string describe(const PreviewMesh& mesh) {
  const auto indices = [](const auto& elements) {
    std::vector<std::uint16_t> all;
    for (const auto& element : elements) all.insert(all.end(), element.begin(), element.end());
    return json::words(all);
  };
  return object({{"vertices", number(mesh.vertices.size())},
                 {"allVertices", number(mesh.all_vertices)},
                 {"thinned", mesh.thinned ? "true" : "false"},
                 {"triangles", indices(mesh.triangles)},
                 {"lines", indices(mesh.lines)}});
}

/// A snapshot with no mesh has that of the one before.
std::string describe(const Snapshot& snapshot, bool with_mesh) {
  return object({{"index", number(snapshot.index)},
                 {"name", json::text(snapshot.name)},
                 {"mesh", with_mesh ? describe(*snapshot.mesh) : json::null},
                 {"error", describe(snapshot.error)},
                 {"worstVertex", number(snapshot.worst_vertex)},
                 {"worstPosition", json::array(snapshot.worst_position, number)},
                 {"positions", describe(snapshot.positions)},
                 {"errors", describe(snapshot.errors)}});
}

std::string describe(const ArchiveInfo& archive) {
  const auto section = [](const SectionSize& size) {
    return object({{"name", json::text(size.name)}, {"bytes", number(size.bytes)}});
  };
  return object({{"bytes", number(archive.bytes)},
                 {"bpfv", number(archive.bpfv)},
                 {"sections", json::array(archive.sections, section)}});
}

/// A point of a long sequence's plot shows the worst of its frames, so that no spike is lost.
std::string describe_plot(const std::vector<FrameError>& frames) {
  const std::size_t span = (frames.size() - 1) / most_plot_points + 1;
  std::vector<FrameError> plot((frames.size() - 1) / span + 1);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    FrameError& point = plot[index / span];
    point = {std::max(point.kg, frames[index].kg), std::max(point.rms, frames[index].rms),
             std::max(point.max_error, frames[index].max_error)};
  }
  return object({{"span", number(span)},
                 {"points", json::array(plot, [](const FrameError& point) { return describe(point); })}});
}

std::string describe_title(const std::string& title) {
  return json::text(title.size() > most_title_bytes ? title.substr(0, most_title_bytes) + "..." : title);
}

std::string describe(const Evaluation& result, const ReportOptions& options) {
  return object({{"original", describe_title(options.original_name)},
                 {"decoded", describe_title(options.decoded_name)},
                 {"vertices", number(result.vertices)},
                 {"frames", number(result.frames.size())},
                 {"error", describe(FrameError{result.kg, result.rms, result.max_error})},
                 {"worstVertex", number(result.worst_vertex)},
                 {"worstFrame", number(result.worst_frame)},
                 {"local", result.worst_local ? describe(*result.worst_local) : json::null},
                 {"sted", result.sted ? describe(*result.sted) : json::null},
                 {"archive", options.archive ? describe(*options.archive) : json::null}});
}

void write_page(std::string_view data, std::ostream& html) {
  const std::string_view page = page_template();
  const std::size_t marker = page.find(data_marker);
  html << page.substr(0, marker) << data << page.substr(marker + data_marker.size()) << std::flush;
  if (!html) throw Error(ErrorCode::io, "the report could not be written");
}

}  // namespace

Evaluation write_report(FrameSource& original, FrameSource& decoded, const EvaluateOptions& evaluation,
                        const ReportOptions& report, std::ostream& html) {
  const SequenceInfo& a = original.info();
  const SequenceInfo& b = decoded.info();
  const auto make_mesh = [&](const Frame& frame) {
    return frame.mesh ? preview_mesh(*frame.mesh, frame.positions)
                      : preview_mesh(shared_elements(a.mesh, b.mesh, evaluation.vertex_map), frame.positions);
  };
  SnapshotSampler sampler(make_mesh, a.frame_count ? a.frame_count : b.frame_count, evaluation.threads);
  bool faces_change = false;
  EvaluateOptions options = evaluation;
  options.local = true;
  options.observe = [&](std::uint32_t index, const Frame& frame, std::span<const double> positions) {
    faces_change = faces_change || frame.mesh;
    sampler.add(index, frame, positions);
    if (evaluation.observe) evaluation.observe(index, frame, positions);
  };
  Evaluation result = evaluate(original, decoded, options);

  const PreviewMesh* last_mesh = nullptr;
  const auto snapshot = [&](const Snapshot& kept) {
    return describe(kept, std::exchange(last_mesh, kept.mesh.get()) != kept.mesh.get());
  };
  write_page(object({{"summary", describe(result, report)},
                     {"plot", describe_plot(result.frames)},
                     {"facesChange", faces_change ? "true" : "false"},
                     {"firstFrame", number(original.info().first_frame)},
                     {"stride", number(sampler.stride())},
                     {"snapshots", json::array(sampler.finish(), snapshot)}}),
             html);
  return result;
}

}  // namespace dynmesh
