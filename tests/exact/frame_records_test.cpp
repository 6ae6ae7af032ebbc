#include "exact/frame_records.hpp"

#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

Mesh dressed_mesh() {
  Dice dice(1);
  Mesh mesh = grid_topology(4, Cells::quads);
  mesh.channels = {random_channel(ChannelKind::uv, 2, 16, dice),
                   random_channel(ChannelKind::colour, 3, 16, dice)};
  mesh.statements = {{StatementKind::material_library, 0, "walk_0001.mtl"},
                     {StatementKind::object, 0, "Body.001_take1"},
                     {StatementKind::material, 4, "skin"}};
  mesh.materials = {{"walk_0001.mtl", "newmtl skin\nKd 0.8 0.64 0.5\nmap_Kd skin_1.png\n"}};
  return mesh;
}

std::vector<Frame> decode(const Mesh& mesh, std::size_t count, const Bytes& bytes) {
  RecordDecoder decoder(mesh, count, bytes, {1U << 24});
  std::vector<Frame> frames;
  // One frame is reused, so a field that the decoder fails to overwrite shows.
  Frame frame{{}, "stale", 1.0F, {{1}}, mesh.statements, mesh.materials, {}};
  while (frames.size() < count) {
    decoder.read(frame);
    frames.push_back(frame);
  }
  return frames;
}

std::size_t coded_size(const Mesh& mesh, const std::vector<Frame>& frames) {
  const Bytes bytes = encode_records(mesh, frames, 1);
  REQUIRE(decode(mesh, frames.size(), bytes) == frames);
  return bytes.size();
}

std::vector<Frame> random_frames(const Mesh& mesh, std::size_t count, Dice& dice) {
  const std::vector<std::string> texts{
      "", "a9", "a10", "a010", "-3", "é 1.5", "99999999999999999999999", "1x2x3x4x5x6"};
  const auto text = [&] { return texts[dice.below(texts.size())]; };
  std::vector<Frame> frames(count);
  for (Frame& frame : frames) {
    frame.name = text();
    if (dice.below(3) > 0) frame.time = static_cast<float>(dice.below(1000)) / 7 - 20;
    if (dice.below(2) > 0) frame.channels = {mesh.channels[0].values, random_channel({}, 3, 16, dice).values};
    if (dice.below(2) > 0) frame.statements = mesh.statements;
    if (frame.statements)
      frame.statements->resize(dice.below(5), {StatementKind::group, 4 + dice.below(5), text()});
    if (dice.below(2) > 0) frame.materials.emplace(dice.below(3), MaterialFile{text(), text()});
  }
  return frames;
}

}  // namespace

TEST_CASE("bare frames take no bytes") { CHECK(coded_size(dressed_mesh(), std::vector<Frame>(5)) == 0); }

TEST_CASE("any records come back") {
  const Mesh mesh = dressed_mesh();
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    coded_size(mesh, random_frames(mesh, 1 + seed % 12, dice));
  }
}

TEST_CASE("numbered names, objects and material files take a few bytes in all") {
  const Mesh mesh = dressed_mesh();
  std::vector<Frame> frames(500);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::string stem = "walk_" + std::to_string(10'001 + i).substr(1);
    frames[i].name = stem + ".obj";
    frames[i].statements = mesh.statements;
    frames[i].statements->at(0).text = stem + ".mtl";
    frames[i].statements->at(1).text = "Body.001_take" + std::to_string(i + 1);
    frames[i].materials = {{stem + ".mtl", mesh.materials[0].content}};
  }
  CHECK(coded_size(mesh, frames) < 80);
}

TEST_CASE("steady times take a few bytes in all") {
  std::vector<Frame> frames(500);
  for (const double rate : {24.0, 30'000 / 1001.0}) {
    for (std::size_t i = 0; i < frames.size(); ++i) frames[i].time = static_cast<float>((i + 7.0) / rate);
    CHECK(coded_size({}, frames) < 32);
  }
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i].time = static_cast<float>(i) * (1.0F / 60);
  CHECK(coded_size({}, frames) < 32);
}

TEST_CASE("a record that does not fit the mesh is refused") {
  const auto refuses = [](const char* fault, auto spoil) {
    std::vector<Frame> frames(1);
    spoil(frames[0]);
    CHECK_THROWS_WITH(encode_records(dressed_mesh(), frames, 1), mentions(fault));
  };
  refuses("folder", [](Frame& frame) { frame.name = "../a.obj"; });
  refuses("other channels", [](Frame& frame) { frame.channels.resize(1); });
  refuses("another size", [](Frame& frame) { frame.channels.resize(2); });
  refuses("last element", [](Frame& frame) { frame.statements = {{StatementKind::group, 10, ""}}; });
}

TEST_CASE("damaged records are refused") {
  const Mesh mesh = dressed_mesh();
  Dice dice(5);
  const Bytes bytes = encode_records(mesh, random_frames(mesh, 5, dice), 1);
  CHECK(refused_prefixes(bytes, [&](const Bytes& damaged) { decode(mesh, 5, damaged); }) + 5 >= bytes.size());
  CHECK_THROWS_WITH(decode(mesh, 5, {9}), mentions("unknown frame record tool 9"));
}
