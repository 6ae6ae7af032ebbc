// What changes cost, how frames are shared out among chunks, and how such files are read and joined.
#include "encode/runs/held_frames.hpp"
#include "support/catch.hpp"
#include "support/changing_clips.hpp"
#include "support/damage.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

double bytes_of(const Sequence& sequence) {
  return static_cast<double>(encode(sequence, at_kg(0.05)).size());
}

std::vector<Method> methods_of(const std::string& file) {
  std::vector<Method> methods;
  for (const SegmentInfo& segment : info_of(file).segments)
    methods.push_back(segment.method == Method::framewise ? Method::framewise : Method::pca);
  return methods;
}

bool same_frames(const Sequence& a, std::size_t in_a, const Sequence& b, std::size_t in_b) {
  return a.frames.at(in_a).positions == b.frames.at(in_b).positions &&
         a.frames[in_a].name == b.frames[in_b].name && whole_mesh(a, in_a) == whole_mesh(b, in_b);
}

}  // namespace

TEST_CASE("A small change costs little more than the change", "[changing]") {
  const double fixed = bytes_of(edited_sheet(30, "................"));
  const double new_mesh = bytes_of(edited_sheet(30, "........n.......")) - fixed;
  for (const std::string script :
       {"........f.......", "........w.......", "........s.......", "........x......."}) {
    CAPTURE(script);
    CHECK(bytes_of(edited_sheet(30, script)) - fixed < new_mesh / 4);
  }
}

TEST_CASE("The same faces in another order cost only that order", "[changing]") {
  EncodeSettings settings = at_kg(0.05);
  const Sequence fixed = edited_sheet(20, "............"), shuffled = edited_sheet(20, ".oooooooooo.");
  const auto faces = static_cast<double>(fixed.info.mesh.element_count());
  CHECK(bytes_of(shuffled) - bytes_of(fixed) < 10 * faces * std::log2(3 * faces) / 8);
  settings.reorder = true;
  CHECK(encode(shuffled, settings).size() < encode(fixed, settings).size() + 300);
}

TEST_CASE("A wave over a regular grid is not taken for a grid that moves", "[changing]") {
  std::vector<Frame> frames(12);
  for (std::uint32_t f = 0; f < frames.size(); ++f) {
    Clip sheet = waving_sheet(16, 1).moved([&](auto p) {
      return std::array{p[0], p[1], 0.1 * std::sin(9 * p[0] - 0.6 * f)};
    });
    std::swap(sheet.faces[f], sheet.faces[f + 20]);
    frames[f].positions = sheet.frames[0];
    frames[f].mesh = std::make_shared<const Mesh>(sheet.mesh());
  }
  const ArchiveInfo info = info_of(encode(sequence_of(frames), at_kg(0.05)));
  REQUIRE(info.segments.size() == 1);
  CHECK(info.segments[0].method != Method::framewise);
}

TEST_CASE("A run that continues framewise frames must be longer to get a base", "[changing]") {
  const auto methods = [](const char* script) {
    return methods_of(encode(edited_sheet(12, script), at_kg(0.05)));
  };
  CHECK(methods(".nn...") == std::vector{Method::framewise, Method::pca});
  CHECK(methods(".nr...") == std::vector{Method::framewise});
  CHECK(methods(".nr.....").back() == Method::pca);
}

TEST_CASE("A first run keeps its levels too, but a fixed mesh stays one", "[changing]") {
  CHECK(methods_of(encode(quantised(edited_sheet(30, "......n..."), 8), at_kg(0.01))) ==
        std::vector{Method::framewise});
  for (const std::size_t frames : {10, 70}) {
    const Sequence fixed = quantised(edited_sheet(12, std::string(frames, '.')), 8);
    CHECK(methods_of(encode(fixed, at_kg(0.01))) == std::vector{Method::pca});
  }
}

TEST_CASE("Levels are judged against the finer steps that short edges get by default", "[changing]") {
  Sequence sequence = edited_sheet(30, "....n...");
  // Moving some rows far away makes the whole large, and leaves most edges short.
  for (Frame& frame : sequence.frames) {
    for (std::size_t i = 0; i < frame.positions.size(); i += 3) {
      if (i < frame.positions.size() / 4) frame.positions[i] -= 30;
    }
  }
  sequence = quantised(sequence, 11);
  CHECK(methods_of(encode(sequence, at_kg(0.05))) == std::vector{Method::pca, Method::pca});
  CHECK(methods_of(encode(sequence, {})) == std::vector{Method::framewise});
}

TEST_CASE("The frames of a run share one mesh across segments", "[changing]") {
  const Sequence sequence = quantised(edited_sheet(12, ".n" + std::string(40, '.'), 1, true), 8);
  EncodeSettings lossless;
  lossless.lossless = true;
  const std::string file = encode(sequence, lossless);
  REQUIRE(methods_of(file) == std::vector{Method::framewise, Method::framewise});
  const Sequence decoded = decode_changing(file);
  for (std::size_t frame = 1; frame < decoded.frames.size(); ++frame) {
    CHECK(decoded.frames[frame].mesh == decoded.frames[1].mesh);
    CHECK(whole_mesh(decoded, frame) == whole_mesh(sequence, frame));
  }
}

TEST_CASE("A frame that a target flattens gets a warning", "[changing]") {
  Sequence sequence = edited_sheet(8, "nnn");
  std::vector<std::string> warnings;
  EncodeSettings settings = at_kg(0.1);
  settings.warn = [&](const std::string& text) { warnings.push_back(text); };
  encode(sequence, settings);
  CHECK(warnings.empty());
  for (double& value : sequence.frames[1].positions) value /= 1000;
  encode(sequence, settings);
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], mentions("vertices of frame 1"));
}

TEST_CASE("A seek in a long file reads few heads, and a wrong index is refused", "[changing]") {
  EncodeSettings settings = at_kg(1, Method::stream);
  settings.block = settings.key_interval = 1;
  const std::string file =
      encode(edited_sheet(5, std::string(40, '.') + "n" + std::string(39, '.')), settings);
  const Sequence whole = decode_changing(file);
  // Only a reader that skips the middle of the file can get past this.
  std::string holed = file;
  std::fill_n(holed.begin() + std::ssize(file) / 3, 200, '?');
  std::istringstream input(holed);
  DecodeSettings changing;
  changing.changing_faces = true;
  Decoder decoder(input, changing);
  Sequence sought;
  sought.info = decoder.info();
  for (const std::uint32_t index : {79, 3, 65, 48, 0}) {
    decoder.seek(index);
    REQUIRE(decoder.read(sought.frames.emplace_back()));
    CHECK(same_frames(sought, sought.frames.size() - 1, whole, index));
  }
  CHECK_THROWS_WITH(decode(file), mentions("its faces change at or after frame 40"));
  const std::string forged = resealed(file, [](ChunkKind kind, Bytes&, Bytes& body) {
    if (kind == ChunkKind::index) body.back() ^= 1;
  });
  CHECK_THROWS_WITH(info_of(forged), mentions("its index does not list its segments"));
}

TEST_CASE("Particles are followed by their ids, or else by their order", "[changing]") {
  const double fixed = bytes_of(drifting_particles(600, 12, 0, false));
  CHECK(bytes_of(drifting_particles(600, 12, 2, false)) < 1.5 * fixed);
  const double orders = 12 * 600 * std::log2(600) / 8;
  CHECK(bytes_of(drifting_particles(600, 12, 2, true)) < 1.5 * fixed + orders);
}

TEST_CASE("Long runs get the full pipeline, and the runs are counted", "[changing]") {
  const std::string file = encode(edited_sheet(8, "e......nnn......x.....n"), at_kg(0.1));
  CHECK(methods_of(file) ==
        std::vector{Method::framewise, Method::pca, Method::framewise, Method::pca, Method::framewise});
  CHECK(info_of(file).runs == 8);
  CHECK(methods_of(encode(edited_sheet(8, ".."), at_kg(0.1))) == std::vector{Method::pca});
}

TEST_CASE("Frames that bring equal meshes give the file of a fixed mesh", "[changing]") {
  const Sequence own = edited_sheet(8, "......");
  Sequence shared = own;
  for (Frame& frame : shared.frames) frame.mesh.reset();
  CHECK(encode(own, at_kg(0.1)) == encode(shared, at_kg(0.1)));
}

TEST_CASE("A decoder that expects one mesh refuses other faces, but takes shuffled particles", "[changing]") {
  for (const std::string script : {".n", "......s...", "......n......", "e......"}) {
    const std::string file = encode(edited_sheet(6, script), at_kg(0.1));
    std::istringstream input(file);
    CHECK(code_of([&] { const Decoder decoder(input); }) == ErrorCode::bad_input);
  }
  const Sequence particles = drifting_particles(50, 10, 0, true);
  const Sequence decoded = decode(encode(particles, at_kg(0.1)));
  for (std::size_t index = 0; index < particles.frames.size(); ++index) {
    CHECK(decoded.frames.at(index).mesh == nullptr);
    CHECK((whole_mesh(decoded, index) == whole_mesh(particles, index)));
  }
}

TEST_CASE("Ranges, seeks, salvage and concat give the frames that reading in order does", "[changing]") {
  const Sequence sequence = edited_sheet(7, "nnr.....s..w..x..ne.....", 3, true);
  const std::string file = encode(sequence, at_kg(0.1));
  const Sequence whole = decode_changing(file);
  DecodeSettings settings;
  settings.changing_faces = true;
  std::istringstream input(file);
  Decoder decoder(input, settings);
  Sequence sought;
  sought.info = decoder.info();
  for (const std::uint32_t index : {20, 1, 14, 13, 9, 15, 0, 18, 23}) {
    CAPTURE(index);
    decoder.seek(index);
    REQUIRE(decoder.read(sought.frames.emplace_back()));
    CHECK(same_frames(sought, sought.frames.size() - 1, whole, index));
    settings.frames = {index, index + 1};
    CHECK(same_frames(decode(file, settings), 0, whole, index));
  }

  settings = {};
  settings.salvage = true;
  const Sequence salvaged = decode_changing(file.substr(0, file.size() - 100), settings);
  REQUIRE(salvaged.frames.size() == 19);
  CHECK(same_frames(salvaged, 18, whole, 18));

  std::vector<std::istringstream> parts;
  for (const auto& [begin, end] : {std::pair(0, 9), std::pair(9, 18), std::pair(18, 19), std::pair(19, 24)}) {
    Sequence part = sequence.part(begin, end);
    part.info.mesh = *part.frames[0].mesh;
    parts.emplace_back(encode(part, at_kg(0.1)));
  }
  std::vector<ConcatInput> inputs;
  inputs.reserve(parts.size());
  for (std::istringstream& part : parts) inputs.push_back({"part", &part});
  std::ostringstream output;
  concat(inputs, output);
  const Sequence joined = decode_changing(output.str());
  for (std::size_t index = 0; index < sequence.frames.size(); ++index)
    CHECK((whole_mesh(joined, index) == whole_mesh(sequence, index)));
}

TEST_CASE("Held frames come back from the spool as they were", "[changing]") {
  const Sequence sequence = edited_sheet(6, "nsw", 1, true);
  EncodeSettings settings;
  settings.memory = 15 * runs::HeldFrame{sequence.frames[0], {}}.bytes();
  runs::HeldFrames frames(settings);
  for (const Frame& frame : sequence.frames)
    frames.push({frame, {{false, runs::FaceCoding::edit, {3, 1}}, 2}, {no_index, 4}});
  CHECK(frames.at(0) == frames.at(0));
  CHECK(frames.at(1) != frames.at(1));
  for (std::size_t index = 0; index < 3; ++index) {
    CHECK((frames.at(index)->frame == sequence.frames[index]));
    CHECK(frames.at(index)->link.choice.sources == runs::Indices{3, 1});
    CHECK(frames.at(index)->carried == runs::Indices{no_index, 4});
  }
}

TEST_CASE("A small budget gives up carrying, and then names the budget that changes need", "[changing]") {
  const Sequence sequence = edited_sheet(110, "...fffff");
  EncodeSettings settings = at_kg(0.05);
  CHECK(methods_of(encode(sequence, settings)) == std::vector{Method::pca});
  settings.memory = 50 << 20;
  CHECK(methods_of(encode(sequence, settings)) == std::vector{Method::pca, Method::framewise});
  settings.memory = 44 << 20;
  CHECK_THROWS_WITH(encode(sequence, settings),
                    mentions("frame 3 has other faces") && mentions("--memory 48M"));
  CHECK_NOTHROW(encode(edited_sheet(110, "...."), settings));
}

TEST_CASE("A sequence of empty frames is refused", "[changing]") {
  CHECK(code_of([] { encode(edited_sheet(4, "ee"), {}); }) == ErrorCode::bad_input);
}
