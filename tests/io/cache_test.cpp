#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/sequences.hpp"
#include "platform/file.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

std::string pc2_header(int vertices, int frames, float start = 10, float step = 0.5) {
  return std::string("POINTCACHE2\0", 12) + packed({1, vertices}) + packed({start, step}) + packed({frames});
}

/// Frame f of one vertex is at (f, 0.1, -3).
std::string positions(int begin, int end, bool big = false) {
  std::string bytes;
  for (int frame = begin; frame < end; ++frame)
    bytes += packed({static_cast<float>(frame), 0.1F, -3.0F}, big);
  return bytes;
}

const std::string pc2 = pc2_header(1, 3) + positions(0, 3);

std::string mdd(std::initializer_list<float> times, int first = 0) {
  const auto count = static_cast<int>(times.size());
  return packed({count, 1}, true) + packed(times, true) + positions(first, first + count, true);
}

/// Puts a pipe in the place of standard input or output. The test holds the other end.
class Piped {
 public:
  explicit Piped(int standard) : standard_(standard), saved_(dup(standard), "save", "a stream") {
    std::fflush(stdout);
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0) throw_system_error("create", "a pipe");
    const File replacement(ends[standard], "use", "a pipe");
    other = File(ends[1 - standard], "use", "a pipe");
    dup2(replacement.descriptor(), standard);
  }
  ~Piped() { dup2(saved_.descriptor(), standard_); }

  File other;

 private:
  int standard_;
  File saved_;
};

/// What a pipe holds now.
std::string drain(int descriptor) {
  std::string bytes(4096, '\0');
  bytes.resize(std::max<ssize_t>(0, read(descriptor, bytes.data(), bytes.size())));
  return bytes;
}

Loaded load_piped(const std::string& bytes, const ReadOptions& options = {}) {
  Piped input(STDIN_FILENO);
  input.other.write(bytes);
  input.other = {};
  return load("-", options);
}

}  // namespace

TEST_CASE("PC2 and MDD come back byte for byte") {
  const Loaded loaded = load_text(pc2, "a.PC2");
  CHECK(loaded.info.position_type == NumberType::float32);
  CHECK(loaded.frames.at(2).positions == Doubles{2, 0.1F, -3});
  CHECK(saved_text(loaded, "a.pc2") == pc2);

  const Loaded timed = load_text(mdd({0, 0.25F, 1}), "a.mdd");
  CHECK(timed.frames.at(1).time == 0.25F);
  CHECK(timed.frames.at(2).positions == Doubles{2, 0.1F, -3});
  CHECK(saved_text(timed, "a.mdd") == mdd({0, 0.25F, 1}));
}

TEST_CASE("frames larger than a buffer are whole") {
  Loaded loaded;
  loaded.info.mesh.vertex_count = 30001;
  loaded.frames.resize(2);
  for (Frame& frame : loaded.frames) {
    frame.positions.resize(90003);
    std::iota(frame.positions.begin(), frame.positions.end(), &frame - loaded.frames.data());
  }
  for (const char* name : {"a.pc2", "a.mdd"}) {
    const bool same =
        load_text(saved_text(loaded, name), name).frames.at(1).positions == loaded.frames[1].positions;
    CHECK(same);
  }
}

TEST_CASE("timing survives ranges and conversions") {
  const TempFolder folder;
  const Loaded part = load(folder.write("a.pc2", pc2), range(1, 3));
  CHECK(saved_text(part, "a.pc2") == pc2_header(1, 2, 10.5) + positions(1, 3));
  CHECK(saved_text(part, "a.mdd") == mdd({10.5F / 24, 11.0F / 24}, 1));

  const Loaded timed = load(folder.write("a.mdd", mdd({1000.0F / 24, 1002.0F / 24, 1004.0F / 24})), range(1));
  CHECK(saved_text(timed, "a.mdd") == mdd({1002.0F / 24, 1004.0F / 24}, 1));
  CHECK(saved_text(timed, "a.pc2") == pc2_header(1, 2, 1002, 2) + positions(1, 3));
  CHECK(saved_text(load_text(mdd({0.5F}), "a.mdd"), "a.pc2") == pc2_header(1, 1, 12, 1) + positions(0, 1));
  CHECK_THAT(save(load_text(mdd({0, 0.25F, 1}), "a.mdd"), folder / "b.pc2"), mentions("uneven times"));
}

TEST_CASE("a cache takes its faces from a mesh, and its frames get numbers") {
  const TempFolder folder;
  const auto cache = folder.write("a.pc2", pc2);
  ReadOptions options = with_mesh(folder.write("base.obj", "v 7 7 7\ng dot\np 1\n"));
  options.frames.begin = 1;
  Loaded loaded = load(cache, options);
  loaded.frames.at(1).decimals = 4;
  save(loaded, folder / "out");
  CHECK(folder.list("out") == Names{"frame_000001.obj", "frame_000002.obj"});
  CHECK(folder.read("out/frame_000002.obj") == "v 2 0.1 -3\ng dot\np 1\n");
  CHECK_THROWS_WITH(load(cache, with_mesh(folder.write("big.obj", triangle))), mentions("big.obj has 3"));
}

TEST_CASE("an undeclared extra frame gets a warning") {
  const Loaded loaded = load_text(mdd({0, 1}) + positions(2, 3, true), "a.mdd");
  CHECK(loaded.frames.size() == 2);
  CHECK_THAT(loaded.warnings, mentions("declares 2 frames of 1 vertices but holds 3"));
  CHECK_THAT(load_text(pc2 + "xy", "a.pc2").warnings, mentions("2 bytes"));
}

TEST_CASE("a faulty cache is refused") {
  const auto refuses = [](const std::string& bytes, const char* name, const char* cause) {
    CHECK_THROWS_WITH(load_text(bytes, name), mentions(cause));
  };
  refuses(triangle + triangle, "a.pc2", "not PC2");
  refuses(pc2_header(1 << 26, 1 << 30), "a.pc2", "cut short");
  refuses(pc2_header(1 << 30, 1), "a.pc2", "outside the limits");
  refuses(pc2_header(-1, 1), "a.pc2", "outside the limits");
  refuses(pc2_header(1, 0), "a.pc2", "no frames");
  refuses(pc2_header(1, 2) + positions(0, 1) + packed({0, 0x7F800000, 0}), "a.pc2",
          "frame 1, vertex 0 is NaN or inf");
  refuses(pc2_header(1, 1) + packed({0.0F, 0.0F, 1e30F}), "a.pc2", "passes the limit");
  refuses(packed({1 << 30, 1 << 26}, true), "a.mdd", "cut short");
  refuses(mdd({0}) + "xy", "a.mdd", "does not match its size");
  for (std::size_t size = 0; size < pc2.size(); ++size) {
    CHECK_THROWS_AS(load_text(pc2.substr(0, size), "a.pc2"), Error);
    CHECK_THROWS_AS(load_piped(pc2.substr(0, size)), Error);
  }
  const std::string timed = mdd({0, 1});
  for (std::size_t size = 0; size < timed.size(); ++size)
    CHECK_THROWS_AS(load_text(timed.substr(0, size), "a.mdd"), Error);
}

TEST_CASE("rounding to floats is named where it shows") {
  const TempFolder folder;
  Loaded far = load_text("v 1000000.03 0 0\n");
  CHECK_THAT(save(far, folder / "a.pc2"), mentions("by as much as 0.03"));
  far.frames.at(0).decimals = 2;
  CHECK_THAT(save(far, folder / "b.mdd"), mentions("32-bit floats"));
  far.frames.at(0).decimals = 1;
  CHECK(save(far, folder / "c.pc2").empty());
}

TEST_CASE("a live stream is read frame by frame, to its end") {
  {
    Piped input(STDIN_FILENO);
    input.other.write(pc2_header(1, 0) + positions(0, 2));
    const auto source = open_sequence({"-"});
    CHECK_FALSE(source->info().frame_count);
    Frame frame;
    REQUIRE(source->read(frame));
    CHECK(drain(STDIN_FILENO) == positions(1, 2));
  }
  CHECK(load_piped(pc2_header(1, -1) + positions(0, 3)).frames.size() == 3);
  const Loaded part = load_piped(pc2_header(1, 0) + positions(0, 3), range(1, 2));
  REQUIRE(part.frames.size() == 1);
  CHECK(part.frames[0].positions[0] == 1);
  CHECK_THROWS_WITH(load_piped(pc2_header(1, 0) + positions(0, 1) + "xy"), mentions("ends within frame 1"));
  CHECK_THROWS_WITH(load_piped(pc2_header(1 << 26, 0) + "xy"), mentions("ends within frame 0"));
  CHECK(load_text(pc2_header(1, 0) + positions(0, 3), "saved.pc2").info.frame_count == 3U);
}

TEST_CASE("a live stream is written frame by frame") {
  Loaded loaded = load_text(pc2, "a.pc2");
  loaded.info.frame_count.reset();
  Names received;
  {
    const Piped output(STDOUT_FILENO);
    const auto sink = create_sequence("-", loaded.info);
    for (const Frame& frame : loaded.frames) {
      sink->write(frame);
      received.push_back(drain(output.other.descriptor()));
    }
    sink->commit();
  }
  CHECK(received == Names{pc2_header(1, 0) + positions(0, 1), positions(1, 2), positions(2, 3)});
  // A file gets the count that a pipe cannot.
  CHECK(saved_text(loaded, "a.pc2") == pc2);
  CHECK(saved_text(loaded, "a.mdd") == mdd({10.0F / 24, 10.5F / 24, 11.0F / 24}));
}

TEST_CASE("a named pipe is written to, not replaced") {
  const TempFolder folder;
  const auto path = folder / "pipe.mdd";
  REQUIRE(mkfifo(path.c_str(), 0600) == 0);
  const File reader(open(path.c_str(), O_RDONLY | O_NONBLOCK), "read", "a pipe");
  save(load_text(mdd({0, 1}), "a.mdd"), path);
  CHECK(drain(reader.descriptor()) == mdd({0, 1}));
  CHECK(is_fifo(path));
}
