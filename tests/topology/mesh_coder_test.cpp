#include "topology/mesh_coder.hpp"

#include <tuple>

#include "entropy/range_coder.hpp"
#include "exact/invariants.hpp"
#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

std::size_t coded_size(const Mesh& mesh, bool reordered) {
  const Bytes bytes = encode_mesh(mesh, reordered);
  REQUIRE(decode_mesh(bytes, {}) == mesh);
  return bytes.size();
}

std::size_t reordered_size(const Mesh& mesh) { return coded_size(reorder_mesh(mesh).mesh, true); }

/// What reordering must keep: each element's run, kind and corners, up to a polygon's rotation. A corner is
/// its input vertex, its input UV row and the size of its fan.
auto essence(const Mesh& mesh, const Indices& vertices, const Indices& uv_rows) {
  using Corner = std::array<std::uint32_t, 3>;
  const auto describe = [&](std::size_t corner) {
    Corner result{vertices.empty() ? mesh.corners[corner] : vertices[mesh.corners[corner]], no_index, 0};
    if (!mesh.corner_uvs.empty()) result[1] = mesh.corner_uvs[corner];
    if (!uv_rows.empty() && result[1] != no_index) result[1] = uv_rows[result[1]];
    for (std::size_t other = 0; other < mesh.corner_fans.size(); ++other) {
      result[2] +=
          mesh.corners[other] == mesh.corners[corner] && mesh.corner_fans[other] == mesh.corner_fans[corner];
    }
    return result;
  };
  std::vector<std::tuple<std::size_t, ElementKind, std::vector<Corner>>> elements;
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    std::vector<Corner> corners;
    for (std::size_t at = mesh.starts[element]; at < mesh.starts[element + 1]; ++at)
      corners.push_back(describe(at));
    std::vector<Corner> least = corners;
    for (std::size_t turn = 0; mesh.kinds[element] == ElementKind::polygon && turn < corners.size(); ++turn) {
      std::rotate(corners.begin(), corners.begin() + 1, corners.end());
      least = std::min(least, corners);
    }
    const auto precedes = [&](const Statement& statement) { return statement.element <= element; };
    elements.emplace_back(std::count_if(mesh.statements.begin(), mesh.statements.end(), precedes),
                          mesh.kinds[element], least);
  }
  std::sort(elements.begin(), elements.end());
  return elements;
}

}  // namespace

TEST_CASE("any mesh comes back exactly") {
  CHECK(coded_size({}, false) < 8);
  CHECK(coded_size({}, true) < 8);
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    INFO("seed " << seed);
    const Mesh mesh = awkward_mesh(seed);
    coded_size(mesh, false);
    coded_size(mesh, true);
  }
}

TEST_CASE("reordering changes only the order, and is settled after one pass") {
  for (std::uint32_t seed = 200; seed < 260; ++seed) {
    INFO("seed " << seed);
    const Mesh mesh = awkward_mesh(seed);
    const Reordering reordering = reorder_mesh(mesh);
    coded_size(reordering.mesh, true);
    CHECK((essence(reordering.mesh, reordering.vertex_map, reordering.uv_map) == essence(mesh, {}, {})));
    CHECK(reorder_mesh(reordering.mesh).mesh == reordering.mesh);

    Frame frame;
    for (std::uint32_t i = 0; i < 3 * mesh.vertex_count; ++i) frame.positions.push_back(i);
    for (const Channel& channel : mesh.channels) frame.channels.push_back(channel.values);
    frame = reorder_frame(frame, reordering);
    CHECK(frame.positions.back() == 3 * reordering.vertex_map.back() + 2);
    for (std::size_t i = 0; i < mesh.channels.size(); ++i) {
      const std::uint32_t row =
          (i == 0 && !mesh.corner_uvs.empty() ? reordering.uv_map : reordering.vertex_map)[0];
      CHECK(frame.channels[i] == reordering.mesh.channels[i].values);
      CHECK(frame.channels[i][0] == mesh.channels[i].values[row * mesh.channels[i].width]);
    }
  }
}

TEST_CASE("a frame whose groups start elsewhere cannot be reordered") {
  Mesh mesh = grid_topology(3, Cells::quads);
  mesh.statements = {{StatementKind::group, 2, "a"}};
  Frame frame;
  frame.positions.resize(27);
  frame.name = "f2.obj";
  frame.statements = {{StatementKind::object, 0, "b"}, {StatementKind::group, 2, "c"}};
  CHECK(reorder_frame(frame, reorder_mesh(mesh)).statements == frame.statements);
  frame.statements->back().element = 3;
  CHECK_THROWS_WITH(reorder_frame(frame, reorder_mesh(mesh)), mentions("f2.obj starts a group"));
}

TEST_CASE("regular grids are nearly free, in either order") {
  for (const Cells cells : {Cells::quads, Cells::triangles}) {
    const Mesh mesh = grid_topology(60, cells);
    CHECK(reordered_size(mesh) < 30);
    CHECK(coded_size(mesh, false) * 8 < mesh.element_count() / 4);
  }
}

TEST_CASE("irregular meshes cost under 3 bits a vertex reordered, whatever their order") {
  Dice dice(1);
  const Mesh mesh = shuffled(grid_topology(50, Cells::random_triangles), dice);
  CHECK(reordered_size(mesh) * 8 < 3 * mesh.vertex_count);
  // A random order of 2500 vertices and 4802 triangles with their rotations holds 10,500 bytes, and
  // models that look for order pay for it.
  CHECK(coded_size(mesh, false) < reordered_size(mesh) + 1.25 * 10'500);
}

TEST_CASE("groups, flat normals and UVs that follow the surface are cheap") {
  Mesh mesh = grid_topology(40, Cells::quads);
  Indices used(mesh.vertex_count);
  for (const std::uint32_t vertex : mesh.corners) mesh.corner_fans.push_back(used[vertex]++);
  mesh.corner_uvs = mesh.corners;
  mesh.channels.push_back({ChannelKind::uv, NumberType::text, "", 2, {}});
  for (std::uint32_t row = 0; row <= mesh.vertex_count; ++row) {
    const std::uint32_t line = row / 40;
    mesh.channels[0].values.insert(mesh.channels[0].values.end(), {row % 40 / 40.0, line / 40.0});
  }
  mesh.statements = {{StatementKind::material, 0, "skin"}, {StatementKind::material, 700, "hair"}};
  CHECK(reordered_size(mesh) < 300);
  CHECK(coded_size(mesh, false) < 400);
}

TEST_CASE("very high valences, huge polygons and much-shared sides come back") {
  constexpr std::uint32_t count = 20'000;
  Mesh mesh;
  mesh.vertex_count = count + 2;
  Indices rim(count);
  std::iota(rim.rbegin(), rim.rend(), 0);
  mesh.add_element(ElementKind::polygon, rim);
  for (std::uint32_t i = 0; i < count; ++i) {
    mesh.add_element(ElementKind::polygon, Indices{i, (i + 1) % count, count});
    mesh.add_element(ElementKind::polygon, Indices{count + i % 2, count + 1 - i % 2, i});
  }
  coded_size(mesh, false);
  reordered_size(mesh);
}

TEST_CASE("identical material files are stored once") {
  Dice dice(2);
  Mesh mesh;
  std::string content(3000, ' ');
  for (char& letter : content) letter = static_cast<char>(dice.below(256));
  for (int i = 0; i < 10; ++i) mesh.materials.push_back({std::to_string(i) + ".mtl", content});
  CHECK(coded_size(mesh, false) < 3150);
}

TEST_CASE("a mesh that breaks an invariant is refused") {
  const auto refuses = [](const char* fault, auto spoil) {
    Mesh mesh = grid_topology(2, Cells::quads);
    spoil(mesh);
    CHECK_THROWS_WITH(encode_mesh(mesh, false), mentions(fault));
    CHECK_THROWS_WITH(reorder_mesh(mesh), mentions(fault));
  };
  refuses("vertex index", [](Mesh& mesh) { mesh.corners[1] = 4; });
  refuses("starts", [](Mesh& mesh) { mesh.starts.clear(); });
  refuses("no corners", [](Mesh& mesh) { mesh.add_element(ElementKind::line, {}); });
  refuses("UV index", [](Mesh& mesh) { mesh.corner_uvs = mesh.corners; });
  refuses("order of use", [](Mesh& mesh) { mesh.corner_fans = {0, 1, 0, 0}; });
  refuses("one row for each", [](Mesh& mesh) { mesh.channels.emplace_back(); });
  refuses("fit its type", [](Mesh& mesh) {
    mesh.channels = {{ChannelKind::other, NumberType::uint8, "", 1, {0, 1, 2, 256}}};
  });
  refuses("last element", [](Mesh& mesh) { mesh.statements = {{StatementKind::group, 2, "a"}}; });
  refuses("one line", [](Mesh& mesh) { mesh.statements = {{StatementKind::group, 0, "a\nv 1 2 3"}}; });
  refuses("relative", [](Mesh& mesh) { mesh.materials = {{"/a.mtl", ""}}; });
}

TEST_CASE("damaged meshes are refused, or decode to a valid mesh") {
  Dice dice(3);
  Mesh mesh = shuffled(grid_topology(4, Cells::mixed), dice);
  add_random_attributes(mesh, dice);
  for (const Bytes& bytes : {encode_mesh(mesh, false), encode_mesh(reorder_mesh(mesh).mesh, true)}) {
    const auto decode = [](const Bytes& damaged) {
      const Mesh decoded = decode_mesh(damaged, {1U << 24});
      CHECK_NOTHROW(check_mesh(decoded));
    };
    CHECK(refused_prefixes(bytes, decode) + 4 >= bytes.size());
  }
}

TEST_CASE("unknown tools and impossible sizes are refused by name") {
  Bytes bytes = encode_mesh(grid_topology(100, Cells::quads), false);
  CHECK_THROWS_WITH(decode_mesh(bytes, {1U << 20}), mentions("memory limit"));
  bytes[0] = 7;
  CHECK_THROWS_WITH(decode_mesh(bytes, {}), mentions("unknown mesh tool 7"));

  RangeEncoder coder;
  coder.bits(5, 29);
  Bytes claim = coder.finish();
  claim.insert(claim.begin(), 3, 0);
  claim.resize(32);
  CHECK_THROWS_WITH(decode_mesh(claim, {}), mentions("too few bytes for the mesh"));
}
