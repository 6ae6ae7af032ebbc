#include "encode/write/ruined_parts.hpp"

#include <cmath>

#include "base/quoted_text.hpp"
#include "mesh/connected_parts.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

/// From this RMS error on, as a share of its spacing, a part's faces turn by tens of degrees.
constexpr double ruinous_spacing_share = 0.3;
/// From this share of its motion on, what is left of the motion is much like noise.
constexpr double ruinous_motion_share = 0.5;

/// The name of the OBJ object, or else group, in which `vertex` is first used.
std::optional<std::string> object_of(const Mesh& mesh, std::uint32_t vertex) {
  const auto corner = std::find(mesh.corners.begin(), mesh.corners.end(), vertex) - mesh.corners.begin();
  if (corner == std::ssize(mesh.corners)) return std::nullopt;
  const auto element =
      std::upper_bound(mesh.starts.begin(), mesh.starts.end(), corner) - mesh.starts.begin() - 1;
  for (const StatementKind kind : {StatementKind::object, StatementKind::group}) {
    const auto found = std::find_if(
        mesh.statements.rbegin(), mesh.statements.rend(),
        [&](const Statement& statement) { return statement.kind == kind && statement.element <= element; });
    if (found != mesh.statements.rend()) return found->text;
  }
  return std::nullopt;
}

std::string name_of(const Segment& segment, const Area& area) {
  const std::string vertices = std::to_string(std::llround(area.vertices)) + " vertices among " +
                               std::to_string(area.first_vertex) + " to " + std::to_string(area.last_vertex) +
                               (segment.settings.reorder ? " of the new order" : "");
  const auto object = area.whole_part ? object_of(segment.mesh, area.first_vertex) : std::nullopt;
  return object ? quoted_text(*object) + " (" + vertices + ")" : vertices;
}

std::string ruin_warning(const std::string& part, double share, const char* of_what) {
  return "meeting the target ruins " + part + ": their typical error is " +
         std::to_string(std::llround(std::min(100 * share, 1e15))) + " % of " + of_what +
         "; with no target, each part gets the precision that it needs";
}

}  // namespace

std::optional<std::string> ruined_frame(std::uint32_t frame, const Mesh& mesh,
                                        std::span<const double> original, std::span<const double> decoded) {
  // Captures are full of scraps of a few triangles, which nobody would miss.
  constexpr std::uint32_t least_vertices = 32;
  struct Sums {
    std::uint32_t vertices = 0;
    double squared_errors = 0, spacings = 0;
  };
  const Graph graph = mesh_graph(mesh);
  const std::vector<std::uint32_t> part_of = connected_parts(graph, {});
  std::vector<Sums> parts(mesh.vertex_count);
  for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
    Sums& part = parts[part_of[vertex]];
    ++part.vertices;
    part.squared_errors +=
        points::squared_distance(points::at(original, vertex), points::at(decoded, vertex));
    for (const std::uint32_t other : graph.ring(vertex))
      part.spacings +=
          std::sqrt(points::squared_distance(points::at(original, vertex), points::at(original, other))) /
          static_cast<double>(graph.ring(vertex).size());
  }
  for (const Sums& part : parts) {
    if (part.vertices < std::min(least_vertices, mesh.vertex_count) || part.spacings == 0) continue;
    if (const double share = std::sqrt(part.squared_errors * part.vertices) / part.spacings;
        share > ruinous_spacing_share)
      return ruin_warning(std::to_string(part.vertices) + " vertices of frame " + std::to_string(frame),
                          share, "the distance between them");
  }
  return std::nullopt;
}

std::optional<std::string> ruined_part(const Segment& segment, const Errors& errors) {
  if (segment.regions.is_local()) return std::nullopt;
  const std::vector<Area>& areas = segment.regions.areas;
  std::optional<std::string> warning;
  double worst = 1;
  for (std::size_t index = 0; index < areas.size(); ++index) {
    const Area& area = areas[index];
    const double rms = std::sqrt(errors.areas[index] / area.vertices / segment.length);
    const auto judge = [&](double scale, double ruinous_share, const char* what) {
      if (scale == 0 || rms / scale / ruinous_share <= worst) return;
      worst = rms / scale / ruinous_share;
      warning = ruin_warning(name_of(segment, area), rms / scale, what);
    };
    // Under STED the error is smooth, so it moves a part without turning its faces.
    if (!segment.sted) judge(area.spacing, ruinous_spacing_share, "the distance between them");
    judge(area.motion, ruinous_motion_share, "their motion");
  }
  return warning;
}

}  // namespace dynmesh
