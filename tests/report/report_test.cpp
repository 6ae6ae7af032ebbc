// What goes into the page. browser_test.py checks what comes out of it.
#include "dynmesh/report.hpp"

#include <set>
#include <sstream>

#include "report/json.hpp"
#include "report/preview_mesh.hpp"
#include "report/snapshots.hpp"
#include "support/catch.hpp"
#include "support/clip.hpp"

using namespace dynmesh;
using namespace dynmesh::report;
using test::Clip;

namespace {

/// Positive for a triangle that winds anticlockwise in the xy plane.
double signed_area(const std::array<std::uint32_t, 3>& t, const std::vector<double>& p) {
  const auto side = [&](int corner, int axis) { return p[3 * t[corner] + axis] - p[3 * t[0] + axis]; };
  return (side(1, 0) * side(2, 1) - side(1, 1) * side(2, 0)) / 2;
}

std::string page(const Clip& a, const Clip& b) {
  test::ClipSource original(a);
  test::ClipSource decoded(b);
  std::ostringstream html;
  write_report(original, decoded, {}, {}, html);
  return html.str();
}

}  // namespace

TEST_CASE("values are written as JSON that cannot leave its script element") {
  CHECK(json::text("</script>\"\\\n\xC3\xA9") == "\"\\u003c/script>\\u0022\\u005c\\u000a\xC3\xA9\"");
  CHECK(json::number(1000000.000001) == "1000000.000001");
  CHECK(json::number(INFINITY) == "1e999");
  const std::vector<std::uint16_t> foobar{0x6F66, 0x626F, 0x7261};
  CHECK(json::words(foobar) == "\"Zm9vYmFy\"");
  CHECK(json::words(std::span(foobar).first(2)) == "\"Zm9vYg==\"");
  CHECK(json::words(std::span(foobar).first(1)) == "\"Zm8=\"");
}

TEST_CASE("a concave polygon keeps its outline") {
  const Clip u_shape{{{0, 0, 0, 3, 0, 0, 3, 2, 0, 2, 2, 0, 2, 1, 0, 1, 1, 0, 1, 2, 0, 0, 2, 0}},
                     {{0, 1, 2, 3, 4, 5, 6, 7}}};
  double area = 0;
  for (const auto& [a, b, c] : preview_mesh(u_shape.mesh(), u_shape.frames[0]).triangles) {
    area += std::abs(signed_area({a, b, c}, u_shape.frames[0]));
  }
  CHECK(area == 5);
}

TEST_CASE("a small mesh is shown whole") {
  const Clip clip{{{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 2, 2, 2, 3, 3, 3}}, {{0, 1, 2, 3}, {2, 4}}};
  const PreviewMesh mesh = preview_mesh(clip.mesh(), clip.frames[0]);
  CHECK(mesh.vertices == std::vector<std::uint32_t>{0, 1, 2, 3, 4, 5});
  CHECK(mesh.triangles == decltype(mesh.triangles){{0, 1, 2}, {0, 2, 3}});
  CHECK(mesh.lines == decltype(mesh.lines){{2, 4}});
  CHECK_FALSE(mesh.thinned);
}

TEST_CASE("a large mesh is coarsened without holes") {
  const Clip clip = test::waving_sheet(320, 1);
  const PreviewMesh mesh = preview_mesh(clip.mesh(), clip.frames[0]);
  CHECK(mesh.vertices.size() == most_preview_vertices);
  CHECK_FALSE(mesh.thinned);
  double area = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    area += signed_area({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]}, clip.frames[0]);
  }
  CHECK(area == Approx(1).epsilon(0.005));
}

TEST_CASE("too many lines are thinned") {
  Clip clip{{std::vector<double>(3 * 600)}, {}};
  for (std::uint32_t a = 0; a < 600; ++a) {
    for (std::uint32_t b = 0; b < a; ++b) clip.faces.push_back({a, b});
  }
  const PreviewMesh mesh = preview_mesh(clip.mesh(), clip.frames[0]);
  CHECK(mesh.lines.size() == most_preview_elements);
  CHECK(mesh.thinned);
}

TEST_CASE("a long sequence keeps evenly spaced frames and its worst one") {
  const bool live = GENERATE(false, true);
  const auto first_vertex = [](const Frame&) { return PreviewMesh{{0}, {}, {}}; };
  SnapshotSampler sampler(first_vertex, live ? std::nullopt : std::optional(5000U), 1);
  Frame frame;
  frame.positions = {0, 0, 0, 1, 1, 1};
  for (std::uint32_t index = 0; index < 5000; ++index) {
    sampler.add(index, frame, std::vector<double>{0, 0, 0.1, 1, 1, index == 1237 ? 3.0 : 1.0});
  }
  const std::uint32_t stride = live ? 8 : 5;
  CHECK(sampler.stride() == stride);
  std::set<std::uint32_t> expected{1237};
  for (std::uint32_t index = 0; index < 5000; index += stride) expected.insert(index);
  std::vector<std::uint32_t> kept;
  for (const Snapshot& snapshot : sampler.finish()) {
    kept.push_back(snapshot.index);
    if (snapshot.index == 1237) CHECK(snapshot.worst_vertex == 1);
  }
  CHECK(kept == std::vector(expected.begin(), expected.end()));
}

TEST_CASE("the page stays under 25 MB") {
  // All of these frames would take 27 MB.
  const Clip clip = test::waving_sheet(260, 26);
  const std::string html = page(clip, clip);
  CHECK(html.size() < 25'000'000);
  CHECK(html.find("\"stride\":2,") != std::string::npos);
}

TEST_CASE("the page stays under 25 MB where every frame has its own faces") {
  // All of these frames would take 28 MB, though the first promises none.
  std::vector<Clip> runs(15, test::waving_sheet(250, 1));
  runs[0] = {{{}}, {}};
  test::RunsSource original(runs);
  test::RunsSource decoded(runs);
  std::ostringstream html;
  EvaluateOptions options;
  options.sted = false;
  write_report(original, decoded, options, {}, html);
  CHECK(html.str().size() < 25'000'000);
  CHECK(html.str().find("\"stride\":2,") != std::string::npos);
}

TEST_CASE("the page loads nothing from elsewhere") {
  const Clip clip = test::waving_sheet(3, 2);
  const std::string html = page(clip, clip);
  for (const char* reference : {" src=", "stylesheet", "http:", "https:", "url("}) {
    CHECK(html.find(reference) == std::string::npos);
  }
}

TEST_CASE("a failed write is an error") {
  const Clip clip = test::waving_sheet(3, 2);
  test::ClipSource original(clip);
  test::ClipSource decoded(clip);
  std::ostream closed(nullptr);
  CHECK_THROWS_WITH(write_report(original, decoded, {}, {}, closed), mentions("could not be written"));
}
