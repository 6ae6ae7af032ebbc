#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

const std::string square = four_vertices + "f 1 2 3 4\n";
const std::string split_square = four_vertices + "f 1 2 3\nf 1 3 4\n";

ReadOptions changing(ReadOptions options = {}) {
  options.changing_faces = true;
  return options;
}

Loaded load_changing(const TempFolder& folder, const Names& contents, const ReadOptions& options = {},
                     const std::string& extension = ".obj") {
  for (std::size_t i = 0; i < contents.size(); ++i)
    folder.write("in/" + std::to_string(i) + extension, contents[i]);
  return load(folder / "in", changing(options));
}

Loaded load_changing(const Names& contents) { return load_changing(TempFolder(), contents); }

/// A dot for each frame with the sequence's mesh, and a new letter for each other run.
std::string runs_of(const Loaded& loaded) {
  std::string runs;
  char letter = 'a' - 1;
  for (std::size_t i = 0; i < loaded.frames.size(); ++i) {
    const auto& mesh = loaded.frames[i].mesh;
    if (mesh && (i == 0 || mesh != loaded.frames[i - 1].mesh)) ++letter;
    runs += mesh ? letter : '.';
  }
  return runs;
}

std::string ply(const std::string& properties, int vertices, int faces, const std::string& rows) {
  return "ply\nformat ascii 1.0\nelement vertex " + std::to_string(vertices) +
         "\nproperty float x\nproperty float y\nproperty float z\n" + properties +
         (faces > 0 ? "element face " + std::to_string(faces) + "\nproperty list uchar int vertex_indices\n"
                    : "") +
         "end_header\n" + rows;
}

}  // namespace

TEST_CASE("frames that share their faces share a mesh, and are written back as they were") {
  const TempFolder folder;
  folder.write("in/red.mtl", "newmtl red\n");
  const std::string dressed = "mtllib red.mtl\no lid\n" + three_vertices +
                              "vt 0 0\nvt 1 1\nvn 0.0000 0.0000 1.0000\nusemtl red\nf 1/1/1 2/2/1 3/2/1\n";
  const Names contents{square, square, dressed, dressed, "", split_square, square, dressed};
  const Loaded loaded = load_changing(folder, contents);
  CHECK(runs_of(loaded) == "..aabc.d");
  CHECK(loaded.frames[3].mesh->corner_fans == Indices{0, 0, 0});
  CHECK(loaded.warnings.empty());
  CHECK(save(loaded, folder / "out").empty());
  CHECK(folder.list("out") == folder.list("in"));
  CHECK(load(folder / "out", changing()).frames == loaded.frames);
  CHECK(folder.read("out/5.obj") == split_square);
}

TEST_CASE("other seams, channels or normals start a run, and other numbers do not") {
  const std::string seams = three_vertices + "vt 0 0\nvt 1 1\n";
  CHECK(runs_of(load_changing({seams + "f 1/1 2/2 3/2\n", seams + "f 1/2 2/1 3/1\n",
                               seams + "f 1/1 2/1 3/2\n", triangle, triangle})) == "..abb");
  CHECK(runs_of(load_changing({"v 0 0 0\n", "v 0 0 0 1 0 0\n", "v 0 0 0 0 1 0\n", "v 1 1 1\n"})) == ".aa.");
  CHECK(runs_of(load_changing({triangle, three_vertices + "vn 0 0 1\nf 1//1 2//1 3//1\n"})) == ".a");
}

TEST_CASE("runs do not depend on batches or threads") {
  const TempFolder folder;
  Names contents;
  std::string expected;
  const std::string painted = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 1 1 0 1 0 0\nv 0 1 0 1 0 0\nf 1 2 3 4\n";
  for (const auto& [content, letter, frames] :
       std::vector<std::tuple<std::string, char, int>>{{square, '.', 3},
                                                       {triangle, 'a', 130},
                                                       {painted, 'b', 1},
                                                       {triangle, 'c', 2},
                                                       {painted, 'd', 130},
                                                       {square, '.', 2}}) {
    contents.insert(contents.end(), frames, content);
    expected.append(frames, letter);
  }
  ReadOptions options;
  options.threads = GENERATE(1, 3);
  const Loaded loaded = load_changing(folder, contents, options);
  CHECK(runs_of(loaded) == expected);
  CHECK(loaded.frames[134].mesh->corners == Indices{0, 1, 2});
  CHECK(loaded.frames[133].mesh->corners == Indices{0, 1, 2, 3});
  options.positions_only = true;
  CHECK(runs_of(load(folder / "in", changing(options))) == expected);
}

TEST_CASE("a sequence may start empty") {
  const TempFolder folder;
  const std::string normals = "property float nx\nproperty float ny\nproperty float nz\n";
  const std::string lid = ply(normals, 3, 1, "0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 1\n3 0 1 2\n");
  const Names contents{ply("", 0, 0, ""), lid, ply(normals, 1, 0, "0 0 0 1 0 0\n"), ply("", 0, 0, "")};
  const Loaded loaded = load_changing(folder, contents, {}, ".ply");
  CHECK(runs_of(loaded) == ".ab.");
  CHECK(loaded.info.mesh.vertex_count == 0);
  save(loaded, folder / "out");
  for (std::size_t i = 0; i < contents.size(); ++i)
    CHECK(folder.read("out/" + std::to_string(i) + ".ply") == contents[i]);
  CHECK_THROWS_WITH(load(folder / "in"), mentions("0.ply: it has no vertices"));
  CHECK_THROWS_WITH(load(folder / "in/0.ply", changing()), mentions("no vertices"));
}

TEST_CASE("a frame that has faces but no vertices is refused by name") {
  const TempFolder folder;
  const Names contents{"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "# lost\nf 1 3 2\n"};
  CHECK_THROWS_WITH(load_changing(folder, contents),
                    mentions("1.obj:2: vertex index 3 is out of range: the file has 0"));
}

TEST_CASE("a range has the first mesh of the whole sequence only if it starts with those faces") {
  const TempFolder folder;
  const Loaded whole =
      load_changing(folder, {"o a\n" + square, "o b\n" + square, triangle, triangle, square});
  CHECK(load(folder / "in", changing(range(1))).info.mesh == whole.info.mesh);
  const Loaded late = load(folder / "in", changing(range(2)));
  CHECK(late.info.mesh.vertex_count == 3);
  CHECK(runs_of(late) == "..a");
}

TEST_CASE("a chosen mesh still gives every frame its faces") {
  const TempFolder folder;
  CHECK(runs_of(load_changing(folder, {square, split_square}, with_mesh(folder / "in/0.obj"))) == "..");
  folder.write("in/2.obj", triangle);
  CHECK_THROWS_WITH(load(folder / "in", changing(with_mesh(folder / "in/0.obj"))),
                    mentions("2.obj has 3 vertices"));
}

TEST_CASE("a stray frame is named") {
  for (const int stray : {0, 2, 4}) {
    Names contents(5, square);
    contents[stray] = triangle;
    const Loaded loaded = load_changing(contents);
    CHECK_THAT(loaded.warnings, mentions(std::to_string(stray) + ".obj is a stray frame: it has 3 vertices"));
    CHECK(loaded.warning_count() == 1);
  }
  CHECK(load_changing({square, square, triangle, triangle}).warnings.empty());
  const std::string flipped = four_vertices + "f 1 2 4\nf 2 3 4\n";
  CHECK_THAT(load_changing({split_square, flipped, split_square, flipped}).warnings,
             mentions("quad diagonals flip") && mentions("--mesh"));
}

TEST_CASE("an output with one set of faces refuses others, and leaves nothing") {
  const TempFolder folder;
  const std::string name = GENERATE("a.pc2", "a.mdd", "a.glb");
  for (const Names& contents : {Names{square, split_square}, Names{"", square}}) {
    CHECK_THROWS_WITH(save(load_changing(contents), folder / name),
                      mentions("cannot hold changing faces") && mentions("frame 1") && mentions("a folder"));
    CHECK(std::filesystem::is_empty(folder.path()));
  }
  CHECK_THAT(save(load_changing({triangle, three_vertices + "vt 0 0\nf 1/1 2/1 3/1\n"}), folder / name),
             mentions("UVs or colours"));
}
