#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;
namespace fs = std::filesystem;

namespace {

/// Frame i has one vertex, at x = i.
Loaded named_frames(const Names& names) {
  Loaded loaded;
  loaded.info.mesh.vertex_count = 1;
  loaded.info.frame_count = names.size();
  for (const std::string& name : names) {
    Frame frame;
    frame.positions = {static_cast<double>(loaded.frames.size()), 0, 0};
    frame.name = name;
    loaded.frames.push_back(frame);
  }
  return loaded;
}

WriteOptions replacing() {
  WriteOptions options;
  options.overwrite = true;
  return options;
}

/// Makes writes past `bytes` fail, as on a full disk.
class SmallDisk {
 public:
  explicit SmallDisk(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~SmallDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

/// Stops a child process with `signal` while it writes a file, a new folder and an existing folder.
void interrupt_output(const TempFolder& folder, int signal) {
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGTERM, [](int) {
      discard_pending_outputs();
      _exit(0);
    });
    Loaded loaded = named_frames({"1.obj"});
    loaded.info.mesh.materials = {{"mats/a.mtl", ""}};
    OutputFile file(folder / "old.dmc", true);
    file.stream() << "new" << std::flush;
    const auto fresh = create_sequence(folder / "new", loaded.info);
    const auto existing = create_sequence(folder / "old", loaded.info, replacing());
    fresh->write(loaded.frames[0]);
    existing->write(loaded.frames[0]);
    std::raise(signal);
    _exit(1);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  REQUIRE((signal == SIGKILL ? WIFSIGNALED(status) : status == 0));
}

}  // namespace

TEST_CASE("a file gets its name only when it is committed") {
  const TempFolder folder;
  const std::string large(200000, 'x');
  OutputFile(folder / "dropped", false).stream() << large;
  OutputFile file(folder / "a", false);
  file.stream() << "head" << large << 1234 << '.';
  CHECK_FALSE(exists(folder / "a"));
  file.commit();
  CHECK(folder.list() == Names{"a"});
  CHECK((folder.read("a") == "head" + large + "1234."));
  CHECK_THROWS_WITH(OutputFile(folder / "gone/a", false), mentions("No such file"));
  CHECK_THROWS_WITH(OutputFile(folder.path(), true), mentions("is a folder"));
}

TEST_CASE("a file is replaced only when that is asked for") {
  const TempFolder folder;
  OutputFile late(folder / "a", false);
  folder.write("a", "old");
  CHECK_THROWS_WITH(late.commit(), mentions("already exists"));
  CHECK_THROWS_WITH(OutputFile(folder / "a", false), mentions("already exists"));
  CHECK(folder.read("a") == "old");

  fs::permissions(folder / "a", fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("a", folder / "link");
  OutputFile file(folder / "link", true);
  file.stream() << "new";
  file.commit();
  CHECK(folder.read("a") == "new");
  CHECK(is_symlink(folder / "link"));
  CHECK(fs::status(folder / "a").permissions() == (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE("devices are written in place") {
  save(named_frames({""}), "/dev/null");
  CHECK(fs::is_character_file("/dev/null"));
}

TEST_CASE("a folder is refused before anything in it changes") {
  const TempFolder folder;
  folder.write("2.obj", "old");
  const Loaded loaded = named_frames({"1.obj", "2.obj"});
  CHECK_THROWS_WITH(save(loaded, folder.path()), mentions("2.obj already exists"));
  CHECK(folder.list() == Names{"2.obj"});
  CHECK(folder.read("2.obj") == "old");
  CHECK_THROWS_WITH(save(loaded, folder / "2.obj/out"), mentions("is not a folder"));
  CHECK_THROWS_AS(save(loaded, folder / "both.obj"), UsageError);

  save(loaded, folder.path(), replacing());
  CHECK(folder.list() == Names{"1.obj", "2.obj"});
  CHECK(folder.read("2.obj") == "v 1 0 0\n");
  save(loaded, folder / "a/b/c/");
  CHECK(folder.list("a/b/c") == Names{"1.obj", "2.obj"});
}

TEST_CASE("jobs that share a material library can write into one folder at once") {
  const TempFolder folder;
  Loaded loaded = named_frames({"1.obj", "2.obj"});
  loaded.info.mesh.materials = {{"a.mtl", "same"}};
  const auto first = create_sequence(folder / "out", loaded.info);
  const auto second = create_sequence(folder / "out", loaded.info);
  first->write(loaded.frames[0]);
  second->write(loaded.frames[1]);
  first->commit();
  second->commit();
  CHECK(folder.list("out") == Names{"1.obj", "2.obj", "a.mtl"});

  Loaded other = named_frames({"3.obj"});
  other.info.mesh.materials = {{"a.mtl", "diff"}};
  CHECK_THROWS_WITH(save(other, folder / "out"), mentions("a.mtl already exists"));
}

TEST_CASE("stored names never write outside the folder") {
  const TempFolder folder;
  folder.write("outside/kept.obj", "kept");
  const std::string outside = (folder / "outside").string();
  for (const std::string& name : Names{"../a.obj", outside + "/a.obj", "sub/a.obj", "..", {"a\0.obj", 6}}) {
    CHECK_THROWS_AS(save(named_frames({name}), folder / "out", replacing()), Error);
  }
  CHECK(folder.list() == Names{"outside"});

  fs::create_directory(folder / "out");
  fs::create_directory_symlink(outside, folder / "out/link");
  fs::create_symlink(outside + "/kept.obj", folder / "out/1.obj");
  Loaded loaded = named_frames({"1.obj"});
  for (const std::string& name : Names{"../a.mtl",
                                       "b/../../a.mtl",
                                       outside + "/a.mtl",
                                       "..\\a.mtl",
                                       "link/a.mtl",
                                       ".profile",
                                       {"a\0.mtl", 6}}) {
    loaded.frames[0].materials = std::vector<MaterialFile>{{name, "text"}};
    CHECK_THROWS_AS(save(loaded, folder / "out", replacing()), Error);
  }
  save(named_frames({"1.obj", ".profile"}), folder / "out", replacing());
  CHECK(folder.list() == Names{"out", "outside"});
  CHECK(folder.list("out") == Names{".profile.obj", "1.obj", "link"});
  CHECK(folder.list("outside") == Names{"kept.obj"});
  CHECK(folder.read("outside/kept.obj") == "kept");
}

TEST_CASE("a statement stays one line") {
  Loaded loaded = named_frames({"a.obj"});
  loaded.info.mesh.statements = {{StatementKind::object, 0, "a\\"}};
  CHECK(saved_text(loaded) == "o a/\nv 0 0 0\n");
  for (const char* text : {"a\nv 9 9 9", "a\rv 9 9 9"}) {
    loaded.frames[0].statements = std::vector<Statement>{{StatementKind::object, 0, text}};
    CHECK_THROWS_WITH(saved_text(loaded), mentions("not one line"));
  }
}

TEST_CASE("files of one name do not replace each other") {
  const TempFolder folder;
  Loaded loaded = named_frames({"a.obj", "a.obj"});
  loaded.info.mesh.statements = {{StatementKind::material_library, 0, "m.mtl"}};
  loaded.info.mesh.materials = {{"m.mtl", "red"}};
  loaded.frames[1].materials = std::vector<MaterialFile>{{"m.mtl", "blue"}};
  CHECK_THAT(save(loaded, folder.path()), mentions("several files are named 'a.obj'"));
  CHECK(folder.read("a.obj") == "mtllib m.mtl\nv 0 0 0\n");
  CHECK(folder.read("a_000001.obj") == "mtllib m_000001.mtl\nv 1 0 0\n");
  CHECK(folder.read("m.mtl") == "red");
  CHECK(folder.read("m_000001.mtl") == "blue");
}

TEST_CASE("a full disk leaves earlier files whole and nothing new") {
  const TempFolder folder;
  const Names earlier{"1.obj", "a.dmc", "a.mdd", "a.pc2"};
  for (const std::string& name : earlier) folder.write(name, "old");
  const auto on_full_disk = [&](const char* output) {
    const SmallDisk disk(4);
    if (!std::string_view(output).ends_with(".dmc"))
      return void(save(named_frames({"1.obj"}), folder / output, replacing()));
    OutputFile file(folder / output, true);
    file.stream() << "too long";
    file.commit();
  };
  for (const char* output : {"a.dmc", "a.pc2", "a.mdd", ".", "new"}) {
    CHECK_THROWS_WITH(on_full_disk(output), mentions("File too large"));
  }
  CHECK(folder.list() == earlier);
  for (const std::string& name : earlier) CHECK(folder.read(name) == "old");
}

TEST_CASE("a signal leaves earlier files whole and nothing that passes for output") {
  const TempFolder folder;
  folder.write("old.dmc", "old");
  folder.write("old/1.obj", triangle);
  interrupt_output(folder, SIGTERM);
  CHECK(folder.list() == Names{"old", "old.dmc"});
  CHECK(folder.list("old") == Names{"1.obj"});

  interrupt_output(folder, SIGKILL);
  CHECK_FALSE(exists(folder / "new"));
  CHECK(folder.read("old.dmc") == "old");
  CHECK(folder.read("old/1.obj") == triangle);
  CHECK_THAT(load(folder / "old").warnings, mentions("unfinished output"));
}
