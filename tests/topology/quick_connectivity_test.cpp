#include "exact/invariants.hpp"
#include "support/catch.hpp"
#include "support/damage.hpp"
#include "support/subdivided.hpp"
#include "topology/connectivity.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/remaining_set.hpp"
#include "topology/renumber.hpp"
#include "topology/traversal.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

constexpr ConnectivityTool quick = ConnectivityTool::quick;
constexpr ConnectivityTool thorough = ConnectivityTool::thorough;

/// Checks that the connectivity comes back.
Bytes coded(const Mesh& mesh, bool reordered, ConnectivityTool tool) {
  RangeEncoder encoder;
  encode_connectivity(encoder, mesh, reordered, tool);
  Bytes bytes = encoder.finish();
  RangeDecoder decoder(bytes);
  Mesh decoded;
  REQUIRE(decode_connectivity(decoder, decoded, {}, tool) == uv_row_count(mesh));
  decoded.channels = mesh.channels;
  decoded.statements = mesh.statements;
  decoded.materials = mesh.materials;
  REQUIRE(decoded == mesh);
  return bytes;
}

/// Gives the second half of the faces UV rows of their own, which makes a seam and leaves rows unused.
Mesh with_seam(Mesh mesh) {
  mesh.corner_uvs = mesh.corners;
  for (std::size_t at = mesh.starts[mesh.element_count() / 2]; at < mesh.corners.size(); ++at)
    mesh.corner_uvs[at] += mesh.vertex_count;
  mesh.channels = {
      {ChannelKind::uv, NumberType::text, "", 2, std::vector<double>(std::size_t{4} * mesh.vertex_count)}};
  return mesh;
}

Mesh renumbered(Mesh mesh, Dice& dice) {
  mesh.corners = gather_indices(dice.permutation(mesh.vertex_count), mesh.corners);
  return mesh;
}

/// A grid that is regular enough for shortcuts to be trusted, with the oddities that make them fail.
Mesh flawed_grid(std::uint32_t seed, std::uint32_t side) {
  Dice dice(seed);
  const Mesh grid = grid_topology(side, seed % 2 == 0 ? Cells::quads : Cells::triangles);
  Mesh mesh;
  mesh.vertex_count = grid.vertex_count;
  for (std::size_t element = 0; element < grid.element_count(); ++element) {
    Indices corners(grid.element(element).begin(), grid.element(element).end());
    const std::uint32_t roll = dice.below(600);
    if (roll == 0) std::reverse(corners.begin(), corners.end());
    if (roll == 1) corners[dice.below(corners.size())] = corners[dice.below(corners.size())];
    if (roll == 2) corners[dice.below(corners.size())] = dice.below(mesh.vertex_count);
    if (roll == 3) corners.insert(corners.end(), 1 + dice.below(7), mesh.vertex_count++);
    if (roll == 4) std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    if (roll == 5) mesh.add_element(static_cast<ElementKind>(dice.below(3)), corners);
    if (roll == 6) std::fill(corners.begin() + 2, corners.end(), mesh.vertex_count++);
    if (roll != 7) mesh.add_element(ElementKind::polygon, corners);
  }
  return mesh;
}

}  // namespace

TEST_CASE("the quick tool keeps any mesh") {
  coded({}, false, quick);
  coded({}, true, quick);
  for (std::uint32_t seed = 0; seed < 130; ++seed) {
    INFO("seed " << seed);
    Mesh mesh = seed < 100 ? awkward_mesh(seed) : flawed_grid(seed, 40);
    if (seed >= 120) mesh = with_seam(mesh);
    coded(mesh, false, quick);
    coded(mesh, true, quick);
    const Reordering reordering = reorder_mesh(mesh);
    coded(reordering.mesh, true, quick);
    CHECK(traversal_order(mesh) == reordering.vertex_map);
  }
}

TEST_CASE("the quick tool is chosen for large and subdivided meshes, and costs about as much") {
  CHECK(encode_mesh(grid_topology(30, Cells::random_triangles), false)[0] == 0);
  CHECK(encode_mesh(subdivided(grid_topology(8, Cells::quads), {true}), false)[0] == 1);
  for (const Cells cells : {Cells::quads, Cells::triangles, Cells::random_triangles}) {
    const Mesh mesh = grid_topology(cells == Cells::quads ? 190 : 150, cells);
    const Bytes bytes = encode_mesh(mesh, false);
    CHECK(bytes[0] == 1);
    CHECK(decode_mesh(bytes, {}) == mesh);
    CHECK(coded(mesh, false, quick).size() < 1.03 * coded(mesh, false, thorough).size());
    const Mesh reordered = reorder_mesh(mesh).mesh;
    CHECK(coded(reordered, true, quick).size() < 1.01 * coded(reordered, true, thorough).size() + 8);
  }
}

TEST_CASE("a subdivided mesh costs little more than the one that it came from") {
  Dice dice(1);
  for (std::uint32_t choice = 0; choice < 16; ++choice) {
    INFO("style " << choice);
    const SubdivisionStyle style{(choice & 1) != 0, (choice & 2) != 0, (choice & 4) != 0, choice % 3};
    Mesh coarse = shuffled(grid_topology(8, style.into_quads ? Cells::mixed : Cells::random_triangles), dice);
    if (style.into_quads) coarse.add_element(ElementKind::polygon, Indices{0, 9, 18, 27, 36, 45, 54});
    coarse.vertex_count += 2;
    if (choice >= 8) coarse = with_seam(coarse);
    Mesh fine = subdivided(subdivided(coarse, style), style);
    if (choice % 5 == 0) fine.corner_fans.resize(fine.corners.size());
    CHECK(coded(fine, false, quick).size() < coded(coarse, false, quick).size() + 50);
  }
}

TEST_CASE("a subdivided mesh comes back under any numbers, and with any one corner changed") {
  Dice dice(2);
  for (const bool into_quads : {false, true}) {
    const Mesh fine = subdivided(with_seam(grid_topology(7, Cells::random_triangles)), {into_quads});
    const Mesh scattered = renumbered(fine, dice);
    CHECK(coded(scattered, false, quick).size() < coded(scattered, false, thorough).size());
    coded(subdivided(scattered, {into_quads}), false, quick);
    for (int trial = 0; trial < 100; ++trial) {
      Mesh changed = fine;
      Indices& indices = trial % 2 == 0 ? changed.corners : changed.corner_uvs;
      const std::uint32_t old = indices[dice.below(indices.size())];
      const std::uint32_t other = trial % 10 == 1 ? no_index : indices[dice.below(indices.size())];
      if (trial % 3 == 0) std::replace(indices.begin(), indices.end(), old, other);
      if (trial % 3 != 0) indices[dice.below(indices.size())] = other;
      coded(changed, false, quick);
    }
  }
}

TEST_CASE("damaged quick connectivity is refused, or decodes to a valid mesh") {
  Dice dice(3);
  const Mesh fine = subdivided(with_seam(grid_topology(6, Cells::mixed)), {true});
  const Mesh flawed = flawed_grid(1, 20);
  for (const Bytes& bytes : {coded(fine, false, quick), coded(renumbered(fine, dice), false, quick),
                             coded(flawed, false, quick), coded(reorder_mesh(flawed).mesh, true, quick)}) {
    const auto decode = [](const Bytes& damaged) {
      RangeDecoder decoder(damaged);
      Mesh mesh;
      const std::size_t rows = decode_connectivity(decoder, mesh, {1U << 21}, quick);
      if (!mesh.corner_uvs.empty())
        mesh.channels = {{ChannelKind::uv, NumberType::text, "", 1, std::vector<double>(rows)}};
      CHECK_NOTHROW(check_mesh(mesh));
    };
    CHECK(refused_prefixes(bytes, decode) + 4 >= bytes.size());
  }
}

TEST_CASE("subdivision cannot make a large mesh from a few bytes, or pass the memory limit") {
  Mesh mesh = grid_topology(7, Cells::triangles);
  for (int level = 0; level < 3; ++level) mesh = subdivided(mesh, {});
  CHECK_THROWS_WITH(decode_mesh(encode_mesh(mesh, false), {1U << 19}), mentions("memory limit"));

  const auto decode_splits = [](int count) {
    RangeEncoder encoder;
    for (int split = 0; split < count; ++split) encoder.bits(1, 1);
    encode_connectivity(encoder, grid_topology(2, Cells::triangles), false, quick);
    const Bytes bytes = encoder.finish();
    RangeDecoder decoder(bytes);
    Mesh claimed;
    decode_connectivity(decoder, claimed, {}, quick);
  };
  CHECK_THROWS_WITH(decode_splits(13), mentions("ends early"));
  CHECK_THROWS_WITH(decode_splits(14), mentions("subdivided too often"));
}

TEST_CASE("the set of remaining numbers agrees with a sorted list") {
  Dice dice(4);
  for (const std::uint32_t count : {1, 63, 64, 65, 300}) {
    RemainingSet set(count);
    Indices list(count + 1);
    std::iota(list.begin(), list.end(), 0);
    for (const std::uint32_t removed : dice.permutation(count)) {
      set.remove(removed);
      std::erase(list, removed);
      const std::uint32_t number = dice.below(count);
      const std::uint32_t rank = std::lower_bound(list.begin(), list.end(), number) - list.begin();
      REQUIRE((set.from(number) == list[rank] && set.count_below(number) == rank &&
               set.at_rank(rank) == list[rank]));
    }
  }
}
