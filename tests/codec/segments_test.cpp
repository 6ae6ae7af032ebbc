// Sequences in several segments: memory, ranges, levels of detail, live streams and joining.
#include <set>

#include "support/catch.hpp"
#include "support/round_trip.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

EncodeSettings in_blocks(Method method, std::uint32_t block) {
  EncodeSettings settings = at_kg(0.1, method);
  settings.block = block;
  settings.key_interval = 3;
  return settings;
}

/// The largest factor by which the RMS error changes from one frame to the next.
double largest_jump(const Sequence& original, const Sequence& decoded) {
  double largest = 1;
  for (std::size_t f = 1; f < original.frames.size(); ++f) {
    const double ratio = squared_error(original.frames[f], decoded.frames[f]) /
                         squared_error(original.frames[f - 1], decoded.frames[f - 1]);
    largest = std::max({largest, ratio, 1 / ratio});
  }
  return std::sqrt(largest);
}

std::string joined(const std::vector<std::string>& files) {
  std::vector<std::istringstream> streams(files.begin(), files.end());
  std::vector<ConcatInput> inputs;
  inputs.reserve(streams.size());
  for (std::istringstream& stream : streams)
    inputs.push_back({"part " + std::to_string(inputs.size()), &stream});
  std::ostringstream output;
  concat(inputs, output);
  return output.str();
}

}  // namespace

TEST_CASE("A sequence that memory cuts into segments has no jump in the error") {
  const Sequence cloth = rippling_cloth(16, 300);
  EncodeSettings settings = at_kg(0.1, Method::pca);
  settings.memory = 37 << 20;
  const std::string file = encode(cloth, settings);
  const Sequence decoded = decode(file);
  CHECK(info_of(file).segments.size() > 2);
  CHECK(kg_error(cloth, decoded) == Approx(0.099).margin(0.001));
  for (const SegmentInfo& segment : info_of(file).segments) {
    const std::uint32_t first = std::max(segment.first_frame, 2U);
    CHECK(largest_jump(cloth.part(first - 2, first + 2), decoded.part(first - 2, first + 2)) < 1.6);
  }
}

TEST_CASE("The error shows no jump between blocks or pose clusters") {
  const Sequence cloth = rippling_cloth(16, 64);
  CHECK(largest_jump(cloth, decode(encode(cloth, in_blocks(Method::stream, 16)))) < 1.6);
  EncodeSettings settings = at_kg(0.1, Method::poses);
  settings.clusters = 4;
  const Sequence decoded = decode(encode(cloth, settings));
  CHECK(kg_error(cloth, decoded) == Approx(0.099).margin(0.001));
  CHECK(largest_jump(cloth, decoded) < 2);
}

TEST_CASE("Carrying the past makes blocks a fifth smaller") {
  const Sequence cloth = rippling_cloth(20, 48);
  EncodeSettings settings = in_blocks(Method::stream, 8);
  settings.key_interval = 6;
  const std::size_t carried = encode(cloth, settings).size();
  settings.key_interval = 1;
  CHECK(carried < 0.8 * encode(cloth, settings).size());
}

TEST_CASE("A fixed rank is kept, and spatial clusters meet the target") {
  const Sequence cloth = rippling_cloth(12, 24);
  EncodeSettings settings = in_blocks(Method::stream, 8);
  settings.clusters = 3;
  CHECK(kg_error(cloth, decode(encode(cloth, settings))) == Approx(0.099).margin(0.001));
  settings.kg.reset();
  settings.rank = 5;
  for (const SegmentInfo& segment : info_of(encode(cloth, settings)).segments) CHECK(segment.components == 5);
}

TEST_CASE("A range equals the same frames of a full decode, and reads only its own segments") {
  const Sequence cloth = rippling_cloth(6, 40);
  for (const Method method : {Method::stream, Method::wavelet}) {
    std::string file = encode(cloth, in_blocks(method, 4));
    const Sequence whole = decode(file);
    DecodeSettings settings;
    for (const FrameRange range : {FrameRange{0, 1}, {11, 14}, {39, 40}, {18, 30}}) {
      settings.frames = range;
      CHECK(decode(file, settings).frames == whole.part(range.begin, range.end.value_or(0)).frames);
    }
    file[file.size() - 20] ^= 1;  // In the last segment.
    CHECK(decode(file, settings).frames == whole.part(18, 30).frames);
    CHECK_THROWS_WITH(decode(file), mentions("checksum"));
  }
}

TEST_CASE("Each level of detail is a coarser valid mesh on the full one's vertices") {
  const Sequence cloth = rippling_cloth(14, 12);
  for (const EncodeSettings& encoding : {at_kg(0.1, Method::pca), in_blocks(Method::stream, 4)}) {
    const std::string file = encode(cloth, encoding);
    Sequence finer = decode(file);
    DecodeSettings settings;
    for (settings.lod = 1; settings.lod <= 3; ++settings.lod) {
      const Sequence coarse = decode(file, settings);
      const Mesh& mesh = coarse.info.mesh;
      REQUIRE(mesh.element_count() > 0);
      CHECK(mesh.vertex_count < 0.85 * finer.info.mesh.vertex_count);
      CHECK(*std::max_element(mesh.corners.begin(), mesh.corners.end()) < mesh.vertex_count);
      std::set<std::array<double, 3>> positions;
      for (std::uint32_t v = 0; v < finer.info.mesh.vertex_count; ++v)
        positions.insert(finer.position(11, v));
      std::uint32_t found = 0;
      for (std::uint32_t v = 0; v < mesh.vertex_count; ++v) found += positions.count(coarse.position(11, v));
      CHECK(found == mesh.vertex_count);
      finer = coarse;
    }
  }
}

TEST_CASE("A level of detail of a mesh split at every edge has no cracks or empty faces") {
  const Clip welded = rippling_cloth(8, 3);
  EncodeSettings lossless;
  lossless.lossless = true;
  DecodeSettings settings;
  settings.lod = 1;
  for (const EncodeSettings& encoding : {at_kg(0.1, Method::pca), lossless}) {
    const Sequence coarse = decode(encode(split_into_faces(welded), encoding), settings);
    const Mesh& mesh = coarse.info.mesh;
    std::set<std::array<double, 3>> all;
    for (std::size_t face = 0; face < mesh.element_count(); ++face) {
      std::set<std::array<double, 3>> own;
      for (const std::uint32_t vertex : mesh.element(face)) own.insert(coarse.position(0, vertex));
      CHECK(own.size() == mesh.element(face).size());
      all.merge(own);
    }
    CHECK(all.size() > 64 / 2);
    CHECK(all.size() < 64 * 0.8);
  }
}

TEST_CASE("Static vertices stay put when a scene shrinks, and across joined ranges") {
  // The flag's edge at x = 0 is fixed. The rest flies in from far away, and then rests.
  Clip flag = waving_sheet(9, 24);
  std::fill(flag.frames.begin() + 17, flag.frames.end(), flag.frames[16]);
  for (std::size_t f = 0; f < 24; ++f) {
    for (std::size_t v = 0; v < 81; ++v) flag.frames[f][3 * v] += 0.123457 + (v % 9 > 0 && f < 4 ? 10 : 0);
  }
  const Sequence floats = Sequence(flag).as_floats();
  const std::string blocks = encode(floats, in_blocks(Method::stream, 4));
  const std::string ranges =
      joined({encode(floats.part(0, 4), at_kg(0.1)), encode(floats.part(4, 16), at_kg(0.1)),
              encode(floats.part(16, 24), at_kg(0.1))});
  for (const SegmentInfo& segment : info_of(blocks).segments) CHECK(segment.method == Method::stream);
  for (const std::string& file : {blocks, ranges}) {
    const Sequence decoded = decode(file);
    std::size_t moves = 0;
    for (std::size_t f = 1; f < 24; ++f) {
      for (std::size_t v = 0; v < 81; v += 9) moves += decoded.position(f, v) != decoded.position(0, v);
    }
    CHECK(moves == 0);
  }
}

TEST_CASE("A live block is written once its frames have arrived, and can be salvaged") {
  Sequence cloth = rippling_cloth(6, 14);
  cloth.info.frame_count.reset();
  std::ostringstream output;
  Encoder encoder(cloth.info, in_blocks(Method::stream, 4), output);
  for (std::uint32_t f = 0; f < 14; ++f) {
    encoder.push(cloth.frames[f]);
    CHECK(encoder.frames_written() == (f + 1) / 4 * 4);
  }
  const std::string crashed = output.str();
  encoder.finish();

  CHECK_THROWS_WITH(decode(crashed), mentions("cut off"));
  std::string warning;
  DecodeSettings settings;
  settings.salvage = true;
  settings.warn = [&](const std::string& text) { warning = text; };
  CHECK(decode(crashed, settings).frames == decode(output.str()).part(0, 12).frames);
  CHECK_THAT(warning, mentions("any frames from 12 on are missing"));
}

TEST_CASE("Ranges join in any order, but only if they meet") {
  const Sequence cloth = rippling_cloth(6, 15);
  const std::string first = encode(cloth.part(0, 5), at_kg(0.1));
  const std::string second = encode(cloth.part(5, 11), in_blocks(Method::stream, 4));
  const std::string third = encode(cloth.part(11, 15), at_kg(0.1, Method::wavelet));
  const Sequence whole = decode(joined({third, first, second}));
  CHECK(whole.part(5, 11).frames == decode(second).frames);
  CHECK(kg_error(cloth, whole) <= 0.1);
  CHECK_THROWS_WITH(joined({first, third}), mentions("frames are missing"));
  CHECK_THROWS_WITH(joined({first, encode(rippling_cloth(5, 2), {})}), mentions("another mesh"));
}

TEST_CASE("Frames come out the same in any order", "[segments]") {
  EncodeSettings blocks;
  blocks.method = Method::stream;
  blocks.block = 4;
  blocks.key_interval = 3;
  EncodeSettings lossless;
  lossless.lossless = true;
  for (const EncodeSettings& settings : {blocks, lossless, EncodeSettings()}) {
    const std::string file = encode(rippling_cloth(6, 30), settings);
    const Sequence whole = decode(file);
    std::istringstream input(file);
    Decoder decoder(input);
    CHECK(decoder.available_frames() == 30);
    Frame frame;
    for (const std::uint32_t index : {17, 16, 16, 29, 0, 13, 5, 12, 11}) {
      decoder.seek(index);
      REQUIRE(decoder.read(frame));
      CHECK((frame == whole.frames[index]));
    }
    decoder.seek(30);
    CHECK_FALSE(decoder.read(frame));
    decoder.seek(22);
    REQUIRE(decoder.read(frame));
    CHECK((frame == whole.frames[22]));
  }
}

TEST_CASE("A file that is still arriving can be read as far as it goes", "[segments]") {
  EncodeSettings settings;
  settings.method = Method::stream;
  settings.block = 4;
  const std::string file = encode(rippling_cloth(6, 30), settings);
  const Sequence whole = decode(file);
  std::stringstream input;
  input << file.substr(0, file.size() * 2 / 3);
  Decoder decoder(input);
  const std::uint32_t available = decoder.available_frames();
  REQUIRE((available > 0 && available < 30));
  Frame frame;
  decoder.seek(available);
  CHECK_THROWS_WITH(decoder.read(frame), mentions("cut off"));
  input.clear();
  input << file.substr(file.size() * 2 / 3);
  decoder.seek(available);
  REQUIRE(decoder.read(frame));
  CHECK((frame == whole.frames[available]));
  CHECK(decoder.available_frames() == 30);
}
