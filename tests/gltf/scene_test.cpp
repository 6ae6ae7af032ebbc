#include <cmath>
#include <numbers>

#include "gltf/fixture.hpp"
#include "mesh/normals.hpp"

using namespace dynmesh;

TEST_CASE("Each primitive mode gives its elements") {
  Fixture file;
  file.add<float>("VEC3", 6, std::vector<float>(18));
  const auto mesh_of = [&](int mode, const std::string& indices = "") {
    file.primitives = R"({"attributes":{"POSITION":1},"mode":)" + std::to_string(mode) + indices + "}";
    return file.bake().info.mesh;
  };
  CHECK(mesh_of(0).kinds == std::vector{ElementKind::points});
  CHECK(mesh_of(1).starts == Indices{0, 2, 4, 6});
  CHECK(mesh_of(2).corners == Indices{0, 1, 2, 3, 4, 5, 0});
  CHECK(mesh_of(3).kinds == std::vector{ElementKind::line});
  CHECK(mesh_of(4).starts == Indices{0, 3, 6});
  CHECK(mesh_of(5).corners == Indices{0, 1, 2, 1, 3, 2, 2, 3, 4, 3, 5, 4});
  CHECK(mesh_of(6).corners == Indices{1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0});
  file.add<std::uint16_t>("SCALAR", 8, {0, 1, 2, 2, 3, 3, 4, 5});
  CHECK(mesh_of(5, R"(,"indices":2)").corners == Indices{0, 1, 2, 3, 5, 4});
  CHECK_THROWS_WITH(mesh_of(4, R"(,"indices":2)"), mentions("8 indices, not a multiple of 3"));
  CHECK_THROWS_WITH(mesh_of(7), mentions("mode 7"));
}

TEST_CASE("Quantised and interleaved attributes are read, with v turned over") {
  Fixture file;
  file.add<std::int8_t>("VEC3", 3, {127, 0, 0, 9, 0, -128, 0, 9, 0, 0, -127, 9}, R"(,"normalized":true)",
                        R"(,"byteStride":4)");
  file.add<float>("VEC2", 3, {0, 0, 1, 0.25F, 0.5F, 1});
  file.add<std::uint8_t>("VEC4", 3, {255, 0, 0, 255, 0, 51, 0, 255, 0, 0, 255, 0}, R"(,"normalized":true)");
  file.primitives = R"({"attributes":{"POSITION":1,"TEXCOORD_0":2,"COLOR_0":3}})";
  file.more = R"(,"extensionsRequired":["KHR_mesh_quantization"])";
  const Baked baked = file.bake();
  CHECK(baked.frames[0].positions == Numbers{1, 0, 0, 0, -1, 0, 0, 0, -1});
  const Mesh& mesh = baked.info.mesh;
  REQUIRE(mesh.channels.size() == 2);
  CHECK(mesh.channels[0] == Channel{ChannelKind::uv, NumberType::float32, "", 2, {0, 1, 1, 0.75, 0.5, 0}});
  CHECK(mesh.channels[1].values == Numbers{1, 0, 0, 1, 0, 0.2F, 0, 1, 0, 0, 1, 0});
  CHECK(mesh.corner_fans.empty());
}

TEST_CASE("Primitives keep their own attributes, and share vertices where they can") {
  Fixture file;
  file.add<float>("VEC2", 3, std::vector<float>(6));
  file.add<float>("VEC3", 3, std::vector<float>(9, 0.57735F));
  const std::string rich = R"({"attributes":{"POSITION":0,"TEXCOORD_0":1,"NORMAL":2,"COLOR_0":0}})";
  file.primitives += "," + rich + "," + rich;
  const Baked baked = file.bake();
  const Mesh& mesh = baked.info.mesh;
  CHECK(mesh.corners == Indices{0, 1, 2, 3, 4, 5, 3, 4, 5});
  CHECK(mesh.corner_uvs == Indices{no_index, no_index, no_index, 3, 4, 5, 3, 4, 5});
  CHECK(mesh.corner_fans == Indices{no_index, no_index, no_index, 0, 0, 0, 0, 0, 0});
  CHECK(mesh.channels[1].values == Numbers{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1});
  CHECK(baked.warnings.empty());

  ReadOptions options;
  options.keep_normals = false;
  CHECK(file.bake(options).info.mesh.corner_fans.empty());
}

TEST_CASE("Each node of the default scene places its own copy, and a mirrored one is turned back") {
  Fixture file;
  file.nodes = R"({"mesh":0,"name":"left\nv 1 2 3"},{"mesh":0,"scale":[-1,1,1]},{"mesh":0})";
  file.more = R"(,"scene":1,"scenes":[{"nodes":[2]},{"nodes":[0,1]}])";
  const Baked baked = file.bake();
  CHECK(baked.frames[0].positions == Numbers{1, 0, 0, 0, 1, 0, 0, 0, 1, -1, 0, 0, 0, 1, 0, 0, 0, 1});
  CHECK(baked.info.mesh.corners == Indices{0, 1, 2, 3, 5, 4});
  CHECK(baked.info.mesh.statements == std::vector<Statement>{{StatementKind::object, 0, "left v 1 2 3"},
                                                             {StatementKind::object, 1, "node_1"}});
  CHECK_THAT(baked.warnings, mentions("scenes other than the default"));
}

TEST_CASE("GPU instances become copies") {
  Fixture file;
  file.add<float>("VEC3", 2, {0, 0, 0, 5, 0, 0});
  file.nodes = R"({"mesh":0,"scale":[2,2,2],
                   "extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1}}}})";
  CHECK(file.bake().frames[0].positions == Numbers{2, 0, 0, 0, 2, 0, 0, 0, 2, 12, 0, 0, 10, 2, 0, 10, 0, 2});
}

TEST_CASE("Materials become a .mtl file, and no image is read") {
  Fixture file;
  file.primitives = R"({"attributes":{"POSITION":0},"material":1},{"attributes":{"POSITION":0}})";
  // Reading an image outside the folder would be refused, as it is for a buffer.
  file.more = R"(,"images":[{"uri":"../a%20b.png"}],"textures":[{"source":0}],"materials":[
      {"name":"skin","pbrMetallicRoughness":{"baseColorTexture":{"index":0}}},
      {"name":"skin","alphaMode":"BLEND","pbrMetallicRoughness":{"baseColorFactor":[1,0.5,0,0.25]}}])";
  const Mesh mesh = file.bake().info.mesh;
  REQUIRE(mesh.materials.size() == 1);
  CHECK(mesh.materials[0].name == "my_scene.mtl");
  CHECK(mesh.materials[0].content ==
        "newmtl skin\nKd 1 1 1\nmap_Kd ../a b.png\n\nnewmtl skin_1\nKd 1 0.5 0\nd 0.25\n\n"
        "newmtl default\nKd 1 1 1\n");
  CHECK(mesh.statements == std::vector<Statement>{{StatementKind::material_library, 0, "my_scene.mtl"},
                                                  {StatementKind::object, 0, "node_0"},
                                                  {StatementKind::material, 0, "skin_1"},
                                                  {StatementKind::material, 1, "default"}});
}

TEST_CASE("What is not kept is named") {
  Fixture file;
  file.primitives = R"({"attributes":{"POSITION":0,"NORMAL":0,"TEXCOORD_1":0}},{"mode":4})";
  file.more = R"(,"extensionsUsed":["KHR_materials_sheen"],"extensionsRequired":["KHR_materials_sheen"],
      "cameras":[{"type":"perspective","perspective":{"yfov":1,"znear":1}}])";
  const std::string warnings = file.bake().warnings;
  for (const char* name :
       {"TEXCOORD_1", "KHR_materials_sheen", "cameras", "'attributes'", "normals are rebuilt"}) {
    CHECK_THAT(warnings, mentions(name));
  }
}

TEST_CASE("A faulty glTF is refused with its name and the cause") {
  Fixture file;
  const auto refused = [&](const char* cause) {
    CHECK_THROWS_AS(file.bake(), Error);
    CHECK_THROWS_WITH(file.bake(), mentions("my scene.gltf") && mentions(cause));
  };
  const auto refused_nodes = [&](const char* nodes, const char* cause) {
    file.nodes = nodes;
    refused(cause);
  };
  const auto refused_positions = [&](const char* cause) {
    file.primitives = R"({"attributes":{"POSITION":1}})";
    refused(cause);
  };
  SECTION("nodes") {
    refused_nodes(R"({"mesh":0,"children":[1]},{"children":[0]})", "cycle");
    refused_nodes(R"({"children":[2]},{"children":[2]},{"mesh":0})", "node 2 has more than one parent");
    refused_nodes(R"({"mesh":0,"children":[-3]})", "node -3 does not exist");
    refused_nodes(R"({"mesh":1})", "mesh 1 does not exist");
    refused_nodes(R"({"mesh":0,"skin":0})", "skin 0 does not exist");
    refused_nodes(R"({"mesh":0,"rotation":[1,2]})", "2 numbers in its rotation");
    refused_nodes(R"({"mesh":0,"scale":[1e300,1,1]})", "frame 0 has a position over the limit");
    refused_nodes("{}", "no mesh");
    refused_nodes("{", "line 1");
  }
  SECTION("too many rows") {
    file.add<float>("VEC3", 2, {0, 0, 0});
    refused_positions("accessor 1 (POSITION): it runs past the end of its buffer view");
  }
  SECTION("an offset that wraps round") {
    file.add<float>("VEC3", 1, {0, 0, 0}, R"(,"byteOffset":18446744073709551612)");
    refused_positions("past the end of its buffer view");
  }
  SECTION("a view outside its buffer") {
    file.buffer.resize(32);
    refused("past the end of its buffer");
  }
  SECTION("infinity") {
    file.add<float>("VEC3", 1, {0, std::numeric_limits<float>::infinity(), 0});
    refused_positions("NaN or infinity");
  }
  SECTION("the wrong width") {
    file.add<float>("VEC2", 1, {0, 0});
    refused_positions("2 numbers a row, not 3");
  }
  SECTION("a huge size in a tiny file") {
    file.accessors += R"(,{"type":"VEC3","count":60000000,"componentType":5126})";
    refused_positions("the limit");
  }
  SECTION("an index") {
    file.add<std::uint8_t>("SCALAR", 3, {0, 1, 3});
    file.primitives = R"({"attributes":{"POSITION":0},"indices":1})";
    refused("vertex 3 is out of range");
  }
  SECTION("a sparse row") {
    file.add<std::uint8_t>("VEC3", 1, {1, 0, 0}, R"(,"sparse":{"count":1,
        "indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":1}})");
    refused_positions("sparse row 1 is out of range");
  }
  SECTION("a joint") {
    file.add<float>("VEC4", 3, std::vector<float>(12, 1));
    file.primitives = R"({"attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":1}})";
    file.more = R"(,"skins":[{"joints":[0]}])";
    refused_nodes(R"({"mesh":0,"skin":0})", "joint 1 is out of range");
  }
  SECTION("keys") {
    const auto [end, rows, cause] = GENERATE(table<float, int, const char*>(
        {{-1.0F, 2, "go backwards"}, {1.0F, 1, "1 rows, not 2"}, {1e20F, 2, "frames"}}));
    file.add<float>("SCALAR", 2, {0, end});
    file.add<float>("VEC3", rows, std::vector<float>(6));
    file.animate("scale");
    refused(cause);
  }
  SECTION("an extension") {
    file.more = R"(,"extensionsRequired":["KHR_draco_mesh_compression"])";
    refused("needs the extension KHR_draco_mesh_compression");
  }
  SECTION("nesting") {
    file.more = R"(,"extras":)" + std::string(100000, '[') + std::string(100000, ']');
    refused("nested too deeply");
  }
  SECTION("buffer files") {
    file.buffer_uri = "missing.bin";
    refused("missing.bin");
    file.buffer_uri = (file.folder / "data.bin").string();
    refused("outside the file's folder");
    file.buffer_uri = "%2E%2E/" + file.folder.path().filename().string() + "/data.bin";
    refused("outside the file's folder");
  }
}

TEST_CASE("Copies of a vertex are a soft seam only if they have one normal and move as one") {
  Fixture file;
  file.add<float>("VEC3", 6, {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, -1, 1});
  const auto [normal_y, offset, is_soft] =
      GENERATE(table<float, float, bool>({{0.0F, 0.0F, true}, {1.0F, 0.0F, false}, {0.0F, 1.0F, false}}));
  file.add<float>("VEC3", 6, {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, normal_y, 1, 0, normal_y, 1, 0, 1, 1});
  file.add<float>("VEC3", 6, {offset, 0, 0, offset, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  file.primitives = R"({"attributes":{"POSITION":1,"NORMAL":2},"targets":[{"POSITION":3}]})";
  const Baked baked = file.bake();
  const Mesh& mesh = baked.info.mesh;
  // The faces meet at 45 degrees, and each has a right angle at vertex 0 and its copy, vertex 4.
  const double tilt = std::numbers::pi / (is_soft ? 8 : 4);
  for (const NormalLayout& layout : {fan_layout(mesh), vertex_layout(mesh)}) {
    const std::vector<float> normals = rebuild_normals(mesh, layout, baked.frames[0].positions);
    const float* normal = &normals[3 * layout.corner_normals[4]];
    check_near({normal, normal + 3}, {0, std::sin(tilt), std::cos(tilt)});
  }
}
