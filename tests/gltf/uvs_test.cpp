#include "gltf/fixture.hpp"

using namespace dynmesh;

namespace {

/// A triangle with two sets of UVs. Each argument is the members of a material, which one primitive uses.
Baked bake_with(const std::vector<std::string>& materials) {
  Fixture file;
  file.add<float>("VEC2", 3, {0, 0, 1, 0, 0, 0.5F});
  file.add<std::uint16_t>("VEC2", 3, {0, 1023, 1023, 1023, 341, 0}, R"(,"normalized":true)");
  file.primitives.clear();
  file.more =
      R"(,"extensionsUsed":["KHR_texture_transform"],"images":[{"uri":"a.png"}],"textures":[{"source":0}],"materials":[)";
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const std::string comma = i > 0 ? "," : "";
    file.primitives += comma + R"({"attributes":{"POSITION":0,"TEXCOORD_0":1,"TEXCOORD_1":2},"material":)" +
                       std::to_string(i) + "}";
    file.more += comma + "{" + materials[i] + "}";
  }
  file.more += "]";
  return file.bake();
}

std::string base_texture(const std::string& members) {
  return R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0)" + members + "}}";
}

std::string transform(const std::string& members) {
  return R"(,"extensions":{"KHR_texture_transform":{)" + members + "}}";
}

Numbers uvs_of(const Baked& baked) { return baked.info.mesh.channels.at(0).values; }

/// Ten bits of sixteen, and the scale that undoes that.
const std::string unquantise = transform(R"("texCoord":1,"scale":[64.0615836,64.0615836])");
const Numbers unquantised{0, 0, 1, 0, 1 / 3.0, 1};

}  // namespace

TEST_CASE("The UVs are the set that the base texture uses") {
  const Baked baked = bake_with({base_texture(R"(,"texCoord":1)") + R"(,"normalTexture":{"index":0})"});
  check_near(uvs_of(baked), {0, 0.98439, 0.01561, 0.98439, 0.00520, 1}, 1e-5);
  CHECK_THAT(baked.warnings, mentions("TEXCOORD_0") && !mentions("TEXCOORD_1"));
  CHECK(uvs_of(bake_with({base_texture(R"(,"texCoord":7)")})) == Numbers{0, 1, 1, 1, 0, 0.5});
}

TEST_CASE("A texture transform is applied to the UVs") {
  const Baked baked = bake_with({base_texture(unquantise)});
  check_near(uvs_of(baked), unquantised);
  CHECK_THAT(baked.warnings, !mentions("KHR_texture_transform"));
  check_near(uvs_of(bake_with({R"("normalTexture":{"index":0)" + unquantise + "}"})), unquantised);
  // A quarter turn takes glTF's +u to -v, which is up in the image.
  const std::string turned = transform(R"("offset":[0.25,1],"rotation":1.57079632679,"scale":[2,3])");
  check_near(uvs_of(bake_with({base_texture(turned)})), {0.25, 0, 0.25, 2, 1.75, 0});
  CHECK_THROWS_WITH(bake_with({base_texture(transform(R"("scale":[1])"))}), mentions("not two numbers"));
}

TEST_CASE("Primitives that share vertices can have UVs of their own") {
  const Baked baked = bake_with({base_texture(""), base_texture(unquantise), ""});
  CHECK(baked.info.mesh.vertex_count == 3);
  CHECK(baked.info.mesh.corner_uvs == Indices{0, 1, 2, 3, 4, 5, 0, 1, 2});
  check_near(uvs_of(baked), {0, 1, 1, 1, 0, 0.5, 0, 0, 1, 0, 1 / 3.0, 1});
  CHECK_THAT(baked.warnings, !mentions("TEXCOORD"));
}
