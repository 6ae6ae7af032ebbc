// Files that are cut, changed or forged.
#include <functional>

#include "container/container.hpp"
#include "format/forgery.hpp"
#include "support/catch.hpp"
#include "support/changing_clips.hpp"
#include "support/damage.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// A file, and the offset from which on its bytes are damaged.
struct Victim {
  std::string file;
  std::size_t from = 0;
};

/// Between them they have every kind of chunk and of section.
Victim small_file() {
  const std::string label = GENERATE("stream", "edited", "signals-seams", "normals-by-corner",
                                     "changing-particles", "alembic-cube", "indexed");
  EncodeSettings settings = at_kg(1, Method::stream);
  settings.block = 2;
  if (label == "stream") return {encode(waving_sheet(3, 4), settings)};
  if (label == "edited") return {encode(edited_sheet(2, "e...x."), at_kg(1))};
  const std::string file = golden(label, 2);
  // An index needs 64 segments before it, and the other files have those.
  std::istringstream input(file);
  return {file, label == "indexed" ? ChunkReader(input).last_field() : 0};
}

/// A pipe: it cannot be sought.
struct Pipe : std::streambuf {
  explicit Pipe(std::string& bytes) { setg(bytes.data(), bytes.data(), bytes.data() + bytes.size()); }
};

/// What decoding, inspecting and verifying from a pipe each say; empty for any that succeeds.
std::array<std::string, 3> complaints(std::string file) {
  Pipe pipe(file);
  std::istream piped(&pipe);
  const std::array<std::function<void()>, 3> readers{[&] { decode_changing(file); }, [&] { info_of(file); },
                                                     [&] { verify(piped); }};
  std::array<std::string, 3> messages;
  for (std::size_t i = 0; i < readers.size(); ++i) {
    try {
      readers[i]();
    } catch (const Error& error) {
      messages[i] = error.what();
    }
  }
  return messages;
}

}  // namespace

TEST_CASE("Every truncated prefix is refused") {
  const auto [file, from] = small_file();
  REQUIRE(complaints(file) == std::array<std::string, 3>{});
  for (std::size_t size = from; size < file.size(); ++size) {
    for (const std::string& message : complaints(file.substr(0, size))) {
      CHECK(message == "damaged file: it is cut off after " + std::to_string(size) + " bytes");
    }
  }
  for (const std::string& message : complaints(file + '\0'))
    CHECK_THAT(message, mentions("bytes follow its end"));
}

TEST_CASE("Every changed byte is refused") {
  const auto [file, from] = small_file();
  for (std::size_t at = from; at < file.size(); ++at) {
    for (const unsigned flipped : {1U << at % 8, 0xFFU}) {
      std::string changed = file;
      changed[at] = static_cast<char>(changed[at] ^ flipped);
      CAPTURE(at, flipped);
      for (const std::string& message : complaints(changed))
        CHECK_THAT(message, mentions(at < 4 ? "not a .dmc file" : "damaged"));
    }
  }
}

TEST_CASE("A seek does without an index that is damaged") {
  const std::string file = golden("indexed", 2);
  const Frame wanted = decode(file).frames.at(50);
  std::istringstream whole(file);
  const std::size_t from = ChunkReader(whole).last_field();
  REQUIRE(file.at(from) == 'I');
  for (std::size_t at = from; at < file.size(); ++at) {
    std::string changed = file;
    changed[at] = static_cast<char>(changed[at] ^ 1U << at % 8);
    std::istringstream input(changed);
    Decoder decoder(input);
    decoder.seek(50);
    Frame frame;
    CAPTURE(at);
    CHECK((decoder.read(frame) && frame == wanted));
  }
}

TEST_CASE("A newer format or an unknown tool is refused by name") {
  std::string file = golden("still");
  const auto with_byte = [&](bool in_head, std::size_t at) {
    return resealed(file, [&](ChunkKind kind, Bytes& head, Bytes& body) {
      if (kind == ChunkKind::segment) (in_head ? head.at(at) : body.at(1 + body[0] + at)) = 77;
    });
  };
  CHECK_THROWS_WITH(decode(with_byte(true, 3)), mentions("method 77 is unknown to this dynmesh; upgrade"));
  CHECK_THROWS_WITH(decode(with_byte(true, 4)), mentions("predictor 77 is unknown"));
  CHECK_THROWS_WITH(decode(with_byte(false, 12)), mentions("network 77 is unknown"));
  CHECK_THROWS_WITH(decode(with_byte(false, 13)), mentions("residual coding 77 is unknown"));
  CHECK(code_of([&] { decode(with_byte(true, 3)); }) == ErrorCode::newer_format);
  file[4] = 3;
  CHECK_THROWS_WITH(decode(file), mentions("format 3 is newer than this dynmesh"));
  CHECK(code_of([&] { decode(file); }) == ErrorCode::newer_format);
}

TEST_CASE("A decoder that computes differently says so") {
  const std::string drifting = forged(golden("pca-blend"), [](auto&, auto& body) { body.checksum ^= 1; });
  CHECK_THROWS_WITH(decode(drifting), mentions("decodes to other values than its encoder had"));
  CHECK_THROWS_WITH(decode(forged(golden("lossless-floats"), [](auto&, auto& body) { body.checksum ^= 1; })),
                    mentions("decodes to other values"));
}

TEST_CASE("Changed coded data under valid checksums is refused, or decodes to finite positions") {
  for (const auto& [label, version] : {std::pair("pca-weighted", 1),
                                       {"pca-parallelogram", 1},
                                       {"poses-clusters", 1},
                                       {"wavelet-points", 1},
                                       {"static", 1},
                                       {"seams", 1},
                                       {"maximum-error", 1},
                                       {"maximum-error", 2},
                                       {"scene", 2},
                                       {"hair", 2}}) {
    const std::string file = golden(label, version);
    const std::string name = label + std::to_string(version);
    std::mt19937 random(1);
    int refused = 0;
    for (int round = 0; round < 40; ++round) {
      try {
        const Sequence decoded = decode(resealed(file, [&](ChunkKind kind, Bytes&, Bytes& body) {
          if (kind == ChunkKind::segment) body[random() % body.size()] ^= 1U << round % 8;
        }));
        CHECK(largest_error(decoded, decoded) == 0);
      } catch (const Error&) {
        ++refused;
      }
    }
    INFO(name);
    CHECK(refused > 20);
  }
}

TEST_CASE("Changed edits under valid checksums are refused, or decode to sound meshes") {
  for (const char* const label :
       {"carried", "framewise", "reordered", "particles", "levels-lossless", "graded-normals"}) {
    const std::string file = golden(std::string("changing-") + label, 2);
    std::mt19937 random(1);
    int refused = 0;
    for (int round = 0; round < 40; ++round) {
      try {
        const Sequence decoded = decode_changing(resealed(file, [&](ChunkKind kind, Bytes&, Bytes& body) {
          if (kind == ChunkKind::changes) body[random() % body.size()] ^= 1U << round % 8;
        }));
        for (const Frame& frame : decoded.frames)
          CHECK(frame.positions.size() == 3 * std::size_t{mesh_of(decoded.info, frame).vertex_count});
      } catch (const Error&) {
        ++refused;
      }
    }
    INFO(label);
    CHECK(refused > 10);
  }
}

TEST_CASE("Verifying checks every position that decoding gives") {
  const auto fails = [](const std::string& file) { return complaints(file)[2]; };
  const std::string corrected = golden("maximum-error", 2);
  REQUIRE(fails(corrected).empty());
  CHECK_THAT(fails(forged(corrected, [](auto&, auto& body) { body.correction_grid *= 100; })),
             mentions("decodes to other values"));
  CHECK_THAT(fails(forged(corrected, [](auto&, auto& body) { body.decimals -= 2; })),
             mentions("decodes to other values"));
  const std::string scene = golden("scene", 2);
  CHECK_THAT(fails(forged(scene, [](auto&, auto& body) { body.ties = {}; })),
             mentions("decodes to other values"));
  CHECK_THAT(fails(forged(scene, [](auto&, auto& body) { ++body.pin_grid.multiple; })),
             mentions("decodes to other values"));
  CHECK_THAT(fails(forged(corrected, [](auto&, auto& body) { body.correction_count = 1; })),
             mentions("more corrections than were declared"));
}

TEST_CASE("The memory limit refuses a large body before it is read") {
  std::string file = resealed(golden("still"), [](ChunkKind kind, Bytes&, Bytes& body) {
    if (kind == ChunkKind::segment) body.resize(8 << 20);
  });
  DecodeSettings settings;
  settings.memory = 4 << 20;
  CHECK_THROWS_WITH(decode(file, settings), mentions("a chunk needs 9 MiB"));
  Pipe pipe(file);
  std::istream piped(&pipe);
  CHECK(code_of([&] { verify(piped, settings); }) == ErrorCode::limit);
  CHECK(pipe.in_avail() > 8 << 20);
}

TEST_CASE("An error's code tells its kind") {
  const std::string file = golden("still");
  CHECK(code_of([&] { decode(file.substr(0, 40)); }) == ErrorCode::damaged);
  CHECK(code_of([&] { decode("not a mesh"); }) == ErrorCode::damaged);
  CHECK(code_of([&] { encode(waving_sheet(3, 2), at_kg(-1)); }) == ErrorCode::usage);
  CHECK(code_of([&] { encode(Clip{{{0, 0, std::nan("")}}, {}}, {}); }) == ErrorCode::bad_input);
  CHECK(code_of([&] { encode(Clip{{{0, 0, 1e31}}, {}}, {}); }) == ErrorCode::limit);
  std::ostream closed(nullptr);
  CHECK(code_of([&] { Encoder(Sequence(waving_sheet(3, 2)).info, {}, closed); }) == ErrorCode::io);
}

TEST_CASE("Files of format 1 are described and joined as format 1, and not joined to format 2") {
  const auto joined = [](const std::string& first, const std::string& second) {
    std::istringstream a(first);
    std::istringstream b(second);
    std::ostringstream output;
    concat(std::array{ConcatInput{"a.dmc", &a}, ConcatInput{"b.dmc", &b}}, output);
    return output.str();
  };
  const std::string old = golden("stream");
  const std::string twice = joined(old, old);
  CHECK(info_of(twice).version == 1);
  CHECK_FALSE(info_of(twice).worst_local);
  CHECK(decode(twice).part(18, 36).frames == decode(old).frames);
  CHECK_THROWS_WITH(joined(old, golden("stream", 2)), mentions("a.dmc is format 1 and b.dmc is format 2"));
}
