#include <array>

#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

using Facet = std::array<float, 9>;

const Facet lower{0, 0, 0, 1, 0, 0, 1, 1, 0};
const Facet upper{0, 0, 0, 1, 1, 0, 0, 1, 0};

std::string binary_stl(const std::vector<Facet>& facets, std::string title = "", std::uint16_t attribute = 0,
                       float normal_z = 1) {
  title.resize(80);
  std::string bytes = title + packed({static_cast<std::uint32_t>(facets.size())});
  for (const Facet& facet : facets) {
    bytes += packed({0.0F, 0.0F, normal_z});
    for (const float value : facet) bytes += packed({value});
    bytes += packed({attribute});
  }
  return bytes;
}

const std::string text_facet =
    "  facet normal 0 0 1\n    outer loop\n      vertex 0 0 0\n      vertex 1.25 0 0\n      vertex 0 1 0\n"
    "    endloop\n  endfacet\n";

Loaded load_stl_frames(const TempFolder& folder, const std::vector<std::vector<Facet>>& frames,
                       ReadOptions options = {}) {
  for (std::size_t i = 0; i < frames.size(); ++i)
    folder.write("in/" + std::to_string(i) + ".stl", binary_stl(frames[i]));
  options.changing_faces = true;
  return load(folder / "in", options);
}

}  // namespace

TEST_CASE("binary STL is welded, and comes back with its title and attribute bytes") {
  const std::string bytes =
      binary_stl({lower, upper}, std::string("solid 100% COLOR=\n\0\xFF\x80", 21), 0x8421);
  const Loaded loaded = load_text(bytes, "a.STL");
  CHECK(loaded.warnings.empty());
  CHECK(loaded.info.format == FileFormat::stl_binary);
  CHECK(loaded.info.mesh.corners == Indices{0, 1, 2, 0, 2, 3});
  CHECK(loaded.frames.at(0).positions == Doubles{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0});
  CHECK(saved_text(loaded, "a.stl") == bytes);
}

TEST_CASE("ASCII STL keeps its solids") {
  const std::string text =
      "solid left part\n" + text_facet + "endsolid left part\nsolid\n" + text_facet + "endsolid\n";
  const Loaded loaded = load_text(text, "a.stl");
  CHECK(loaded.info.mesh.vertex_count == 3);
  CHECK(saved_text(loaded, "a.stl") == text);
  CHECK_THAT(saved_text(loaded), mentions("o left part\n"));
  const Loaded loose = load_text(
      "SOLID\r\nFACET OUTER LOOP VERTEX 0 0 -0 VERTEX 1e0 0 0\r\n\r\nVERTEX 0 0 0 ENDLOOP ENDFACET", "a.stl");
  CHECK(loose.info.mesh.corners == Indices{0, 1, 0});
  CHECK_THAT(loose.warnings, mentions("endsolid is missing"));
}

TEST_CASE("faults in STL are named") {
  const std::string whole = binary_stl({lower, upper}, "solid");
  const std::vector<std::pair<std::string, std::string>> faults = {
      {whole.substr(0, whole.size() - 1), "a.stl: it declares 2 triangles, but ends after 1"},
      {whole.substr(0, 82), "within its header"},
      {binary_stl({lower, {NAN}}), "triangle 2 has a coordinate that is not a finite number"},
      {binary_stl({}), "no triangles"},
      {"", "no triangles"},
      {"v 0 0 0\n", "a.stl:1: 'v' stands where solid should"},
      {"solid\n" + text_facet.substr(0, 55), "a.stl:4: the file ends where vertex should"},
      {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 nan\n", "a.stl:4"}};
  for (const auto& [bytes, cause] : faults) CHECK_THROWS_WITH(load_text(bytes, "a.stl"), mentions(cause));
  CHECK_THAT(load_text(whole + "x", "a.stl").warnings, mentions("what follows the last triangle"));
  CHECK_THAT(load_text(binary_stl({lower}, "", 0, -1), "a.stl").warnings, mentions("100 % of them differ"));
  CHECK(load_text(binary_stl({lower}, "", 0, 0), "a.stl").warnings.empty());
}

TEST_CASE("vertices that touch in some frames of STL stay two, in one run") {
  const auto lips = [](float gap) { return std::vector<Facet>{lower, {0, 0, 0, 1, 1, gap, 0, 1, 0}}; };
  const TempFolder folder;
  const Loaded loaded = load_stl_frames(folder, {lips(0), lips(0), lips(0), lips(0.125), lips(0), {{}, {}}});
  CHECK(loaded.info.mesh.corners == Indices{0, 1, 2, 0, 3, 4});
  for (const Frame& frame : loaded.frames) CHECK_FALSE(frame.mesh);
  CHECK(loaded.frames.at(3).positions.at(11) == 0.125);
  CHECK(load(folder / "in", range(4)).info.mesh == loaded.info.mesh);
}

TEST_CASE("STL frames with other triangles are other runs") {
  const Facet far{5, 5, 0, 6, 5, 0, 6, 6, 0};
  const TempFolder folder;
  const Loaded loaded =
      load_stl_frames(folder, {{}, {lower, upper, far}, {far, lower, upper}, {lower}, {lower}});
  CHECK(loaded.frames.at(1).mesh->vertex_count == 7);
  CHECK(loaded.frames.at(2).mesh->corners == Indices{0, 1, 2, 3, 4, 5, 3, 5, 6});
  CHECK(loaded.frames.at(3).mesh == loaded.frames.at(4).mesh);
  CHECK(save(loaded, folder / "out").empty());
  for (const std::string name : {"0.stl", "1.stl", "2.stl", "4.stl"})
    CHECK(folder.read("out/" + name) == folder.read("in/" + name));
}

TEST_CASE("polygons become STL triangles, and what is lost is named") {
  const TempFolder folder;
  WriteOptions options;
  options.format = FrameFormat::stl;
  const std::string warnings =
      save(load_text(four_vertices + "v 7 7 7\nvt 0 0\nf 1/1 2/1 3/1 4/1\nl 1 5\n"), folder / "out", options);
  CHECK(folder.read("out/a.stl") == binary_stl({lower, upper}));
  CHECK_THAT(warnings, mentions("polygons") && mentions("UVs") && mentions("lines") && mentions("no face"));
}

TEST_CASE("an STL file beside OBJ frames is no frame") {
  const TempFolder folder;
  folder.write("in/1.obj", triangle);
  folder.write("in/obstacle.stl", binary_stl({lower}));
  CHECK(load(folder / "in").names() == Names{"1.obj"});
  CHECK_THAT(load(folder / "in/*").warnings, mentions("skipped") && mentions("obstacle.stl"));
}
