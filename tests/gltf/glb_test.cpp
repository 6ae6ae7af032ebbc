#include <cmath>
#include <random>

#include "file_formats/gltf/accessor.hpp"
#include "gltf/fixture.hpp"
#include "mesh/triangulate.hpp"

using namespace dynmesh;

namespace {

/// A sequence to write, and what writing it reported.
struct Clip {
  TempFolder folder;
  SequenceInfo info;
  std::vector<Frame> frames;
  std::string warnings;
  std::string note;

  void add_frame(Numbers positions) {
    info.mesh.vertex_count = static_cast<std::uint32_t>(positions.size() / 3);
    frames.emplace_back().positions = std::move(positions);
  }

  /// Two frames of a unit square, which is level and then tilted by 45 degrees.
  void add_square() {
    add_frame({0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0});
    add_frame({0, 0, 0, 1, 0, 1, 1, 1, 1, 0, 1, 0});
    info.mesh.add_element(ElementKind::polygon, Indices{0, 1, 2, 3});
  }

  Baked round_trip(WriteOptions options = {}) {
    options.warn = [&](const std::string& warning) { warnings += warning + '\n'; };
    options.note = [&](const std::string& text) { note = text; };
    const auto sink = create_glb(folder / "out.glb", info, options);
    for (const Frame& frame : frames) sink->write(frame);
    sink->commit();
    return bake_file(folder / "out.glb");
  }

  gltf::Document document() const { return gltf::load_document(folder.read("out.glb"), folder.path()); }

  double noted(const std::string& label) const {
    return std::stod(note.substr(note.find(label) + label.size()));
  }
};

}  // namespace

TEST_CASE("Motion of rank three takes three targets and one to lift their weights, however long the clip") {
  Clip clip;
  // The third movement starts long after the first block of frames.
  for (int f = 0; f < 400; ++f) {
    const double late = std::max(0, f - 350) / 50.0;
    clip.add_frame({std::sin(f / 9.0), 0, 0, 1, std::cos(f / 5.0), 0, 0, 1, late, 2, 2, 2});
  }
  const Baked baked = clip.round_trip();
  CHECK(clip.noted("has") == 4);
  gltf::Document document = clip.document();
  const Numbers weights =
      gltf::read_accessor(document, document.model.animations.at(0).samplers.at(0).output, 1, "");
  CHECK(*std::min_element(weights.begin(), weights.end()) == 0);
  CHECK(*std::max_element(weights.begin(), weights.end()) == 1);
  REQUIRE(baked.frames.size() == 400);
  for (const int f : {0, 1, 200, 399}) check_near(baked.frames[f].positions, clip.frames[f].positions);
  CHECK(baked.frames[399].positions[9] == 2);
  CHECK(baked.info.mesh.kinds == std::vector{ElementKind::points});
  CHECK(clip.warnings.empty());
}

TEST_CASE("The error that is reported is that of the file") {
  Clip clip;
  std::mt19937 random(1);
  for (int f = 0; f < 150; ++f) {
    Numbers positions(120);
    for (double& value : positions) value = static_cast<double>(random() % 1000);
    clip.add_frame(positions);
  }
  const Baked baked = clip.round_trip();
  double error = 0, spread = 0, worst = 0;
  for (std::size_t f = 0; f < 150; ++f) {
    const Numbers& original = clip.frames[f].positions;
    Numbers centroid(3), squared(40);
    for (std::size_t i = 0; i < 120; ++i) centroid[i % 3] += original[i] / 40;
    for (std::size_t i = 0; i < 120; ++i) {
      spread += std::pow(original[i] - centroid[i % 3], 2);
      squared[i / 3] += std::pow(original[i] - baked.frames.at(f).positions[i], 2);
    }
    for (const double value : squared) error += value, worst = std::max(worst, value);
  }
  CHECK(clip.noted("has") == 64);
  CHECK(clip.noted("KG") == Approx(100 * std::sqrt(error / spread)).epsilon(0.005));
  CHECK(clip.noted("RMS") == Approx(std::sqrt(error / (150 * 40))).epsilon(0.005));
  CHECK(clip.noted("maximum") == Approx(std::sqrt(worst)).epsilon(0.005));
  CHECK_THAT(clip.warnings, mentions("more than 64 morph targets"));
}

TEST_CASE("Still, tiny, huge and distant clips are all kept") {
  Clip clip;
  SECTION("no motion") {
    for (int left = GENERATE(1, 3); left > 0; --left) clip.add_frame({1, 2, 3, 4, 5, 6});
    CHECK(clip.round_trip().frames.at(0).positions == Numbers{1, 2, 3, 4, 5, 6});
    CHECK(clip.noted("has") == 0);
  }
  SECTION("a small movement in a large scene, in any unit") {
    const double unit = GENERATE(1e-6, 1e6);
    for (const double x : {0.0, unit}) clip.add_frame({x, 0, 0, 1e5 * unit, 0, 0});
    CHECK(clip.round_trip().frames.at(1).positions[0] == Approx(unit));
  }
  SECTION("far from the origin, where floats are 0.06 apart") {
    for (const double x : {1e6, 1e6 + 0.01}) clip.add_frame({x, 0, 0, 1e6 + 0.123, 1, 0});
    CHECK(clip.round_trip().frames.at(0).positions[3] == 1e6 + 0.125);
    CHECK(clip.noted("maximum") < 1e-6);
  }
}

TEST_CASE("Normals follow the motion") {
  Clip clip;
  clip.add_square();
  const bool both_ways = GENERATE(false, true);
  if (both_ways) clip.add_frame({0, 0, 0, 1, 0, -1, 1, 1, -1, 0, 1, 0});
  clip.round_trip();
  gltf::Document document = clip.document();
  const auto read = [&](int accessor, int width) {
    return gltf::read_accessor(document, accessor, width, "");
  };
  const tinygltf::Primitive primitive = document.model.meshes.at(0).primitives.at(0);
  const Numbers weights = read(document.model.animations.at(0).samplers.at(0).output, 1);
  Numbers normal = read(primitive.attributes.at("NORMAL"), 3);
  normal.resize(3);
  check_near(normal, {0, 0, 1});
  const std::size_t targets = primitive.targets.size();
  for (std::size_t t = 0; t < targets; ++t) {
    const Numbers delta = read(primitive.targets[t].at("NORMAL"), 3);
    for (int axis = 0; axis < 3; ++axis) normal[axis] += weights.at(targets + t) * delta[axis];
  }
  // z falls whichever way the square tilts, so a delta that must serve both ways leaves it alone.
  check_near(normal, {-std::sqrt(0.5), 0, both_ways ? 1 : std::sqrt(0.5)});
}

TEST_CASE("Vertices are split at hard edges and UV seams, and nowhere else") {
  Clip clip;
  clip.add_frame({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 7, 7, 7});
  Mesh& mesh = clip.info.mesh;
  mesh.add_element(ElementKind::polygon, Indices{0, 1, 2});
  mesh.add_element(ElementKind::polygon, Indices{1, 0, 3});
  SECTION("smooth") {
    const Baked baked = clip.round_trip();
    CHECK(baked.frames[0].positions == clip.frames[0].positions);
    CHECK(baked.info.mesh.corners == mesh.corners);
  }
  SECTION("hard") {
    mesh.corner_fans = {0, 0, 0, 1, 1, 0};
    CHECK(clip.round_trip().info.mesh.corners == Indices{0, 2, 4, 3, 1, 5});
  }
  SECTION("hard, with normals dropped") {
    mesh.corner_fans = {0, 0, 0, 1, 1, 0};
    WriteOptions options;
    options.keep_normals = false;
    const Mesh written = clip.round_trip(options).info.mesh;
    CHECK(written.corners == mesh.corners);
    CHECK(written.corner_fans.empty());
  }
  SECTION("a seam") {
    mesh.channels.push_back({ChannelKind::uv, NumberType::text, "", 2, {0, 0, 1, 0.25}});
    mesh.corner_uvs = {0, 0, 0, 1, 0, 1};
    CHECK(clip.round_trip().info.mesh.channels.at(0).values ==
          Numbers{0, 0, 0, 0, 1, 0.25, 0, 0, 1, 0.25, 0, 0});
  }
}

TEST_CASE("Objects, materials, colours, lines and points are written") {
  Clip clip;
  clip.add_square();
  Mesh& mesh = clip.info.mesh;
  mesh.add_element(ElementKind::line, Indices{0, 1, 2});
  mesh.add_element(ElementKind::points, Indices{3});
  mesh.statements = {{StatementKind::object, 0, "caf\xE9 \"1\""},
                     {StatementKind::material, 0, "red glass"},
                     {StatementKind::object, 1, "\xE7\xB7\x9A"},
                     {StatementKind::group, 1, "wires"}};
  mesh.materials = {{"a.mtl", "newmtl red glass\r\nKd 1 0.5 0\r\nd 0.25\r\nmap_Kd a.png\r\n"}};
  mesh.channels = {{ChannelKind::colour, NumberType::uint8, "red green blue", 3, Numbers(12, 51)},
                   {ChannelKind::other, NumberType::float32, "quality", 1, Numbers(4)}};
  const Baked baked = clip.round_trip();
  const Mesh& written = baked.info.mesh;
  CHECK(written.corners == Indices{0, 1, 2, 0, 2, 3, 4, 5, 5, 6, 7});
  CHECK(written.kinds.at(2) == ElementKind::line);
  CHECK(written.kinds.back() == ElementKind::points);
  CHECK(written.statements.at(1).text == "caf\xC3\xA9 \"1\"");
  CHECK(written.statements.at(3) == Statement{StatementKind::object, 2, "\xE7\xB7\x9A"});
  CHECK_THAT(written.materials.at(0).content, mentions("newmtl red glass\nKd 1 0.5 0\nd 0.25\n"));
  check_near(written.channels.at(0).values, Numbers(24, 0.0331048));  // sRGB 51 of 255, as linear light.
  CHECK(baked.frames.at(1).positions[3 * 6 + 2] == Approx(1));
  CHECK_THAT(clip.warnings, mentions("textures") && mentions("quality") && mentions("groups"));
}

TEST_CASE("Colours are written as linear light, and alpha as it is") {
  Clip clip;
  clip.add_frame({0, 0, 0});
  const auto written = [&](NumberType type, const Numbers& values) {
    clip.info.mesh.channels = {{ChannelKind::colour, type, "", 4, values}};
    return clip.round_trip().info.mesh.channels.at(0).values;
  };
  SECTION("from OBJ") {
    check_near(written(NumberType::text, {0.5, 0.02, 1, 0.5}), {0.2140411, 0.0015480, 1, 0.5});
  }
  SECTION("from PLY") {
    check_near(written(NumberType::uint16, {13107, 0, 65535, 13107}), {0.0331048, 0, 1, 0.2});
  }
  SECTION("from glTF") {
    clip.info.format = FileFormat::gltf;
    CHECK(written(NumberType::float32, {0.5, 0.25, 1, 0.5}) == Numbers{0.5, 0.25, 1, 0.5});
  }
  SECTION("not finite") {
    CHECK(written(NumberType::float32, {std::nan(""), HUGE_VAL, -HUGE_VAL, 1}) == Numbers{0, 1, 0, 1});
    CHECK_THAT(clip.warnings, mentions("NaN and infinity in colours"));
  }
}

TEST_CASE("Key times come from the frames, or else from the frame rate") {
  Clip clip;
  clip.add_square();
  const auto times = [&] {
    clip.round_trip();
    gltf::Document document = clip.document();
    return gltf::read_accessor(document, document.model.animations.at(0).samplers.at(0).input, 1, "");
  };
  SECTION("PC2 timing") {
    clip.info.start_frame = 12;
    clip.info.frames_per_sample = 6;
    CHECK(times() == Numbers{0, 0.25});
  }
  SECTION("a range late in a shot") {
    clip.info.first_frame = 5000;
    clip.info.mesh.frame_rate = 32;
    CHECK(times() == Numbers{0, 1 / 32.0});
  }
  SECTION("late times, which floats have rounded") {
    clip.frames[0].time = 3001.0F / 30;
    clip.frames[1].time = 3002.0F / 30;
    CHECK(times() == Numbers{0, 1.0F / 30});
  }
  SECTION("negative") {
    clip.frames[0].time = -1;
    clip.frames[1].time = 2;
    CHECK(times() == Numbers{0, 3});
    CHECK_THAT(clip.warnings, mentions("moved to start at 0"));
  }
  SECTION("all equal") {
    clip.frames[0].time = clip.frames[1].time = 0;
    check_near(times(), {0, 1 / 24.0});
    CHECK_THAT(clip.warnings, mentions("do not increase"));
  }
}

TEST_CASE("A concave polygon keeps its outline") {
  // An L of area 3, in the plane x = 0, from each corner and in both windings.
  const Numbers positions{0, 0, 0, 0, 2, 0, 0, 2, 1, 0, 1, 1, 0, 1, 2, 0, 0, 2};
  Indices polygon{0, 1, 2, 3, 4, 5};
  std::rotate(polygon.begin(), polygon.begin() + GENERATE(range(0, 6)), polygon.end());
  if (GENERATE(false, true)) std::reverse(polygon.begin(), polygon.end());
  const Indices triangles = gltf::triangulate(polygon, positions);
  REQUIRE(triangles.size() == 12);
  double area = 0;
  for (std::size_t t = 0; t < 12; t += 3) {
    const auto side = [&](int corner, int axis) {
      return positions[3 * polygon[triangles[t + corner]] + axis] -
             positions[3 * polygon[triangles[t]] + axis];
    };
    area += std::abs(side(1, 1) * side(2, 2) - side(1, 2) * side(2, 1)) / 2;
  }
  CHECK(area == 3);
}

TEST_CASE("A GLB is whole or absent, and one that is cut short is refused") {
  Clip clip;
  clip.add_square();
  create_glb(clip.folder / "out.glb", clip.info, {})->write(clip.frames[0]);
  CHECK(clip.folder.list().empty());
  clip.round_trip();
  CHECK_THROWS_WITH(clip.round_trip(), mentions("out.glb"));
  const std::string whole = clip.folder.read("out.glb");
  for (std::size_t size = 0; size < whole.size(); ++size) {
    CHECK_THROWS_AS(gltf::load_document(whole.substr(0, size), {}), Error);
  }
}
