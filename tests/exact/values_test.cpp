#include "exact/values.hpp"

#include <cmath>
#include <cstdio>
#include <functional>
#include <limits>

#include "exact/channels.hpp"
#include "exact/labels.hpp"
#include "exact/lattice.hpp"
#include "exact/rice_coder.hpp"
#include "exact/value_partition.hpp"
#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

using Frames = std::vector<std::vector<double>>;
using Rounding = std::function<double(double)>;

constexpr std::uint32_t side = 16;

Graph sheet() { return mesh_graph(grid_topology(side, Cells::triangles)); }

double single(double value) { return static_cast<float>(value); }

/// Through the C library, so that the lattices are checked against real printing and parsing.
double printed(double value, int precision, bool fixed) {
  std::array<char, 400> text{};
  std::snprintf(text.data(), text.size(), fixed ? "%.*f" : "%.*g", precision, value);
  return std::strtod(text.data(), nullptr);
}

double four_decimals(double value) { return printed(value, 4, true); }

double shortest_float(double value) {
  int digits = 1;
  while (single(printed(single(value), digits, false)) != single(value)) ++digits;
  return printed(single(value), digits, false);
}

Frames wave(int count, const Rounding& round, double size = 1, std::uint32_t length = side) {
  Frames frames(count);
  for (int frame = 0; frame < count; ++frame) {
    for (std::uint32_t vertex = 0; vertex < length * length; ++vertex) {
      const std::uint32_t line = vertex / length;
      const double u = vertex % length / 9.7;
      const double v = line / 9.3;
      const double phase = 0.05 * frame + u + 0.5 * v;
      for (const double value :
           {u + 0.1 * std::cos(phase), v * std::cos(0.1 * phase), 0.3 * std::sin(phase)}) {
        frames[frame].push_back(round(size * value));
      }
    }
  }
  return frames;
}

std::vector<std::span<const double>> views(const Frames& frames) { return {frames.begin(), frames.end()}; }

/// Checks that the frames come back through `decode_values`.
Bytes coded(const Graph& graph, std::uint32_t width, const Frames& frames, ValueEffort effort) {
  Bytes bytes = encode_values(graph, width, views(frames), 2, effort);
  Frames decoded(frames.size());
  decode_values(graph, width, bytes, decoded, 2, {});
  REQUIRE(std::equal(frames.begin(), frames.end(), decoded.begin(),
                     [](const auto& a, const auto& b) { return same_bits(a, b); }));
  return bytes;
}

/// The size under the serial effort. The frames must come back under the quick one too.
std::size_t coded_size(const Graph& graph, std::uint32_t width, const Frames& frames) {
  coded(graph, width, frames, ValueEffort::quick);
  const Bytes bytes = encode_values(graph, width, views(frames), 1);
  ValueDecoder decoder(graph, width, frames.size(), bytes);
  std::vector<double> decoded(std::size_t{graph.vertex_count()} * width);
  for (const auto& frame : frames) {
    decoder.read(decoded);
    REQUIRE(same_bits(decoded, frame));
  }
  return bytes.size();
}

}  // namespace

TEST_CASE("each way of storing numbers is recognised and has no strays") {
  const auto check = [](LatticeKind kind, double size, const Rounding& round) {
    INFO("lattice " << static_cast<int>(kind) << " at size " << size);
    const Frames frames = wave(3, round, size);
    const Lattice lattice = detect_lattice(views(frames), 1);
    CHECK(lattice.kind() == kind);
    CHECK(
        std::all_of(frames[2].begin(), frames[2].end(), [&](double value) { return lattice.holds(value); }));
    coded_size(sheet(), 3, frames);
  };
  check(LatticeKind::decimals, 1e6, four_decimals);
  check(LatticeKind::float_decimals, 100, [](double value) { return printed(single(value), 6, true); });
  check(LatticeKind::decimal_floats, 1, [](double value) { return single(four_decimals(value)); });
  for (const double size : {1e-4, 1.0, 1e6}) {
    check(LatticeKind::digits, size, [](double value) { return printed(value, 6, false); });
    check(LatticeKind::float_digits, size, [](double value) { return printed(single(value), 9, false); });
    check(LatticeKind::float_shortest, size, shortest_float);
    check(LatticeKind::float64, size, [](double value) { return value; });
  }
  check(LatticeKind::float32, 1e-20, single);
}

TEST_CASE("smooth motion costs a few bits a value, whatever the threads") {
  const Frames frames = wave(40, four_decimals);
  const std::size_t values = frames.size() * frames[0].size();
  CHECK(coded_size(sheet(), 3, frames) * 8 < 3 * values);
  CHECK(coded_size(sheet(), 3, wave(40, single)) * 8 < 7 * values);
  CHECK(coded_size(Graph(side * side, {}), 3, frames) * 8 < 4 * values);
  CHECK(encode_values(sheet(), 3, views(frames), 3) == encode_values(sheet(), 3, views(frames), 1));
}

TEST_CASE("repeated frames, resting rows and copied rows are nearly free") {
  Frames frames = wave(20, single);
  const std::size_t moving = coded_size(sheet(), 3, frames);
  const std::size_t first = coded_size(sheet(), 3, {frames[0]});

  Frames doubled = frames;
  for (std::size_t i = 0; i < frames.size(); ++i)
    doubled[i].insert(doubled[i].end(), frames[i].begin(), frames[i].end());
  CHECK(coded_size(Graph(2 * side * side, mesh_edges(grid_topology(side, Cells::triangles))), 3, doubled) <
        moving + 2 * std::size_t{side} * side);

  frames.assign(20, std::vector<double>(frames[0]));
  CHECK(coded_size(sheet(), 3, frames) < first + 4);
  for (int frame = 1; frame < 20; ++frame) frames[frame][50] = frame;
  CHECK(coded_size(sheet(), 3, frames) < first + 300);
}

TEST_CASE("a column that stands still in a moving row is nearly free") {
  Dice dice(1);
  Frames frames(20, std::vector<double>(std::size_t{2} * side * side));
  for (auto& frame : frames) {
    for (double& value : frame) value = 1 + dice.below(1U << 20) * 0x1p-23;
  }
  const std::size_t moving = coded_size(sheet(), 2, frames);
  for (auto& frame : frames) {
    for (std::size_t i = 3; i < frame.size(); i += 4) frame[i] = frames[0][i];
  }
  // A quarter of the values stand still.
  CHECK(coded_size(sheet(), 2, frames) < 0.8 * moving);
}

TEST_CASE("any double comes back, and a stray does not spoil the rest") {
  using Limits = std::numeric_limits<double>;
  const std::vector<double> odd{
      -0.0,   Limits::quiet_NaN(), Limits::infinity(), -Limits::max(), Limits::denorm_min(), 1e30, -3e38,
      1.0 / 3};
  Frames frames = wave(20, four_decimals);
  const std::size_t clean = coded_size(sheet(), 3, frames);
  frames[5][100] = odd[1];
  frames[9][300] = 1.0 / 3;
  CHECK(coded_size(sheet(), 3, frames) < clean * 1.1);

  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    const Graph graph = mesh_graph(awkward_mesh(seed));
    const std::uint32_t width = 1 + seed % 4;
    Frames noise(dice.below(7) + (seed % 5 == 0 ? 30 : 0),
                 std::vector<double>(std::size_t{graph.vertex_count()} * width));
    for (auto& frame : noise) {
      for (double& value : frame) {
        value = dice.below(5) == 0 ? odd[dice.below(odd.size())]
                                   : std::ldexp(dice.below(9), dice.below(1 + seed * 7) - 3.0 * seed);
      }
    }
    coded_size(graph, width, noise);
  }
  CHECK(coded_size({}, 3, Frames(2)) < 8);
}

TEST_CASE("bad frames and damaged values are refused") {
  CHECK_THROWS_WITH(encode_values(sheet(), 2, views(wave(1, single)), 1),
                    mentions("one row for each vertex"));
  CHECK_THROWS_WITH(encode_values(sheet(), 5, {}, 1), mentions("1 to 4"));
  CHECK_THROWS_WITH(ValueDecoder(sheet(), 3, 1, Bytes{4}), mentions("unknown value tool 4"));

  const Graph graph = mesh_graph(grid_topology(3, Cells::triangles));
  Frames frames = wave(5, four_decimals);
  for (auto& frame : frames) frame.resize(27);
  const Bytes bytes = encode_values(graph, 3, views(frames), 1);
  const auto decode = [&](const Bytes& damaged) {
    ValueDecoder decoder(graph, 3, 5, damaged);
    for (auto& frame : frames) decoder.read(frame);
  };
  CHECK(refused_prefixes(bytes, decode) + 4 >= bytes.size());
}

TEST_CASE("the quick tool comes near the thorough one on smooth motion, through several blocks") {
  for (const Rounding& round : {Rounding(single), Rounding(four_decimals)}) {
    const Frames frames = wave(270, round);
    const std::size_t serial = coded(sheet(), 3, frames, ValueEffort::serial).size();
    const Bytes quick = coded(sheet(), 3, frames, ValueEffort::quick);
    CHECK(quick[0] == 2);
    CHECK(quick.size() < 1.5 * serial);
    CHECK(coded(sheet(), 3, frames, ValueEffort::thorough).size() == serial);
  }
}

TEST_CASE("the quick tool pays little for repeated frames, still columns and copied rows") {
  const auto size = [](const Graph& graph, const Frames& frames) {
    return coded(graph, 3, frames, ValueEffort::quick).size();
  };
  const Frames frames = wave(20, single);
  const std::size_t moving = size(sheet(), frames);
  Frames held;
  Frames flat = frames;
  Frames doubled = frames;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    held.insert(held.end(), 2, frames[i]);
    for (std::size_t at = 2; at < flat[i].size(); at += 3) flat[i][at] = 0;
    doubled[i].insert(doubled[i].end(), frames[i].begin(), frames[i].end());
  }
  CHECK(size(sheet(), held) < moving + 4);
  CHECK(size(sheet(), flat) < 0.8 * moving);
  CHECK(size(Graph(2 * side * side, mesh_edges(grid_topology(side, Cells::triangles))), doubled) <
        moving + 2 * std::size_t{side} * side);
}

TEST_CASE("large values are cut into parts, whatever the threads, within the memory limit") {
  constexpr std::uint32_t length = 48;
  const Graph surface = mesh_graph(grid_topology(length, Cells::triangles));
  const Frames frames = wave(76, single, 1, length);
  const Bytes thorough = coded(surface, 3, frames, ValueEffort::thorough);
  CHECK(thorough[0] == 1);
  CHECK(thorough == encode_values(surface, 3, views(frames), 1, ValueEffort::medium));
  // This is the worst case: the smallest parts, and motion so smooth that rows at the border stand out.
  CHECK(thorough.size() < 1.05 * encode_values(surface, 3, views(frames), 1).size());
  for (const Graph& graph : {surface, Graph(length * length, {})}) {
    const Bytes bytes = coded(graph, 3, frames, ValueEffort::quick);
    CHECK(bytes[0] == 1);
    CHECK(bytes == encode_values(graph, 3, views(frames), 1, ValueEffort::quick));
    const std::uint64_t held = frames.size() * frames[0].size() * sizeof(double);
    Frames decoded(frames.size());
    CHECK_THROWS_WITH(decode_values(graph, 3, bytes, decoded, 1, {held + 100'000}), mentions("memory limit"));
    CHECK(decoded.front().empty());
    decode_values(graph, 3, bytes, decoded, 8,
                  {held + value_coder_bytes(length * length, 3, frames.size(), ValueEffort::quick, 1)});
    CHECK(decoded == frames);
  }
}

TEST_CASE("parts are near in size and keep equal rows together, even among NaN") {
  Dice dice(5);
  const Graph graph = mesh_graph(grid_topology(40, Cells::quads));
  std::vector<double> frame(std::size_t{2} * graph.vertex_count());
  for (std::size_t at = 0; at < frame.size() / 2; ++at)
    frame[at] = frame[at + frame.size() / 2] = dice.below(1U << 20);
  const std::vector<std::uint8_t> parts = partition_rows(graph, 2, frame, 8);
  CHECK(std::equal(parts.begin(), parts.begin() + 800, parts.begin() + 800));
  std::fill_n(frame.begin(), 2000, std::numeric_limits<double>::quiet_NaN());
  for (const auto& labels : {parts, partition_rows(graph, 2, frame, 8)}) {
    for (int part = 0; part < 8; ++part)
      CHECK(std::uint64_t(std::count(labels.begin(), labels.end(), part)) <= largest_part(1600, 8));
  }
}

TEST_CASE("Rice codes keep any number under any parameter") {
  const std::vector<std::uint64_t> numbers{0, 1, 11, 12, 1000, 1ULL << 43, 1ULL << 57, ~0ULL};
  RiceWriter writer;
  for (int shift = 0; shift < 64; ++shift) {
    for (const std::uint64_t number : numbers) writer.rice(shift, number);
  }
  const Bytes bytes = writer.finish();
  RiceReader reader(bytes);
  for (int shift = 0; shift < 64; ++shift) {
    for (const std::uint64_t number : numbers) REQUIRE(reader.rice(shift) == number);
  }
  reader.bits(8);
  CHECK_THROWS_WITH(reader.check(), mentions("ends early"));
}

TEST_CASE("damaged quick values and parts are refused") {
  const Graph graph = mesh_graph(grid_topology(3, Cells::triangles));
  Frames frames = wave(12, single, 1, 3);
  const Bytes quick = coded(graph, 3, frames, ValueEffort::quick);

  // The encoder would not cut so few rows, so the parts are put together here: one has every row.
  ByteWriter writer;
  writer.rest(Bytes{1, 2});
  writer.block(encode_labels(graph, Bytes(9, 1)));
  writer.block(coded({}, 3, Frames(12), ValueEffort::serial));
  writer.block(quick);
  const Bytes parts = writer.finish();
  Frames decoded(frames.size());
  const auto decode = [&](const Bytes& damaged) { decode_values(graph, 3, damaged, decoded, 1, {1U << 20}); };
  decode(parts);
  CHECK(decoded == frames);
  for (const Bytes& bytes :
       {quick, parts, coded(graph, 3, wave(12, four_decimals, 1, 3), ValueEffort::quick)})
    CHECK(refused_prefixes(bytes, decode) == bytes.size());
  CHECK_THROWS_WITH(decode({3}), mentions("unknown value tool 3"));

  Frames untouched(1000);
  CHECK_THROWS_WITH(decode_values(Graph(1'000'000, {}), 3, quick, untouched, 1, {}),
                    mentions("too few bytes"));
  CHECK(untouched.front().empty());
}
