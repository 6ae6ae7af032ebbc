#include <cmath>
#include <numbers>

#include "gltf/fixture.hpp"

using namespace dynmesh;

namespace {

/// One coordinate of the first vertex in each frame.
Numbers path_of(const Baked& baked, int axis) {
  Numbers path;
  for (const Frame& frame : baked.frames) path.push_back(frame.positions[axis]);
  return path;
}

}  // namespace

TEST_CASE("A glTF without animation is one frame, placed by its nodes and rounded to float") {
  Fixture file;
  file.nodes = R"({"mesh":0,"scale":[2,3,4],"rotation":[0,0,1,1],"translation":[0.1,0,0]},
                  {"children":[0],"matrix":[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,10,1]})";
  const Baked baked = file.bake();
  REQUIRE(baked.frames.size() == 1);
  check_near(baked.frames[0].positions, {0.1, 2, 10, -2.9, 0, 10, 0.1, 0, 14});
  CHECK(baked.frames[0].positions[0] == double{0.1F});
  CHECK(baked.info.position_type == NumberType::float32);
  CHECK(baked.info.frame_count == 1);
  CHECK(baked.warnings.empty());
}

TEST_CASE("Each interpolation gives the values of the specification") {
  Fixture file;
  file.add<float>("SCALAR", 2, {1, 3});
  SECTION("linear") {
    file.add<float>("VEC3", 2, {0, 0, 0, 0, 8, 0});
    file.animate("translation");
    const Baked baked = file.bake_at(2);
    check_near(path_of(baked, 1), {0, 2, 4, 6, 8});
    CHECK(baked.frames[1].time == 1.5F);
    CHECK(baked.info.start_frame == 2);
    // The last pose is reached even where the clip ends between two samples.
    check_near(path_of(file.bake_at(0.8), 1), {0, 5, 8});
  }
  SECTION("step") {
    file.add<float>("VEC3", 2, {2, 1, 1, 5, 1, 1});
    file.animate("scale", "STEP");
    check_near(path_of(file.bake_at(2), 0), {2, 2, 2, 2, 5});
  }
  SECTION("cubic spline") {
    // y = t^3 from t = 1 to 3, which a Hermite curve follows exactly. The outer tangents are unused.
    file.add<float>("VEC3", 6, {0, 99, 0, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 0, 99, 0});
    file.animate("translation", "CUBICSPLINE");
    check_near(path_of(file.bake_at(2), 1), {1, 3.375, 8, 15.625, 27});
  }
  SECTION("rotation, at even speed along the shorter arc") {
    file.add<std::int16_t>("VEC4", 2, {0, 0, 0, 32767, 0, 0, -23170, -23170}, R"(,"normalized":true)");
    file.animate("rotation");
    const double eighth = std::numbers::pi / 8;
    check_near(path_of(file.bake_at(2), 1),
               {0, std::sin(eighth), std::sin(2 * eighth), std::sin(3 * eighth), 1});
  }
}

TEST_CASE("Keys that were rounded to float fall on their frames") {
  Fixture file;
  file.add<float>("SCALAR", 3, {0, 0.1F, 0.2F});  // Both are rounded up.
  file.add<float>("VEC3", 3, {0, 0, 0, 0, 1, 0, 0, 2, 0});
  file.animate("translation", "STEP");
  check_near(path_of(file.bake_at(10), 1), {0, 1, 2});
}

TEST_CASE("Morph targets apply before the skin, and a skinned node's own transform is ignored") {
  Fixture file;
  file.add<float>("SCALAR", 2, {0, 1});
  file.add<float>("SCALAR", 2, {0, 1});
  file.add<float>("VEC3", 3, {1, 0, 0, 0, 0, 0, 0, 0, 0});
  file.add<std::uint8_t>("VEC4", 3, {0, 0, 0, 0, 1, 200, 0, 0, 0, 0, 0, 0});
  file.add<std::uint8_t>("VEC4", 3, {255, 0, 0, 0, 255, 0, 0, 0, 51, 0, 0, 0}, R"(,"normalized":true)");
  file.add<std::uint8_t>("VEC4", 3, {0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0});
  file.add<float>("VEC4", 3, {0, 0, 0, 0, 0, 0, 0, 0, 0.8F, 0, 0, 0});
  file.add<float>("MAT4", 2, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0, 0, 1,  //
                              1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1});
  file.primitives = R"({"targets":[{"POSITION":3}],
      "attributes":{"POSITION":0,"JOINTS_0":4,"WEIGHTS_0":5,"JOINTS_1":6,"WEIGHTS_1":7}})";
  file.nodes = R"({"mesh":0,"skin":0,"translation":[50,0,0]},{"scale":[3,3,3],"children":[2]},
                  {"translation":[1,0,2]})";
  file.animate("weights");
  SECTION("with inverse bind matrices") {
    file.more += R"(,"skins":[{"joints":[1,2],"inverseBindMatrices":8}])";
    const Baked baked = file.bake_at(2);
    check_near(baked.frames[1].positions, {4.5, 0, 0, 0, 3, 6, 0, 0, 7.8});
  }
  SECTION("without") {
    file.more += R"(,"skins":[{"joints":[1,2]}])";
    const Baked baked = file.bake_at(2);
    check_near(baked.frames[2].positions, {6, 0, 0, 3, 3, 6, 2.4, 0, 7.8});
    CHECK(baked.warnings.empty());
  }
}

TEST_CASE("A sparse morph target takes the node's weight") {
  Fixture file;
  file.add<std::uint8_t>("SCALAR", 1, {2});
  file.add<float>("VEC3", 1, {4, 0, 8});
  file.accessors += R"(,{"type":"VEC3","count":3,"componentType":5126,"sparse":{"count":1,
      "indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":2}}})";
  file.primitives = R"({"attributes":{"POSITION":0},"targets":[{"POSITION":3}]})";
  file.nodes = R"({"mesh":0,"weights":[0.25]})";
  check_near(file.bake().frames[0].positions, {1, 0, 0, 0, 1, 0, 1, 0, 3});
}

TEST_CASE("A clip is chosen by name or index, and a range of its frames is read") {
  Fixture file;
  file.add<float>("SCALAR", 2, {0, 1});
  file.add<float>("VEC3", 2, {1, 1, 1, 25, 1, 1});
  const std::string start = R"("samplers":[{"input":1,"output":2}],"channels":[{"sampler":0,"target":)";
  file.more = R"(,"animations":[{"name":"Slide",)" + start + R"({"node":0,"path":"translation"}}]},
                                {"name":"Grow",)" +
              start + R"({"node":0,"path":"scale"}}]}])";
  CHECK(file.bake().frames.back().positions[0] == 26);
  CHECK_THAT(file.bake().warnings, mentions("1 'Grow'"));

  ReadOptions options;
  options.clip = GENERATE("Grow", "1");
  options.frames = {3, 6};
  const Baked baked = file.bake(options);
  check_near(path_of(baked, 0), {4, 5, 6});
  CHECK(baked.info.first_frame == 3);
  CHECK(baked.info.frame_count == 3);
  CHECK(baked.warnings.empty());

  options.frames = {25, {}};
  CHECK_THROWS_WITH(file.bake(options), mentions("25 frames"));
  options.clip = "2";
  CHECK_THROWS_WITH(file.bake(options), mentions("no clip '2'; the clips are 0 'Slide', 1 'Grow'"));
  CHECK_THROWS_AS(file.bake_at(0), UsageError);
}

TEST_CASE("An animation that mirrors a node is named") {
  Fixture file;
  file.add<float>("SCALAR", 2, {0, 1});
  file.add<float>("VEC3", 2, {1, 1, 1, -1, 1, 1});
  file.animate("scale");
  CHECK_THAT(file.bake_at(2).warnings, mentions("mirrors node 0 in frame 2"));
}

TEST_CASE("All clips can play at once, and the first has a property that several animate") {
  Fixture file;
  file.add<float>("SCALAR", 2, {0, 1});
  file.add<float>("VEC3", 2, {0, 0, 0, 8, 0, 0});
  file.add<float>("SCALAR", 2, {1, 2});
  file.nodes = R"({"mesh":0},{"mesh":0})";
  const auto clip = [](const std::string& name, int node, int times) {
    return R"({"name":")" + name + R"(","samplers":[{"input":)" + std::to_string(times) +
           R"(,"output":2}],"channels":[{"sampler":0,"target":{"path":"translation","node":)" +
           std::to_string(node) + "}}]}";
  };
  const auto play = [&](const std::string& second, const std::optional<std::string>& chosen) {
    file.more = R"(,"animations":[)" + clip("Door", 0, 1) + "," + second + "]";
    dynmesh::ReadOptions options;
    options.fps = 1;
    options.clip = chosen;
    return file.bake(options);
  };
  const auto xs = [](const Baked& baked) {
    Numbers values;
    for (const dynmesh::Frame& frame : baked.frames)
      values.insert(values.end(), {frame.positions[0], frame.positions[9]});
    return values;
  };
  const Baked both = play(clip("Lid", 1, 3), "all");
  CHECK(xs(both) == Numbers{1, 1, 9, 1, 9, 9});
  CHECK(both.warnings.empty());
  CHECK_THAT(play(clip("Lid", 1, 3), {}).warnings, mentions("--clip all"));

  const Baked rivals = play(clip("Slam", 0, 3), "all");
  CHECK(xs(rivals) == Numbers{1, 1, 9, 1});
  CHECK_THAT(rivals.warnings, mentions("what clip 1 does"));
  CHECK_THAT(play(clip("Slam", 0, 3), {}).warnings, mentions("'Slam'") && !mentions("--clip all"));

  const Baked named = play(clip("all", 1, 3), "all");
  CHECK(xs(named) == Numbers{1, 1, 1, 9});
  CHECK_THAT(named.warnings, mentions("other than the one named 'all'"));
}
