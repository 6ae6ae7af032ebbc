#include <sys/stat.h>

#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;
namespace fs = std::filesystem;

namespace {

/// Names the files in reverse, and expects them back in the given order. Returns the warnings.
std::string sorts(const Names& names) {
  const TempFolder folder;
  std::vector<fs::path> files;
  for (const std::string& name : names) files.insert(files.begin(), folder.write(name, triangle));
  const Loaded loaded = load_all(files);
  CHECK(loaded.names() == names);
  return loaded.warnings;
}

Loaded load_frames(const TempFolder& folder, const Names& contents, const ReadOptions& options = {}) {
  for (std::size_t i = 0; i < contents.size(); ++i)
    folder.write("in/" + std::to_string(i + 1) + ".obj", contents[i]);
  return load(folder / "in", options);
}

Loaded load_frames(const Names& contents) { return load_frames(TempFolder(), contents); }

const std::string one_diagonal = four_vertices + "f 1 2 3\nf 1 3 4\n";

}  // namespace

TEST_CASE("frames sort by their numbers") {
  CHECK(sorts({"9.obj", "10.obj", "11.OBJ"}).empty());
  CHECK(sorts({"f_099.obj", "f_100.obj", "f_101.obj"}).empty());
  CHECK(sorts({"-2.obj", "-1.obj", "0.obj", "1.obj"}).empty());
  CHECK(sorts({"run_-010.obj", "run_-009.obj"}).empty());
  CHECK(sorts({"run-2.obj", "run-1.obj", "run0.obj"}).empty());
  CHECK(sorts({"run-9.obj", "run-10.obj"}).empty());
  CHECK(sorts({"shot2_v10_9.obj", "shot2_v10_10.obj"}).empty());
  CHECK(sorts({"shot2.9.obj", "shot2.10.obj"}).empty());
  CHECK(sorts({"9_lod0.obj", "10_lod0.obj"}).empty());
  CHECK(sorts({"sim.1.obj", "sim.1.25.obj", "sim.1.5.obj", "sim.1.75.obj", "sim.2.obj"}).empty());
}

TEST_CASE("times in names sort by their value") {
  for (const Names& names : std::vector<Names>{{"s_0.obj", "s_4e-05.obj", "s_8e-05.obj", "s_0.00012.obj"},
                                               {"s_8.0E-01.obj", "s_9.0E-01.obj", "s_1.0E+00.obj"},
                                               {"s_-1.obj", "s_-0.5.obj", "s_0.obj", "s_0.5.obj"},
                                               {"s-0.2.obj", "s-0.1.obj", "s+0.0.obj", "s+0.1.obj"},
                                               {"s_-0.75.obj", "s_-0.5.obj", "s_-0.25.obj"},
                                               {"0.08s.obj", "0.1s.obj", "0.12s.obj"},
                                               {"500ms.obj", "1s.obj", "1.5s.obj"},
                                               {"t0.25_cloth.obj", "t0.5_cloth.obj", "t0.75_cloth.obj"},
                                               {"t7.05.obj", "t7.1.obj", "t7.15.obj"},
                                               {"t0.000.obj", "t0.040.obj", "t0.080.obj"},
                                               {"sim2.1.obj", "sim2.1.5.obj", "sim2.2.obj"}}) {
    CAPTURE(names);
    CHECK(sorts(names).empty());
  }
  CHECK_THAT(sorts({"1e-08.obj", "2e-08.obj", "4e-08.obj"}), mentions("0.00000003 is missing"));
}

TEST_CASE("counters that look like times stay counters") {
  CHECK(sorts({"mesh0.9.obj", "mesh0.10.obj", "mesh0.11.obj"}).empty());
  CHECK(sorts({"v1.2_9.obj", "v1.2_10.obj"}).empty());
  CHECK(sorts({"s1e09.obj", "s1e10.obj"}).empty());
  CHECK_THAT(sorts({"shot2.8.obj", "shot2.9.obj", "shot2.11.obj"}), mentions("10 is missing"));
  CHECK_THAT(sorts({"take1.1.obj", "take1.2.obj", "take1.10.obj", "take2.1.obj"}),
             mentions("differ in more"));
}

TEST_CASE("gaps, repeats and strays are named") {
  CHECK_THAT(sorts({"1.obj", "2.obj", "4.obj"}), mentions("4.obj: 3 is missing"));
  CHECK_THAT(sorts({"f0.obj", "f10.obj", "f50.obj"}), mentions("f50.obj: 20 to 40 are missing"));
  CHECK_THAT(sorts({"1.obj", "3.obj"}), mentions("go up by 2"));
  CHECK_THAT(sorts({"01.obj", "1.obj"}), mentions("same frame number"));
  CHECK_THAT(sorts({"a1_1.obj", "a1_2.obj", "a1_3.obj", "a2_1.obj"}), mentions("a2_1.obj differ in more"));
  CHECK_THAT(sorts({"horse-01.obj", "horse-02.obj", "horse-reference.obj"}),
             mentions("horse-reference.obj does not fit"));
  CHECK_THAT(sorts({"f1.obj", "f2.obj", "base.obj"}), mentions("base.obj does not fit"));
  CHECK_THAT(sorts({"a.obj", "b.obj"}), mentions("b.obj does not fit"));
}

TEST_CASE("folders, globs and lists give the same frames") {
  const TempFolder folder;
  const std::vector<fs::path> all = {folder.write("in [a]/10.obj", triangle),
                                     folder.write("in [a]/9.obj", triangle),
                                     folder.write("in [a]/._9.obj", "junk"), folder.write("in [a]/9.mtl", ""),
                                     folder.write("in [a]/skin.png", "")};
  const Names expected{"9.obj", "10.obj"};
  CHECK(load(folder / "in [a]").names() == expected);
  CHECK(load(folder / "in [a]").warnings.empty());
  CHECK(load(folder / "in*/*.obj").names() == expected);
  CHECK(load_all(all).names() == expected);
  CHECK_THAT(load_all(all).warnings, mentions("skin.png"));

  CHECK_THROWS_WITH(load(folder / "*.obj"), mentions("no file matches"));
  CHECK_THROWS_WITH(load(folder / "gone.obj"), mentions("gone.obj: No such file"));
  CHECK_THROWS_WITH(load(folder.path()), mentions("holds no .obj or .ply"));
  CHECK_THROWS_WITH(load(all.back()), mentions("skin.png is not a .obj"));
  CHECK_THROWS_WITH(load_all({all[0], folder.write("1.ply", "")}), mentions("mix OBJ and PLY"));
  CHECK_THROWS_AS(load_all({all[0], folder.write("a.pc2", "")}), UsageError);
}

TEST_CASE("frames of one name in numbered folders get numbers") {
  const TempFolder folder;
  folder.write("t9/mesh.obj", "v 9 0 0\n");
  folder.write("t10/mesh.obj", "v 10 0 0\n");
  const Loaded loaded = load(folder / "t*/mesh.obj");
  CHECK_THAT(loaded.warnings, mentions("several frames are named mesh.obj"));
  save(loaded, folder / "out");
  CHECK(folder.read("out/frame_000001.obj") == "v 10 0 0\n");
}

TEST_CASE("a long sequence keeps its order with any number of threads") {
  const TempFolder folder;
  Names contents;
  for (int frame = 0; frame < 140; ++frame) contents.push_back("v " + std::to_string(frame) + " 0 0\nvp 1\n");
  for (const unsigned threads : {1, 3}) {
    ReadOptions options;
    options.threads = threads;
    const Loaded loaded = load_frames(folder, contents, options);
    CHECK(loaded.warning_count() == 1);
    const fs::path out = folder / std::to_string(threads);
    save(loaded, out);
    Doubles xs;
    for (const Frame& frame : load(out).frames) xs.push_back(frame.positions[0]);
    Doubles expected(contents.size());
    std::iota(expected.begin(), expected.end(), 0);
    CHECK(xs == expected);
  }
}

TEST_CASE("a range has the mesh of the whole sequence") {
  const TempFolder folder;
  const Loaded part =
      load_frames(folder, {"o a\nv 1 0 0\n", "o b\nv 2 0 0\n", "o c\nv 3 0 0\n"}, range(1, 2));
  CHECK(part.info.mesh == load(folder / "in").info.mesh);
  CHECK(part.info.first_frame == 1);
  CHECK(part.info.frame_count == 1U);
  CHECK(part.frames.at(0).statements == std::vector<Statement>{{StatementKind::object, 0, "b"}});
  CHECK_THAT(load(folder / "in", range(2, 9)).warnings, mentions("has 3 frames"));
  CHECK_THROWS_WITH(load(folder / "in", range(3)), mentions("no frame 3"));
  CHECK_THROWS_AS(load(folder / "in", range(1, 1)), UsageError);
}

TEST_CASE("a frame with other vertices or faces is named with both counts") {
  const auto refuses = [](const std::string& first, const std::string& second, const std::string& cause) {
    CHECK_THROWS_WITH(load_frames({first, second}), mentions(cause));
  };
  refuses(triangle, triangle + "v 1 1 1\n", "2.obj has 4 vertices");
  refuses(triangle, triangle + "v 1 1 1\n", "1.obj has 3");
  refuses(triangle, triangle + "f 3 2 1\n", "2.obj has 2 faces");
  refuses(triangle + "g a\nf 3 2 1\n", triangle, "2.obj has 1 faces");
  refuses(triangle + "g a\nf 3 2 1\n", triangle + "g a\nf 3 1 2\n", "face 2 is the first to differ");
  refuses(triangle, three_vertices + "l 1 2 3\n", "face 1 is the first to differ");
  // The same text, but the indices count back from another place.
  refuses(three_vertices + "f -1 -2 -3\nv 1 1 1\n", four_vertices + "f -1 -2 -3\n", "other faces");
  CHECK(load_frames({triangle, three_vertices + "vn 0 0 1\nf -3//1  2//1 3//1\n"}).frames.size() == 2);
}

TEST_CASE("flipping diagonals are named, and a chosen mesh settles them") {
  const TempFolder folder;
  CHECK_THROWS_WITH(load_frames(folder, {one_diagonal, four_vertices + "f 1 2 4\nf 2 3 4\n"}),
                    mentions("quad diagonals flip, in 1 place"));
  CHECK_THROWS_WITH(load(folder / "in"), mentions("--mesh"));
  const Loaded chosen =
      load(folder / "in", with_mesh(folder.write("quad.obj", "g top\n" + four_vertices + "f 1 2 3 4\n")));
  CHECK(chosen.names() == Names{"1.obj", "2.obj"});
  save(chosen, folder / "out");
  CHECK(folder.read("out/2.obj") == four_vertices + "g top\nf 1 2 3 4\n");

  ReadOptions measuring;
  measuring.positions_only = true;
  const Loaded measured = load(folder / "in", measuring);
  CHECK(measured.frames.size() == 2);
  CHECK(measured.info.mesh.corners == Indices{0, 1, 2, 0, 2, 3});
}

TEST_CASE("a chosen mesh warns of frames whose own faces it replaces") {
  const TempFolder folder;
  const std::string six = four_vertices + "v 2 0 0\nv 2 1 0\n";
  const std::string strip = six + "f 1 2 3 4\nf 2 5 6 3\n";
  const auto warnings = [&](const std::string& second) {
    return load_frames(folder, {strip, second}, with_mesh(folder / "in/1.obj")).warnings;
  };
  CHECK(warnings(six + "f 6 3 2 5\nf 4 1 2 3\n").empty());
  CHECK(warnings(six).empty());
  CHECK_THAT(warnings(six + "f 1 2 3\nf 1 3 4\nf 2 5 6 3\n"),
             mentions("2.obj: its faces are not those of") && !mentions("scrambled"));
  CHECK_THAT(warnings(six + "f 1 3 5 4\nf 3 2 6 5\n"), mentions("2.obj: its faces are not those of"));
  CHECK_THAT(warnings(six + "f 1 3 5 4\nf 3 1 6 5\n"), mentions("scrambled"));
  // Without a chosen mesh, the refusal does not advise one.
  CHECK_THROWS_WITH(load(folder / "in"), mentions("numbered differently") && !mentions("--mesh"));
}

TEST_CASE("UVs and colours may change from frame to frame") {
  const std::string first = three_vertices + "vt 0 0\nvt 1 1\nf 1/1 2/2 3/2\n";
  const Loaded loaded = load_frames({first, three_vertices + "vt 0.5 0\nvt 1 1\nf 1/1 2/2 3/2\n",
                                     three_vertices + "vt 1 1\nvt 0 0\nf 1/2 2/1 3/1\n",
                                     three_vertices + "vt 7 7\nf 1/1 2/1 3/1\n"});
  CHECK(loaded.frames.at(0).channels.empty());
  CHECK(loaded.frames.at(1).channels == std::vector<Doubles>{{0.5, 0, 1, 1}});
  CHECK(loaded.frames.at(2).channels.empty());
  CHECK(loaded.frames.at(3).channels == std::vector<Doubles>{{7, 7, 7, 7}});
  CHECK_THROWS_WITH(load_frames({first, three_vertices + "vt 0 0\nvt 1 1\nf 1/1 2/1 3/2\n"}),
                    mentions("2.obj has other UV seams"));
  CHECK_THAT(load_frames({first, triangle}).warnings, mentions("2.obj: its UVs are missing"));
  CHECK_THAT(load_frames({triangle, first}).warnings, mentions("2.obj: its UVs are not kept"));

  const TempFolder folder;
  const std::string painted = "v 0 0 0 0 1 0\nv 1 1 1 0 0 0.5\n";
  save(load_frames(folder, {"v 0 0 0 1 0 0\nv 1 1 1\n", painted}), folder / "out");
  CHECK(folder.read("out/2.obj") == painted);
}

TEST_CASE("material libraries travel with their frames") {
  const TempFolder folder;
  folder.write("in/my red.MTL", "newmtl red\r\n");
  folder.write("in/mats/b.mtl", "newmtl b");
  folder.write("in/2.mtl", "newmtl two");
  const std::string first = "mtllib my red.MTL mats\\b.mtl\n" + triangle;
  const Loaded loaded = load_frames(folder, {first, "mtllib 2.mtl my\\ red.MTL\n" + triangle, first});
  CHECK(loaded.warnings.empty());
  CHECK_FALSE(loaded.frames.at(2).materials);
  CHECK(save(loaded, folder / "out").empty());
  CHECK(folder.list("out") == folder.list("in"));
  for (const std::string name : {"1.obj", "2.obj", "2.mtl", "my red.MTL", "mats/b.mtl"}) {
    CHECK(folder.read("out/" + name) == folder.read("in/" + name));
  }
}

TEST_CASE("a library from outside the folder moves beside the frames") {
  const TempFolder folder;
  folder.write("shared.mtl", "outside");
  folder.write("in/near.mtl", "beside");
  const Loaded loaded = load_frames(folder, {"mtllib ../shared.mtl C:\\work\\near.mtl\n" + triangle});
  CHECK(loaded.info.mesh.materials ==
        std::vector<MaterialFile>{{"shared.mtl", "outside"}, {"near.mtl", "beside"}});
  CHECK(saved_text(loaded) == "mtllib shared.mtl\nmtllib near.mtl\n" + triangle);
  CHECK_THAT(loaded.warnings, mentions("'../shared.mtl'"));
}

TEST_CASE("mtllib loads nothing but regular .mtl files") {
  const TempFolder folder;
  folder.write("in/notes.txt", "private");
  fs::create_symlink("notes.txt", folder / "in/link.mtl");
  fs::create_directory(folder / "in/folder.mtl");
  REQUIRE(mkfifo((folder / "in/pipe.mtl").c_str(), 0600) == 0);
  for (const std::string name : {"notes.txt", "link.mtl", "folder.mtl", "pipe.mtl", "missing.mtl"}) {
    const Loaded loaded = load_frames(folder, {("mtllib " + name).append("\n").append(triangle)});
    CHECK(loaded.info.mesh.materials.empty());
    CHECK(loaded.info.mesh.statements.at(0).text == name);
    CHECK_THAT(loaded.warnings, mentions(name));
  }
}
