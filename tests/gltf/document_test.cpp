// How the JSON is typed, and where buffers come from.
#include <cmath>

#include "file_formats/gltf/uri.hpp"
#include "gltf/fixture.hpp"

using namespace dynmesh;
namespace fs = std::filesystem;

namespace {

const Numbers triangle{1, 0, 0, 0, 1, 0, 0, 0, 1};

class WorkingFolder {
 public:
  explicit WorkingFolder(const fs::path& folder) { fs::current_path(folder); }
  ~WorkingFolder() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }
  WorkingFolder(const WorkingFolder&) = delete;
  WorkingFolder& operator=(const WorkingFolder&) = delete;

 private:
  fs::path before_ = fs::current_path();
};

}  // namespace

TEST_CASE("A buffer is read from beside its file, never from the working folder") {
  const Fixture file;
  const TempFolder elsewhere;
  elsewhere.write("data.bin", std::string(file.buffer.size(), '\0'));
  const WorkingFolder working(elsewhere.path());
  CHECK(file.bake().frames[0].positions == triangle);
  fs::remove(file.folder / "data.bin");
  CHECK_THROWS_WITH(bake_file(file.folder / "my scene.gltf"), mentions("buffer 0: cannot read"));
}

TEST_CASE("A plus sign in a buffer's name is one, unless only a name with a space exists") {
  Fixture file;
  file.buffer_uri = "idle+wave%21.bin";
  file.folder.write("idle wave!.bin", std::string(file.buffer.size(), '\0'));
  CHECK(file.bake().frames[0].positions == Numbers(9));
  file.folder.write("idle+wave!.bin", file.buffer + "padding");
  CHECK(file.bake().frames[0].positions == triangle);
  file.folder.write("idle+wave!.bin", "short");
  CHECK_THROWS_WITH(file.bake(), mentions("it has 5 bytes, but its byteLength is 36"));
}

TEST_CASE("Data URIs are decoded whatever their media type and padding") {
  CHECK(gltf::decode_data_uri("data:application/gltf-buffer;base64,AP8Q+w==") == Bytes{0, 255, 16, 251});
  CHECK(gltf::decode_data_uri("data:;base64,/+4") == Bytes{255, 238});
  CHECK_THROWS_WITH(gltf::decode_data_uri("data:text/plain,abc"), mentions("not in base 64"));
  CHECK_THROWS_WITH(gltf::decode_data_uri("data:;base64,AP*Q"), mentions("a character"));
}

TEST_CASE("An embedded image is never looked at, wherever it claims to be") {
  Fixture file;
  file.views += R"(,{"buffer":0,"byteOffset":4000000000,"byteLength":64})";
  file.more = R"(,"images":[{"bufferView":1,"mimeType":"image/png"},{"uri":"data:image/ktx2;base64,AAAA"}])";
  CHECK(file.bake().frames[0].positions == triangle);
}

TEST_CASE("Integers may be written as decimals") {
  Fixture file;
  file.add<float>("VEC3", 3, {9, 9, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9}, R"(,"byteOffset":1.2e1)");
  file.add<std::uint8_t>("SCALAR", 2, {2, 0});
  file.nodes = R"({"children":[1.0],"translation":[10,0,0]},{"mesh":0.0})";
  file.primitives = R"({"attributes":{"POSITION":1.0},"indices":2.0,"mode":1.0,"material":null})";
  const Baked baked = file.bake();
  CHECK(baked.frames[0].positions == Numbers{11, 2, 3, 14, 5, 6, 17, 8, 9});
  CHECK(baked.info.mesh.kinds == std::vector{ElementKind::line});
  CHECK(baked.info.mesh.corners == Indices{2, 0});
}

TEST_CASE("A member of the wrong type is refused by its place, and not read as absent") {
  for (const std::string value : {"0.5", R"("0")", "4294967296", "true"}) {
    Fixture file;
    file.primitives = R"({"attributes":{"POSITION":0},"indices":)" + value + "}";
    CHECK_THROWS_WITH(file.bake(), mentions("/meshes/0/primitives/0/indices is not a whole number"));
  }
  const auto with_field = [](const std::string& field) {
    Fixture file;
    file.add<float>("VEC3", 1, {0, 0, 0}, field);
    return file.bake();
  };
  CHECK_THROWS_WITH(with_field(R"(,"byteOffset":-4)"), mentions("/accessors/1/byteOffset"));
  CHECK_THROWS_WITH(with_field(R"(,"normalized":1)"), mentions("/accessors/1/normalized"));
  Fixture file;
  file.nodes = R"({"mesh":0,"scale":2})";
  CHECK_THROWS_WITH(file.bake(), mentions("/nodes/0/scale is not a list of numbers"));
}

TEST_CASE("Indices may be sparse with no buffer view") {
  Fixture file;
  file.add<std::uint8_t>("SCALAR", 2, {0, 2});
  file.add<std::uint8_t>("SCALAR", 2, {2, 1});
  file.accessors += R"(,{"type":"SCALAR","count":3,"componentType":5121,
      "sparse":{"count":2,"indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":2}}})";
  file.primitives = R"({"attributes":{"POSITION":0},"indices":3})";
  CHECK(file.bake().info.mesh.corners == Indices{2, 0, 1});
  file.accessors += R"(,{"type":"SCALAR","count":1,"componentType":5121,"bufferView":3})";
  file.primitives = R"({"attributes":{"POSITION":0},"indices":4,"mode":0})";
  CHECK_THROWS_WITH(file.bake(), mentions("buffer view 3 does not exist"));
}

TEST_CASE("NaN is data in UVs and colours, and harmless in normals") {
  Fixture file;
  const float nan = std::nanf("");
  file.add<float>("VEC2", 3, {nan, 0.25F, 0, 0, 0, 0});
  file.add<float>("VEC3", 3, std::vector<float>(9, nan));
  file.primitives = R"({"attributes":{"POSITION":0,"TEXCOORD_0":1,"COLOR_0":2,"NORMAL":2}})";
  const Baked baked = file.bake();
  CHECK(baked.warnings.empty());
  CHECK(std::isnan(baked.info.mesh.channels.at(0).values.at(0)));
  CHECK(baked.info.mesh.channels.at(0).values.at(1) == 0.75);
  CHECK(std::isnan(baked.info.mesh.channels.at(1).values.at(8)));
}
