// Element channels, the order of properties, the frame rate and comments, through every stream and
// renumbering.
#include <cmath>
#include <numeric>

#include "exact/frame_records.hpp"
#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/topologies.hpp"
#include "topology/coarse_mesh.hpp"
#include "topology/mesh_coder.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// Gives each element its own index, so that a row can be traced to where it came from.
Mesh with_extras(Mesh mesh) {
  std::vector<double> indices(mesh.element_count());
  std::iota(indices.begin(), indices.end(), 0);
  Dice dice{3};
  mesh.element_channels = {{ChannelKind::other, NumberType::int32, "index", 1, indices},
                           random_channel(ChannelKind::colour, 3, mesh.element_count(), dice)};
  mesh.property_order = {"vertex z", "vertex y", "vertex x", "face index"};
  mesh.frame_rate = 30000.0 / 1001;
  return mesh;
}

Frame frame_of(const Mesh& mesh, double shift) {
  Frame frame;
  frame.positions.resize(3 * std::size_t{mesh.vertex_count});
  for (const Channel& channel : mesh.element_channels) frame.element_channels.push_back(channel.values);
  for (double& value : frame.element_channels.at(0)) value += shift;
  return frame;
}

/// Each element of `result` has only vertices of the element that its row names, once `moved` has renumbered
/// those. `frame` is one whose rows were shifted by 5.
template <class Moved>
void check_rows_follow(const Mesh& mesh, const Mesh& result, const Frame& frame, Moved moved) {
  CHECK(result.property_order == mesh.property_order);
  CHECK(result.frame_rate == mesh.frame_rate);
  const std::vector<double>& rows = result.element_channels.at(0).values;
  REQUIRE(rows.size() == result.element_count());
  for (std::size_t element = 0; element < rows.size(); ++element) {
    REQUIRE(frame.element_channels.at(0).at(element) == rows[element] + 5);
    const auto source = mesh.element(static_cast<std::size_t>(rows[element]));
    for (const std::uint32_t vertex : result.element(element))
      REQUIRE(
          std::any_of(source.begin(), source.end(), [&](std::uint32_t old) { return moved(old, vertex); }));
  }
}

}  // namespace

TEST_CASE("a mesh's extras come back, and only a mesh that has them needs their tool") {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    const Mesh plain = awkward_mesh(seed);
    CHECK((encode_mesh(plain, false).at(0) & 2) == 0);
    const Mesh mesh = with_extras(plain);
    const Bytes bytes = encode_mesh(mesh, false);
    CHECK((bytes.at(0) & 2) == 2);
    CHECK(decode_mesh(bytes, {}) == mesh);
  }
  const Bytes bytes = encode_mesh(with_extras(grid_topology(5, Cells::mixed)), false);
  CHECK(refused_prefixes(bytes, [](const Bytes& damaged) { decode_mesh(damaged, {1U << 24}); }) + 5 >=
        bytes.size());
}

TEST_CASE("extras that do not fit their mesh are refused") {
  Mesh mesh = with_extras(grid_topology(3, Cells::quads));
  SECTION("rows") {
    mesh.element_channels[0].values.pop_back();
    CHECK_THROWS_WITH(encode_mesh(mesh, false), mentions("one row for each element"));
  }
  SECTION("rate") {
    mesh.frame_rate = std::nan("");
    CHECK_THROWS_WITH(encode_mesh(mesh, false), mentions("frame rate"));
  }
  SECTION("comment") {
    Frame frame;
    frame.comments = {"comment a\nend_header"};
    CHECK_THROWS_WITH(encode_records(mesh, {&frame, 1}, 1), mentions("not one line"));
  }
}

TEST_CASE("element channels follow their elements when those are reordered or collapsed") {
  Dice dice{1};
  const Mesh mesh = with_extras(shuffled(grid_topology(8, Cells::mixed), dice));
  const Reordering order = reorder_mesh(mesh);
  CHECK(order.mesh.element_channels != mesh.element_channels);
  check_rows_follow(mesh, order.mesh, reorder_frame(frame_of(mesh, 5), order),
                    [&](std::uint32_t old, std::uint32_t vertex) { return order.vertex_map[vertex] == old; });

  std::vector<std::uint32_t> survivor(mesh.vertex_count);
  std::iota(survivor.begin(), survivor.end(), 0);
  for (const std::uint32_t vertex : mesh.element(0)) survivor[vertex] = mesh.element(0)[0];
  const CoarseMesh coarse = collapse_mesh(mesh, survivor);
  CHECK(coarse.mesh.element_count() < mesh.element_count());
  Frame frame = frame_of(mesh, 5);
  collapse_frame(frame, coarse);
  check_rows_follow(mesh, coarse.mesh, frame, [&](std::uint32_t old, std::uint32_t vertex) {
    return coarse.kept[vertex] == survivor[old];
  });
}

TEST_CASE("records keep comments and changing element channels, with a tool that only those need") {
  const Mesh mesh = with_extras(grid_topology(5, Cells::mixed));
  std::vector<Frame> frames{frame_of(mesh, 1), {}, frame_of(mesh, 2), {}};
  for (Frame& frame : frames) frame.positions.clear();
  frames[0].comments = {"comment time 0.25", "obj_info scan"};
  frames[1].comments = {"comment time 0.50"};
  frames[3].name = "last.ply";
  const auto decode = [&](const Bytes& bytes) {
    RecordDecoder decoder(mesh, frames.size(), bytes, {1U << 24});
    std::vector<Frame> decoded;
    for (Frame frame; decoded.size() < frames.size(); decoded.push_back(frame)) decoder.read(frame);
    return decoded;
  };
  const Bytes bytes = encode_records(mesh, frames, 1);
  CHECK(bytes.at(0) == 1);
  CHECK(decode(bytes) == frames);
  CHECK(refused_prefixes(bytes, decode) + 5 >= bytes.size());
  CHECK(encode_records(mesh, {&frames[3], 1}, 1).at(0) == 0);
}
