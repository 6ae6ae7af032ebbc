#include "dynmesh/limits.hpp"
#include "exact/invariants.hpp"
#include "io/sequences.hpp"
#include "support/error_code.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

std::optional<ErrorCode> reading(const std::string& name, const std::string& content) {
  return test::code_of([&] { load_text(content, name); });
}

std::string ply_file(const std::string& count, const std::string& rest) {
  return "ply\nformat ascii 1.0\nelement vertex " + count +
         "\nproperty float x\nproperty float y\nproperty float z\n" + rest;
}

std::string pc2_file(int vertices, int frames, float x) {
  return std::string("POINTCACHE2\0", 12) + packed({1, vertices}) + packed({0.0F, 1.0F}) + packed({frames}) +
         packed({x, 0.0F, 0.0F});
}

std::string gltf_file(const std::string& count, const std::string& more = "") {
  return R"({"asset":{"version":"2.0"},"nodes":[{"mesh":0}],"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],
             "accessors":[{"type":"VEC3","componentType":5126,"count":)" +
         count + "}]" + more + "}";
}

}  // namespace

TEST_CASE("a file that passes a limit gives the limit code") {
  std::string polygon = three_vertices + "f";
  for (std::uint32_t corner = 0; corner <= limits::element_size; ++corner) polygon += " 1";
  std::string properties;
  for (int property = 0; property < 4096; ++property) properties += "property int p\n";
  const std::vector<std::pair<std::string, std::string>> files = {
      {"coordinate.obj", "v 0 0 1e31\n"},
      {"polygon.obj", polygon},
      {"line.obj", triangle + std::string(limits::line_bytes + 1, '#')},
      {"coordinate.ply", ply_file("1", "end_header\n0 0 1e31\n")},
      {"vertices.ply", ply_file("70000000", "end_header\n")},
      {"properties.ply", ply_file("1", properties + "end_header\n")},
      {"coordinate.pc2", pc2_file(1, 1, 1e31F)},
      {"vertices.pc2", pc2_file(70000000, 1, 0)},
      {"frames.pc2", pc2_file(1, 2000000000, 0)},
      {"vertices.gltf", gltf_file("70000000")},
      {"expansion.gltf", gltf_file("60000000")},
      {"nesting.gltf", gltf_file("3", R"(,"extras":)" + std::string(200, '[') + std::string(200, ']'))}};
  for (const auto& file : files) {
    CAPTURE(file.first);
    CHECK(reading(file.first, file.second) == ErrorCode::limit);
  }
}

TEST_CASE("a malformed file gives the bad input code") {
  CHECK(reading("a.obj", "v 0 0 nan\n") == ErrorCode::bad_input);
  CHECK(reading("a.obj", three_vertices + "f 1\n") == ErrorCode::bad_input);
  CHECK(reading("a.ply", ply_file("1", "end_header\n0 0 inf\n")) == ErrorCode::bad_input);
  CHECK(reading("a.pc2", pc2_file(0, 1, 0)) == ErrorCode::bad_input);
  CHECK(reading("a.gltf", gltf_file("4")) == ErrorCode::bad_input);
}

TEST_CASE("a mesh that passes a limit gives the limit code") {
  Mesh mesh;
  mesh.vertex_count = limits::vertices + 1;
  CHECK(test::code_of([&] { check_mesh(mesh); }) == ErrorCode::limit);
  mesh.vertex_count = 0;
  mesh.channels.resize(limits::channels + 1);
  CHECK(test::code_of([&] { check_mesh(mesh); }) == ErrorCode::limit);
  mesh.channels = {{ChannelKind::other, NumberType::text, "", 1, {1}}};
  CHECK(test::code_of([&] { check_mesh(mesh); }) == ErrorCode::bad_input);
}

TEST_CASE("a failure of the system gives the I/O code") {
  const TempFolder folder;
  CHECK(test::code_of([&] { load(folder / "gone.obj"); }) == ErrorCode::io);
  CHECK(test::code_of([&] { load(folder / "gone*.obj"); }) == ErrorCode::io);
  CHECK(reading("a.gltf", gltf_file("3", R"(,"buffers":[{"uri":"gone.bin","byteLength":4}])")) ==
        ErrorCode::io);
  const Loaded loaded = load(folder.write("a.obj", triangle));
  for (const char* name : {"a.obj", "gone/a.pc2", "gone/a.mdd", "gone/a.glb"}) {
    CAPTURE(name);
    CHECK(test::code_of([&] { save(loaded, folder / name); }) == ErrorCode::io);
  }
  CHECK(test::code_of([&] { save(loaded, "/dev/full"); }) == ErrorCode::io);
}
