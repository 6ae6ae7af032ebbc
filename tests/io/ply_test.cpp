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

TEST_CASE("a PLY keeps its comments, its face properties and the order of its properties") {
  const std::string file =
      "ply\nformat ascii 1.0\ncomment from C:\\scans\\\nobj_info  scale # 2\ncomment\ncomment TextureFile "
      "a.png\n"
      "element vertex 3\nproperty uchar blue\nproperty float y\nproperty int id\nproperty float nz\nproperty "
      "float x\n"
      "property uchar red\nproperty uchar green\nproperty float z\nproperty float nx\nproperty float ny\n"
      "element face 2\nproperty short part\nproperty list uchar float texcoord\n" +
      colours +
      "property list uchar int vertex_indices\nproperty double area\n"
      "element edge 1\nproperty int vertex1\nproperty int vertex2\n" +
      end +
      "3 0 7 1 0 1 2 0 0 0\n6 0 8 1 1 4 5 0 0 0\n9 1 9 1 0 7 8 0 0 0\n"
      "-4 6 0 0 1 0 0 1 10 20 30 3 0 1 2 0.5\n5 0 40 50 60 3 1 2 0 nan\n0 1\n";
  const Loaded loaded = load_ply(file);
  CHECK(loaded.warnings.empty());
  CHECK(loaded.frames.at(0).positions == Doubles{0, 0, 0, 1, 0, 0, 0, 1, 0});
  CHECK(loaded.frames.at(0).comments == Names{"comment from C:\\scans\\", "obj_info  scale # 2", "comment"});
  CHECK(loaded.info.mesh.element_channels.at(1) ==
        Channel{
            ChannelKind::colour, NumberType::uint8, "red green blue", 3, {10, 20, 30, 40, 50, 60, 0, 0, 0}});
  CHECK(saved_text(loaded, "a.ply") == file);

  const TempFolder folder;
  CHECK_THAT(save(loaded, folder / "a.obj"), mentions("the face property 'red green blue'"));
  CHECK_THAT(folder.read("a.obj"), mentions("# from C:\\scans/\n# obj_info  scale # 2\n"));
  CHECK_THAT(save(loaded, folder / "a.glb"), mentions("the face property part") && mentions("comments"));
  CHECK(load_ply(binary_triangle(false)).info.mesh.property_order.empty());
}

TEST_CASE("no comment can end a PLY header or add to it") {
  Loaded loaded =
      load_ply("ply\nformat ascii 1.0\nMade by a scanner\n" + ascii_triangle.substr(21) + "3 0 1 2\n");
  CHECK(loaded.frames.at(0).comments == Names{"comment Made by a scanner"});
  loaded.frames.at(0).comments = {"end_header", "comment \fend_header", "element vertex 9"};
  CHECK(load_ply(saved_text(loaded, "a.ply")).frames.at(0).comments ==
        Names{"comment end_header", "comment  end_header", "comment element vertex 9"});
}

TEST_CASE("comments and face properties may change from frame to frame") {
  const TempFolder folder;
  const auto frame = [](const std::string& time, const std::string& heat, const std::string& face = "0 1 2") {
    return vertex_header("ascii", 3).insert(21, "comment time " + time + '\n') + one_face +
           "property float heat\n" + end + points + "3 " + face + ' ' + heat + '\n';
  };
  const Names frames{frame("0", "1.5"), frame("0.1", "1.5"), frame("0.2", "-7")};
  for (std::size_t i = 0; i < frames.size(); ++i) folder.write("in/" + std::to_string(i) + ".ply", frames[i]);
  const Loaded loaded = load(folder / "in");
  CHECK(loaded.warnings.empty());
  CHECK(loaded.frames.at(1).element_channels.empty());
  CHECK(loaded.frames.at(2).element_channels == std::vector<Doubles>{{-7}});
  save(loaded, folder / "out");
  for (std::size_t i = 0; i < frames.size(); ++i)
    CHECK(folder.read("out/" + std::to_string(i) + ".ply") == frames[i]);

  folder.write("in/3.ply", ascii_triangle + "3 0 1 2\n");
  CHECK_THAT(load(folder / "in").warnings, mentions("3.ply: its face values of 'heat' are missing"));
  folder.write("in/3.ply", frame("0.3", "2", "0 2 1"));
  CHECK_THAT(load(folder / "in", with_mesh(folder / "in/0.ply")).warnings,
             mentions("3.ply: its face values of 'heat' are not kept"));
}

TEST_CASE("NaN and infinity in a property are kept bit for bit") {
  // The last but one is a signalling NaN, as an opaque colour packed into a float can be.
  for (const std::uint32_t bits : {0x7FC00000U, 0x7F800000U, 0xFF800000U, 0xFF9A3C11U, 0x7F7FFFFFU}) {
    const TempFolder folder;
    const std::string file = vertex_header("binary_little_endian", 1) + "property float rgb\n" + end +
                             packed({1.0F, 2.0F, 3.0F}) + packed({bits});
    folder.write("1.ply", file);
    folder.write("2.ply", file);
    const Loaded loaded = load(folder.path());
    CHECK(loaded.frames.at(1).channels.empty());
    save(loaded, folder / "out");
    CHECK(folder.read("out/2.ply") == file);
  }
  const std::string text = vertex_header("ascii", 1) + normals + end + "1 2 3 nan -inf 1e+38\n";
  CHECK(saved_text(load_ply(text), "a.ply") == text);
  CHECK_THROWS_WITH(load_ply(vertex_header("ascii", 1) + end + "0 nan 0\n"), mentions("the property 'y'"));
}

TEST_CASE("colours from OBJ become bytes in PLY, and a PLY's own keep their type") {
  const TempFolder folder;
  CHECK(save(load_text("v 1 2 3 1 0.2 0.4\n"), folder / "a.ply").empty());
  CHECK_THAT(folder.read("a.ply"), mentions(colours + end + "1 2 3 255 51 102\n"));
  CHECK_THAT(saved_text(load_text("v 1 2 3 255 1 0\n"), "a.ply"), mentions("\n1 2 3 255 1 0\n"));
  CHECK_THAT(save(load_text("v 1 2 3 0.3 -1 1.5 nan\n"), folder / "b.ply"), mentions("rounded"));
  CHECK_THAT(folder.read("b.ply"), mentions("uchar alpha\n" + end + "1 2 3 77 0 255 0\n"));
  const std::string own = vertex_header("ascii", 1) +
                          "property float red\nproperty float green\nproperty float blue\n" + end +
                          "1 2 3 0.3 0.5 1\n";
  CHECK(saved_text(load_ply(own), "a.ply") == own);
}

TEST_CASE("linear colours from glTF become sRGB in OBJ and PLY") {
  Loaded loaded = load_text("v 1 2 3\n");
  loaded.info.format = FileFormat::gltf;
  loaded.info.mesh.channels = {{ChannelKind::colour, NumberType::float32, "", 4, {0.5, 0.001F, 1, 0.2F}}};
  CHECK(saved_text(loaded) == "v 1 2 3 0.735357 0.01292 1\n");
  CHECK_THAT(saved_text(loaded, "a.ply"), mentions("\n1 2 3 188 3 255 51\n"));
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
                                 "property list uchar uchar flags\nelement camera 1\nproperty float fov\n" +
                                 end + "1 2 3 2 7 7\n4 5 6 0\n3 0 1 1 1 9\n45\nmore\n");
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
      {vertex_header("ascii", 1) + "property\xC2\xA0int id\n" + end, "such as a no-break space"},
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
