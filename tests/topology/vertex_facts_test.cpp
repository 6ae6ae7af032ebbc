// Welds, labels and coarse meshes.
#include <set>

#include "exact/invariants.hpp"
#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/topologies.hpp"
#include "topology/coarse_mesh.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/vertex_labels.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

struct Split {
  Mesh mesh;
  Indices representative;
};

/// Gives each run of `run` elements vertices of its own.
Split split(const Mesh& welded, std::size_t run) {
  Split result{welded, {}};
  Indices lowest(welded.vertex_count, no_index);
  Indices copies;
  for (std::size_t element = 0; element < welded.element_count(); ++element) {
    if (element % run == 0) copies.assign(welded.vertex_count, no_index);
    for (std::size_t corner = welded.starts[element]; corner < welded.starts[element + 1]; ++corner) {
      const std::uint32_t vertex = welded.corners[corner];
      if (copies[vertex] == no_index) {
        copies[vertex] = result.representative.size();
        result.representative.push_back(lowest[vertex] = std::min(lowest[vertex], copies[vertex]));
      }
      result.mesh.corners[corner] = copies[vertex];
    }
  }
  result.mesh.vertex_count = result.representative.size();
  return result;
}

std::size_t weld_size(const Split& parts) {
  const Bytes bytes = encode_weld(parts.mesh, parts.representative);
  REQUIRE(decode_weld(parts.mesh, bytes) == parts.representative);
  return bytes.size();
}

/// Sends each vertex to a random earlier one that is kept, or keeps it.
Indices random_merges(std::uint32_t count, Dice& dice) {
  Indices targets(count);
  for (std::uint32_t vertex = 0; vertex < count; ++vertex) {
    targets[vertex] = vertex == 0 || dice.below(2) == 0 ? vertex : targets[dice.below(vertex)];
  }
  return targets;
}

}  // namespace

TEST_CASE("any weld and any labels come back") {
  for (std::uint32_t seed = 0; seed < 80; ++seed) {
    Dice dice(seed);
    const Mesh mesh = awkward_mesh(seed);
    weld_size({mesh, random_merges(mesh.vertex_count, dice)});
    std::vector<std::uint8_t> labels(mesh.vertex_count);
    for (std::uint8_t& label : labels) label = dice.below(seed % 2 ? 256 : 3);
    const Graph graph = mesh_graph(mesh);
    CHECK(decode_labels(graph, encode_labels(graph, labels)) == labels);
  }
}

TEST_CASE("seams cost under a bit a vertex, and a soup what the welded mesh does") {
  const Mesh mesh = grid_topology(50, Cells::random_triangles);
  const Split strips = split(mesh, 1000);
  CHECK(weld_size(strips) * 8 < 2 * (strips.mesh.vertex_count - mesh.vertex_count));
  const Split soup = split(mesh, 1);
  CHECK(weld_size(soup) + encode_mesh(soup.mesh, false).size() < encode_mesh(mesh, false).size() + 40);
}

TEST_CASE("labels in patches cost only their outlines") {
  const Graph graph = mesh_graph(grid_topology(60, Cells::triangles));
  std::vector<std::uint8_t> labels(3600);
  CHECK(encode_labels(graph, labels).size() < 10);
  for (std::size_t vertex = 0; vertex < labels.size(); ++vertex)
    labels[vertex] = vertex / 1200 * 3 + vertex % 60 / 20;
  CHECK(encode_labels(graph, labels).size() < 90);
}

TEST_CASE("bad welds and labels are refused") {
  const Mesh mesh = grid_topology(2, Cells::quads);
  CHECK_THROWS_WITH(encode_weld(mesh, Indices{0, 0, 1, 3}), mentions("lowest"));
  CHECK_THROWS_WITH(encode_weld(mesh, Indices{0}), mentions("each vertex"));
  CHECK_THROWS_WITH(encode_labels(mesh_graph(mesh), {}), mentions("each vertex"));
  CHECK_THROWS_WITH(decode_weld(mesh, Bytes{2, 0}), mentions("unknown weld tool 2"));
  CHECK_THROWS_WITH(decode_labels(mesh_graph(mesh), Bytes{1, 0}), mentions("unknown label tool 1"));
  for (const std::size_t run : {1, 3}) {
    const Split parts = split(grid_topology(7, Cells::mixed), run);
    const Bytes bytes = encode_weld(parts.mesh, parts.representative);
    CHECK(refused_prefixes(bytes, [&](const Bytes& damaged) { decode_weld(parts.mesh, damaged); }) + 4 >=
          bytes.size());
  }
}

TEST_CASE("a collapse carries statements, UV seams and frames over") {
  // 0 1 2
  // 3 4 5   The right-hand quads have UV rows of their own, and 4 merges into 1.
  // 6 7 8
  Mesh mesh = grid_topology(3, Cells::quads);
  mesh.channels = {{ChannelKind::uv, NumberType::text, "", 1, std::vector<double>(18)}};
  std::iota(mesh.channels[0].values.begin(), mesh.channels[0].values.end(), 0);
  for (std::size_t corner = 0; corner < 16; ++corner)
    mesh.corner_uvs.push_back(mesh.corners[corner] + corner / 4 % 2 * 9);
  mesh.corner_fans.resize(16);
  mesh.statements = {{StatementKind::group, 2, "lower"}};
  const CoarseMesh coarse = collapse_mesh(mesh, Indices{0, 1, 2, 0, 1, 5, 6, 7, 8});
  CHECK(coarse.kept == Indices{0, 1, 2, 5, 6, 7, 8});
  CHECK(coarse.mesh.corners == Indices{1, 2, 3, 0, 1, 5, 4, 1, 3, 6, 5});
  CHECK(coarse.mesh.statements[0].element == 1);
  CHECK(coarse.mesh.corner_fans == Indices(11));
  std::vector<double> uvs;
  uvs.reserve(coarse.mesh.corner_uvs.size());
  for (const std::uint32_t row : coarse.mesh.corner_uvs) uvs.push_back(coarse.mesh.channels[0].values[row]);
  CHECK(uvs == std::vector<double>{10, 11, 14, 0, 1, 7, 6, 10, 14, 17, 16});
  CHECK_THROWS_WITH(collapse_mesh(mesh, Indices{0, 0, 1, 3, 4, 5, 6, 7, 8}), mentions("kept"));
}

TEST_CASE("any collapse gives a valid mesh with no degenerate or repeated face") {
  for (std::uint32_t seed = 0; seed < 80; ++seed) {
    Dice dice(seed);
    const Mesh mesh = awkward_mesh(seed);
    const CoarseMesh coarse =
        collapse_mesh(mesh, seed % 8 ? random_merges(mesh.vertex_count, dice) : Indices(mesh.vertex_count));
    CHECK_NOTHROW(check_mesh(coarse.mesh));
    std::set<std::set<std::uint32_t>> faces;
    for (std::size_t element = 0; element < coarse.mesh.element_count(); ++element) {
      if (coarse.mesh.kinds[element] != ElementKind::polygon) continue;
      const auto corners = coarse.mesh.element(element);
      const auto [face, is_new] = faces.emplace(corners.begin(), corners.end());
      CHECK((is_new && face->size() == corners.size() && corners.size() >= 3));
    }
    Frame frame;
    for (std::uint32_t i = 0; i < 3 * mesh.vertex_count; ++i) frame.positions.push_back(i);
    for (const Channel& channel : mesh.channels) frame.channels.push_back(channel.values);
    frame.statements = mesh.statements;
    collapse_frame(frame, coarse);
    CHECK(frame.positions.back() == 3 * coarse.kept.back() + 2);
    CHECK(*frame.statements == coarse.mesh.statements);
    for (std::size_t i = 0; i < mesh.channels.size(); ++i)
      CHECK(frame.channels[i] == coarse.mesh.channels[i].values);
  }
}
