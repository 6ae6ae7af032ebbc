// Lossy, dropped and exact attributes and stored normals, through the public Encoder and Decoder.
#include "dynmesh/archive.hpp"
#include "support/attributed.hpp"
#include "support/catch.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

EncodeSettings within_percent(double percent, EncodeSettings settings = at_kg(0.02)) {
  settings.attribute_error = percent;
  return settings;
}

EncodeSettings with_bound(const std::string& name, double bound) {
  EncodeSettings settings = at_kg(0.05);
  settings.attributes = {{name, Treatment::bounded, bound}};
  return settings;
}

EncodeSettings lossless() {
  EncodeSettings settings;
  settings.lossless = true;
  return settings;
}

AttributeInfo listed(const std::string& file, const std::string& name) {
  for (const AttributeInfo& attribute : info_of(file).attributes) {
    if (attribute.name == name) return attribute;
  }
  throw Error(name + " is not listed");
}

/// Channels 0 to 2 are a velocity, 3 a scalar, 4 has four columns and 5 holds integers. The elements have one
/// too.
Sequence laden(const Clip& clip) {
  Sequence sequence(clip);
  const ValueAt field = smooth_field(sequence);
  add_velocity(sequence);
  add_channel(sequence, named("heat", 1, NumberType::float64),
              [&](auto f, auto row, auto) { return 1e6 + field(f, row, 0); });
  add_channel(sequence, named("", 4, NumberType::text, ChannelKind::colour),
              [&](auto f, auto row, auto column) {
                return column == 3 ? 1 : (1 + field(f, row, column)) / (2 + 50.0 * column);
              });
  add_channel(sequence, named("label", 1, NumberType::int32),
              [&](auto f, auto row, auto) { return std::round(1000 * field(f, row, 2)); });
  if (!clip.faces.empty()) add_channel(sequence, named("stress", 2), field, true);
  return sequence;
}

void check_laden(const Sequence& original, const Sequence& decoded, double percent) {
  for (std::size_t channel = 0; channel < 5; ++channel)
    CHECK(channel_error(original, decoded, channel).percent <= percent);
  CHECK(channel_error(original, decoded, 5).largest == 0);
  if (!original.info.mesh.element_channels.empty())
    CHECK(channel_error(original, decoded, 0, true).percent <= percent);
}

}  // namespace

TEST_CASE("Each column of each attribute keeps its percentage, and uses most of it") {
  const Sequence original = laden(rippling_cloth(14, 16));
  const std::string file = encode(original, within_percent(2));
  const Sequence decoded = decode(file);
  check_laden(original, decoded, 2);
  CHECK(channel_error(original, decoded, 3).percent > 1.8);
  CHECK(channel_error(original, decoded, 4).percent > 1.8);
  CHECK(listed(file, "heat").max_error == static_cast<float>(channel_error(original, decoded, 3).largest));
  CHECK(listed(file, "label").max_error == 0);
  CHECK(listed(file, "face.stress").bytes > 0);
  CHECK(5 * file.size() < encode(original, at_kg(0.02)).size());
  for (std::size_t row = 0; row < original.info.mesh.vertex_count; ++row) {
    REQUIRE(values_in(decoded, 7, 4)[4 * row + 3] == 1);
    REQUIRE(values_in(decoded, 7, 4)[4 * row] >= 0);
    REQUIRE(std::abs(decoded.info.mesh.channels[3].values[row] - original.info.mesh.channels[3].values[row]) <
            0.02);
  }
  std::istringstream input(file);
  CHECK(verify(input).frames == 16);
}

TEST_CASE("The guarantee holds under every target, in blocks, for loose points and for seams") {
  const Clip cloth = rippling_cloth(7, 9);
  std::vector<EncodeSettings> targets{lossless(), at_kg(5), at_kg(0.1, Method::stream), {}, {}, {}};
  targets[2].block = 4;
  targets[3].sted = 0.01;
  targets[4].max_error = 0.001;
  targets[4].effort = 1;
  for (const EncodeSettings& target : targets) {
    CAPTURE(&target - targets.data());
    check_laden(laden(cloth), decode(encode(laden(cloth), within_percent(1, target))), 1);
  }
  for (const Clip& clip : {Clip{cloth.frames, {}}, split_into_faces(cloth), rippling_cloth(2, 2)})
    check_laden(laden(clip), decode(encode(laden(clip), within_percent(1))), 1);
}

TEST_CASE("A size limit covers lossy attributes") {
  Sequence original(rippling_cloth(16, 24));
  add_velocity(original);
  add_channel(original, named("heat"), smooth_field(original));
  EncodeSettings settings = within_percent(3, {});
  settings.bpfv = 7;
  const std::string file = encode(original, settings);
  CHECK(info_of(file).bpfv <= 7);
  CHECK(info_of(file).bpfv > 6);
  CHECK(channel_error(original, decode(file), 3).percent <= 3);
}

TEST_CASE("A velocity costs a few weights where the positions explain it") {
  Sequence original(rippling_cloth(16, 24));
  add_velocity(original);
  const std::string file = encode(original, within_percent(1, at_kg(0.001)));
  CHECK(listed(file, "velocity").bytes < 400);
  for (std::size_t axis = 0; axis < 3; ++axis)
    CHECK(channel_error(original, decode(file), axis).percent <= 1);
}

TEST_CASE("No value passes its bound, and NaN, infinity and values that never change stay exact") {
  Sequence original(rippling_cloth(12, 12));
  const ValueAt field = smooth_field(original);
  std::mt19937 random(3);
  add_channel(original, named("wet", 2), [&](auto f, auto row, auto column) -> double {
    if (row < 12) return 0.123456 * static_cast<double>(row);
    if (row == 20 && f % 3 == 1) return column == 0 ? NAN : -HUGE_VAL;
    return field(f, row, column) + (random() % 50 == 0 ? 5 : 0);
  });
  for (const double bound : {1e-9, 1e-4, 0.02, 100.0}) {
    CAPTURE(bound);
    const Sequence decoded = decode(encode(original, with_bound("wet", bound)));
    const double largest = channel_error(original, decoded, 0).largest;
    CHECK(largest <= bound);
    CHECK((largest > 0) == (bound > 1e-9));
    for (std::size_t f = 0; f < 12; ++f) CHECK(values_in(decoded, f, 0)[9] == values_in(original, f, 0)[9]);
  }
}

TEST_CASE("UVs by corner and 8-bit colours take a bound") {
  Sequence original(rippling_cloth(12, 12));
  Mesh& mesh = original.info.mesh;
  const ValueAt field = smooth_field(original);
  for (const std::uint32_t vertex : mesh.corners)
    mesh.corner_uvs.push_back(vertex + (mesh.corner_uvs.size() < 300 ? 0 : 144));
  add_channel(original, named("", 2, NumberType::text, ChannelKind::uv), field, false, 288);
  add_channel(
      original, named("red green blue", 3, NumberType::uint8, ChannelKind::colour),
      [&](auto f, auto row, auto column) { return std::round(127.5 + 127.5 * field(f, row, column)); });
  EncodeSettings settings = with_bound("uv", 1e-3);
  settings.attributes.push_back({"colour", Treatment::bounded, 2});
  const Sequence decoded = decode(encode(original, settings));
  CHECK(channel_error(original, decoded, 0).largest <= 1e-3);
  CHECK(channel_error(original, decoded, 0).largest > 1e-4);
  CHECK(channel_error(original, decoded, 1).largest == 2);
}

TEST_CASE("An attribute stays exact if it never changes, is named so, or is smaller that way") {
  Sequence original(rippling_cloth(10, 12));
  const ValueAt field = smooth_field(original);
  add_channel(original, named("rest"), [&](auto, auto row, auto) { return field(0, row, 0); });
  add_channel(original, named("kept"), field);
  add_channel(original, named("mask"), [](auto f, auto row, auto) { return (row * 7 + f) % 11 == 0; });
  EncodeSettings settings = within_percent(0.01);
  settings.attributes = {{"kept", Treatment::exact}};
  const Sequence decoded = decode(encode(original, settings));
  for (std::size_t channel = 0; channel < 3; ++channel)
    CHECK(channel_error(original, decoded, channel).largest == 0);
  CHECK(decoded.info.mesh.channels[0] == original.info.mesh.channels[0]);
}

TEST_CASE("A dropped attribute leaves the file that its absence would, and a wrong name is refused") {
  Sequence original(rippling_cloth(6, 5));
  add_channel(original, named("heat"), smooth_field(original));
  Sequence with_velocity = original;
  add_velocity(with_velocity);
  EncodeSettings settings = at_kg(0.1);
  settings.attributes = {{"velocity", Treatment::drop}};
  CHECK(encode(with_velocity, settings) == encode(original, at_kg(0.1)));
  CHECK_THROWS_WITH(encode(original, settings),
                    mentions("there is no attribute 'velocity'; the input has 'heat'"));
}

TEST_CASE("Ranges with lossy attributes join, and any frame or level of detail can be read alone") {
  Sequence original = laden(rippling_cloth(8, 12));
  add_bent_normals(original);
  std::istringstream first(encode(original.part(0, 5), within_percent(1)));
  std::istringstream second(encode(original.part(5, 12), within_percent(1)));
  std::ostringstream joined;
  CHECK(concat(std::array{ConcatInput{"a", &first}, ConcatInput{"b", &second}}, joined).runs == 1);
  const Sequence decoded = decode(joined.str());
  check_laden(original, decoded, 1);
  DecodeSettings part;
  part.frames = {9, 10};
  CHECK(decode(joined.str(), part).frames.at(0) == decoded.frames[9]);
  part.lod = 1;
  const Sequence coarse = decode(joined.str(), part);
  CHECK(coarse.info.mesh.vertex_count < 64);
  CHECK(coarse.frames.at(0).normals.size() == 3 * coarse.info.mesh.vertex_count);
  for (const double heat : values_in(coarse, 0, 3))
    CHECK(std::count(values_in(decoded, 9, 3).begin(), values_in(decoded, 9, 3).end(), heat) > 0);
}

TEST_CASE("Attributes that do not fit in memory neither shorten segments nor depend on threads") {
  Sequence original(rippling_cloth(40, 40));
  add_channel(original, named("tint", 4, NumberType::float64), smooth_field(original));
  EncodeSettings settings = within_percent(1, at_kg(0.5));
  settings.memory = 44 << 20;
  settings.effort = 2;
  settings.threads = 1;
  const std::string file = encode(original, settings);
  CHECK(info_of(file).segments.size() == 1);
  CHECK(channel_error(original, decode(file), 0).percent <= 1);
  settings.threads = 3;
  CHECK(encode(original, settings) == file);
  settings.attribute_error.reset();
  CHECK(channel_error(original, decode(encode(original, settings)), 0).largest == 0);
}

TEST_CASE("Stored normals are within a degree, follow a reordering, and are exact in a lossless file") {
  for (const bool by_corner : {false, true}) {
    Sequence original(rippling_cloth(9, 8));
    if (by_corner) original.info.mesh.corner_fans.assign(original.info.mesh.corners.size(), 0);
    add_bent_normals(original);
    original.frames[3].normals.clear();
    const std::string file = encode(original, at_kg(0.2));
    const Sequence decoded = decode(file);
    const Sequence exact = decode(encode(original, lossless()));
    double widest = 0;
    for (std::size_t f = 0; f < 8; ++f) {
      widest = std::max(widest, widest_angle(original.frames[f].normals, decoded.frames[f].normals));
      CHECK(same_floats(original.frames[f].normals, exact.frames[f].normals));
    }
    CHECK(widest <= 1);
    CHECK(std::abs(listed(file, "stored normals").max_error - widest) < 1e-3);

    // Normals that point along the positions show which vertex each belongs to.
    const auto radial = [](const Mesh& mesh, const Frame& frame) {
      std::vector<float> normals;
      for (std::size_t slot = 0; slot < (mesh.corner_fans.empty() ? mesh.vertex_count : mesh.corners.size());
           ++slot) {
        const std::size_t vertex = mesh.corner_fans.empty() ? slot : mesh.corners[slot];
        normals.insert(normals.end(), &frame.positions[3 * vertex], &frame.positions[3 * vertex] + 3);
      }
      return normals;
    };
    for (Frame& frame : original.frames) frame.normals = radial(original.info.mesh, frame);
    EncodeSettings settings = lossless();
    settings.reorder = true;
    const Sequence reordered = decode(encode(original, settings));
    CHECK(same_floats(reordered.frames[5].normals, radial(reordered.info.mesh, reordered.frames[5])));
    original.frames[2].normals.resize(6);
    CHECK_THROWS_WITH(encode(original, {}), mentions("other normals than its mesh needs"));
  }
}

TEST_CASE("Colours of k / 255 cost about what 8-bit ones do, and a clip that loops is paid for once") {
  const Sequence bare(rippling_cloth(16, 12));
  const ValueAt field = smooth_field(bare);
  const auto size_with = [&](NumberType type, const ValueAt& value_at) {
    Sequence sequence = bare;
    add_channel(sequence, named("red green blue", 3, type, ChannelKind::colour), value_at);
    const std::string file = encode(sequence, at_kg(1));
    CHECK(channel_error(sequence, decode(file), 0).largest == 0);
    return static_cast<double>(file.size());
  };
  const auto level = [&](auto f, auto row, auto column) {
    return std::round(127.5 + 127.5 * field(f, row, column));
  };
  const double bytes = size_with(NumberType::uint8, level);
  for (const NumberType type : {NumberType::float32, NumberType::float64})
    CHECK(size_with(type, [&](auto f, auto row, auto column) { return level(f, row, column) / 255; }) <
          1.1 * bytes);
  const auto noise = [](auto f, auto row, auto column) {
    return std::mt19937(f % 3 * 1000 + row * 3 + column)() / 3.0;
  };
  CHECK(size_with(NumberType::float64, noise) < 8 * 4 * 256 * 3 * 1.2);
}

TEST_CASE("Columns that follow from another are nearly free, in one channel or in several") {
  const Sequence bare(rippling_cloth(16, 24));
  const auto entry = [](auto f, auto row, auto column) {
    return std::mt19937(std::mt19937(f * 1000 + row)() % 16 * 3 + column)() / 7.0;
  };
  Sequence together = bare;
  add_channel(together, named("tint", 3), entry);
  Sequence apart = bare;
  for (const int column : {0, 1, 2})
    add_channel(apart, named("tint" + std::to_string(column)),
                [&](auto f, auto row, auto) { return entry(f, row, column); });
  for (const Sequence* sequence : {&together, &apart}) {
    const std::string file = encode(*sequence, at_kg(1));
    CHECK(decode(file).frames.back().channels == sequence->frames.back().channels);
    std::uint64_t bytes = 0;
    for (const AttributeInfo& attribute : info_of(file).attributes) bytes += attribute.bytes;
    CHECK(8 * bytes < 5 * 24 * 256);  // The choice of an entry takes 4 bits.
  }
}
