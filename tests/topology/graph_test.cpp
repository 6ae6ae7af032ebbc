#include "mesh/graph.hpp"

#include <set>

#include "support/catch.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

std::vector<Indices> rings_of(const Graph& graph) {
  std::vector<Indices> rings(graph.vertex_count());
  for (std::uint32_t vertex = 0; vertex < rings.size(); ++vertex)
    rings[vertex].assign(graph.ring(vertex).begin(), graph.ring(vertex).end());
  return rings;
}

}  // namespace

TEST_CASE("a graph's rings are sorted sets, however it is built") {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    Mesh mesh = awkward_mesh(seed);
    for (std::uint32_t spoke = 0; spoke < 3 * seed; ++spoke)
      mesh.add_element(ElementKind::line, Indices{0, dice.below(mesh.vertex_count)});
    std::set<Edge> pairs;
    for (const auto& [a, b] : mesh_edges(mesh)) pairs.insert({{a, b}, {b, a}});
    std::vector<Indices> rings(mesh.vertex_count);
    for (const auto& [a, b] : pairs) {
      if (a != b) rings[a].push_back(b);
    }
    CHECK(rings_of(mesh_graph(mesh)) == rings);
    CHECK(rings_of(Graph(mesh.vertex_count, mesh_edges(mesh))) == rings);

    Indices members;
    Indices places(mesh.vertex_count);
    for (std::uint32_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
      places[vertex] = vertex / 2;
      if (vertex % 2 == 0) members.push_back(vertex);
    }
    std::vector<Edge> inner;
    for (const auto& [a, b] : pairs) {
      if (a % 2 == 0 && b % 2 == 0) inner.emplace_back(a / 2, b / 2);
    }
    CHECK(rings_of(mesh_graph(mesh).subgraph(members, places)) == rings_of(Graph(members.size(), inner)));
  }
}
