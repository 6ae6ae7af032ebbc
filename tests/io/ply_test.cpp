#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

std::string vertex_header(const std::string& format, int count, const std::string& type = "float") {
  return "ply\nformat " + format + " 1.0\nelement vertex " + std::to_string(count) + "\nproperty " + type +
         " x\nproperty " + type + " y\nproperty " + type + " z\n";
}

const std::string colours = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
const std::string normals = "property float nx\nproperty float ny\nproperty float nz\n";
const std::string one_face = "element face 1\nproperty list uchar int vertex_indices\n";
const std::string end = "end_header\n";
const std::string points = "0 0 0\n1 0 0\n0 1 0\n";
const std::string ascii_triangle = vertex_header("ascii", 3) + one_face + end + points;

std::string binary_triangle(bool big) {
  std::string bytes = vertex_header(big ? "binary_big_endian" : "binary_little_endian", 3) + colours +
                      "property short id\n" + one_face + end;
  for (const float x : {0.1F, 1.0F, -2.5F}) {
    bytes += packed({x, 2.0F, 3.0F}, big) + "\xFF\x80\x01" + packed<std::int16_t>({-300}, big);
  }
  return bytes + '\3' + packed({2, 0, 1}, big);
}

Loaded load_ply(std::string_view bytes) { return load_text(bytes, "a.ply"); }

}  // namespace

TEST_CASE("binary PLY is read in both byte orders") {
  for (const bool big : {false, true}) {
    const Loaded loaded = load_ply(binary_triangle(big));
    CHECK(loaded.info.format == FileFormat::ply_binary);
    CHECK(loaded.info.position_type == NumberType::float32);
    CHECK(loaded.frames.at(0).positions == Doubles{0.1F, 2, 3, 1, 2, 3, -2.5, 2, 3});
    CHECK(loaded.info.mesh.corners == Indices{2, 0, 1});
    CHECK(loaded.info.mesh.channels ==
          std::vector<Channel>{{ChannelKind::colour,
                                NumberType::uint8,
                                "red green blue",
                                3,
                                {255, 128, 1, 255, 128, 1, 255, 128, 1}},
                               {ChannelKind::other, NumberType::int16, "id", 1, {-300, -300, -300}}});
    CHECK(saved_text(loaded, "a.ply") == binary_triangle(false));
  }
}

TEST_CASE("binary data may start with a newline byte") {
  const std::string properties = "property uchar x\rproperty uchar y\rproperty uchar z\r";
  const Loaded loaded = load_ply("ply\rformat binary_little_endian 1.0\relement vertex 1\r" + properties +
                                 "end_header\r\n\r\1");
  CHECK(loaded.frames.at(0).positions == Doubles{10, 13, 1});
}

TEST_CASE("ASCII PLY is read however it was saved") {
  const Loaded loaded = load_ply(
      "\xEF\xBB\xBFply\r\nformat  ascii\t1.0\r\ncomment end_header\r\nobj_info x\r\n element face 1\r\n"
      "property list uint8 uint32 vertex_index\r\nelement vertex 3\r\nproperty float32 z\r\n"
      "property float32 y\r\nproperty float32 x\r\nend_header\r\n3 0 1 2\r\n.1\t+2 3E0 \r\n\r\n4 5 6\r\n7 8 "
      "9");
  CHECK(loaded.info.position_type == NumberType::text);
  CHECK(loaded.frames.at(0).positions == Doubles{3, 2, 0.1, 6, 5, 4, 9, 8, 7});
  CHECK(loaded.info.mesh.corners == Indices{0, 1, 2});
}

TEST_CASE("PLY in the writer's layout comes back byte for byte") {
  const Names files = {
      ascii_triangle + "3 0 1 2\n",
      vertex_header("ascii", 1, "double") + "property float s\nproperty float t\nproperty float quality\n" +
          end + "1000000.123456789 0.1 3 0.25 0.7 0.333\n",
      vertex_header("ascii", 1, "int") + end + "100000 -2 3\n",
      vertex_header("ascii", 1) + normals + end + "1 2 3 0.6 0 0.8\n",
      vertex_header("ascii", 3) + normals + one_face + end +
          "0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 1\n3 0 1 2\n",
      vertex_header("ascii", 3).insert(21, "comment TextureFile my skin.png\n") + one_face +
          "property list uchar float texcoord\nelement edge 1\nproperty int vertex1\nproperty int vertex2\n" +
          end + points + "3 0 1 2 6 0 0.1 0.2 0.3 0.4 1\n2 0\n",
      vertex_header("binary_little_endian", 1, "double") + end + packed({0.1, 1e6 + 1e-6, 3.0})};
  for (const std::string& file : files) {
    const Loaded loaded = load_ply(file);
    CHECK(saved_text(loaded, "a.ply") == file);
    CHECK(loaded.warnings.empty());
  }
}

TEST_CASE("decoded positions are not rounded back to integers") {
  Loaded loaded =
      load_ply(vertex_header("binary_little_endian", 1, "short") + end + packed<std::int16_t>({1, 2, 3}));
  loaded.frames.at(0).positions = {1.25, 2, 2.75};
  CHECK(load_ply(saved_text(loaded, "a.ply")).frames.at(0).positions == Doubles{1.25, 2, 2.75});
}

TEST_CASE("triangle strips become triangles of one winding") {
  const Loaded loaded =
      load_ply(vertex_header("ascii", 4) + "element tristrips 1\nproperty list int int vertex_indices\n" +
               end + points + "1 1 0\n8 0 1 2 3 -1 3 2 1\n");
  CHECK(loaded.info.mesh.corners == Indices{0, 1, 2, 2, 1, 3, 3, 2, 1});
}

TEST_CASE("what a PLY loses is named") {
  const Loaded loaded = load_ply(vertex_header("ascii", 2) + "property list uchar int bones\n" + one_face +
                                 "property uchar flags\nelement camera 1\nproperty float fov\n" + end +
                                 "1 2 3 2 7 7\n4 5 6 0\n3 0 1 1 9\n45\nmore\n");
  CHECK(loaded.frames.at(0).positions == Doubles{1, 2, 3, 4, 5, 6});
  for (const char* lost : {"'bones'", "'flags'", "'camera'", "follows"})
    CHECK_THAT(loaded.warnings, mentions(lost));
}

TEST_CASE("a faulty PLY is refused by place and cause") {
  const std::string binary = binary_triangle(false);
  const std::vector<std::pair<std::string, std::string>> faults = {
      {ascii_triangle + "3 0 1 3\n", "a.ply:13: vertex index 3 is out of range"},
      {ascii_triangle + "3 0 1 -1\n", "a.ply:13: vertex index -1 is out of range"},
      {ascii_triangle + "3 0 1 1.5\n", "a.ply:13: '1.5' does not fit"},
      {ascii_triangle + "3 0 1 2 7\n", "a.ply:13: '7' is one value more"},
      {ascii_triangle + "3 0 1\n", "a.ply:13: the line ends"},
      {ascii_triangle, "ends after 0 of its 1 'face' rows"},
      {vertex_header("ascii", 1) + end + "0 inf 0\n", "a.ply:8: a value is NaN or infinite"},
      {vertex_header("binary_little_endian", 1) + end + packed({0, 0x7FC00000, 0}),
       "'vertex' 0: a value is NaN"},
      {vertex_header("binary_little_endian", 60000000) + end + "abcdefghijklmn",
       "ends after 1 of its 60000000"},
      {vertex_header("ascii", 2000000000) + end, "over the limit"},
      {vertex_header("ascii", -1) + end, "a.ply:3: '-1' is not a count"},
      {vertex_header("ascii", 1, "half") + end, "a.ply:4: 'half' is not a PLY number type"},
      {vertex_header("utf8", 1) + end, "a.ply:2: 'utf8' is not a PLY format"},
      {vertex_header("ascii", 1), "no end_header"},
      {"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\n" + end + "1\n", "x, y and z"},
      {triangle, "not PLY"}};
  for (const auto& fault : faults) CHECK_THROWS_WITH(load_ply(fault.first), mentions(fault.second));
  for (std::size_t size = 0; size < binary.size(); ++size)
    CHECK_THROWS_AS(load_ply(binary.substr(0, size)), Error);
}

TEST_CASE("a PLY sequence keeps changing colours, and checks its faces") {
  const TempFolder folder;
  const auto frame = [](const std::string& red, const std::string& face) {
    return vertex_header("ascii", 3) + colours + one_face + "property list uchar float texcoord\n" + end +
           "0 0 0 " + red + " 0 0\n1 0 0 0 0 0\n0 1 0 0 0 0\n3 " + face + " 6 0 0 1 0 0 1\n";
  };
  folder.write("in/1.ply", frame("10", "0 1 2"));
  folder.write("in/2.ply", frame("20", "0 1 2"));
  save(load(folder / "in"), folder / "out");
  CHECK(folder.read("out/2.ply") == frame("20", "0 1 2"));
  folder.write("in/3.ply", frame("20", "0 2 1"));
  CHECK_THROWS_WITH(load(folder / "in"), mentions("3.ply has other faces"));
}

TEST_CASE("frames of floats cannot be followed by finer ones") {
  const TempFolder folder;
  folder.write("1.ply", vertex_header("binary_little_endian", 1) + end + packed({1.0F, 2.0F, 3.0F}));
  folder.write("2.ply", vertex_header("ascii", 1) + end + "0.1 2 3\n");
  CHECK_THROWS_WITH(load(folder.path()), mentions("2.ply has finer positions"));
}

TEST_CASE("OBJ and PLY convert, and name what the other cannot hold") {
  const TempFolder folder;
  WriteOptions options;
  options.format = FrameFormat::obj;
  CHECK_THAT(save(load_ply(binary_triangle(false)), folder.path(), options), mentions("'id'"));
  CHECK(folder.read("a.obj") ==
        "v 0.10000000149011612 2 3 1 0.501961 0.003922\nv 1 2 3 1 0.501961 0.003922\n"
        "v -2.5 2 3 1 0.501961 0.003922\nf 3 1 2\n");

  options.format = FrameFormat::ply;
  const Loaded obj = load_text("g part\n" + three_vertices + "vt 0.1 0.2\nf 1/1 2/1 3/1\nl 1 2 3\n", "b.obj");
  const std::string warnings = save(obj, folder.path(), options);
  CHECK_THAT(warnings, mentions("groups"));
  CHECK_THAT(warnings, mentions("split into edges"));
  const Mesh mesh = load(folder / "b.ply").info.mesh;
  CHECK(mesh.corners == Indices{0, 1, 2, 0, 1, 1, 2});
  CHECK(mesh.channels.at(0).values == Doubles{0.1, 0.2, 0.1, 0.2, 0.1, 0.2});
}
