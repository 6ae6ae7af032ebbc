#include "attributes/normal_coder.hpp"

#include <cstring>

#include "support/catch.hpp"
#include "support/shading.hpp"

namespace dynmesh::test {
namespace {

struct Shot {
  Mesh mesh;
  bool new_mesh;
  std::vector<double> positions;
  std::vector<float> normals;
};

/// Sheets of two sizes, one shaded by vertex and one by corner, with a frame that has no normals.
std::vector<Shot> changing_shots() {
  std::vector<Shot> shots;
  for (const std::uint32_t side : {9, 12}) {
    const Clip clip = rippling_cloth(side, 6);
    Mesh mesh = clip.mesh();
    if (side == 12) mesh.corner_fans.assign(mesh.corners.size(), 0);
    for (const std::vector<double>& positions : clip.frames)
      shots.push_back({mesh, &positions == clip.frames.data(), positions, bent_normals(mesh, positions)});
  }
  shots[2].normals.clear();
  std::mt19937 random(1);
  for (float& value : shots[9].normals) value = static_cast<float>(random() % 201) / 100 - 1;
  std::fill_n(shots[4].normals.begin(), 3, 0.0F);
  shots[4].normals[7] = NAN;
  return shots;
}

/// Returns the size. Each shot's normals are replaced by the decoded ones.
std::size_t code_and_decode(std::vector<Shot>& shots, bool exact) {
  RangeEncoder encoder;
  NormalCoder writer(exact);
  for (Shot& shot : shots) writer.code(encoder, shot.mesh, shot.new_mesh, shot.positions, shot.normals);
  const Bytes bytes = encoder.finish();
  RangeDecoder decoder(bytes);
  NormalCoder reader(exact);
  for (const Shot& shot : shots) {
    std::vector<float> normals{1, 2, 3};
    reader.code(decoder, shot.mesh, shot.new_mesh, shot.positions, normals);
    REQUIRE(same_floats(normals, shot.normals));
  }
  return bytes.size();
}

}  // namespace

TEST_CASE("normals come back within a degree, or exactly, while the faces change") {
  const std::vector<Shot> original = changing_shots();
  for (const bool exact : {false, true}) {
    std::vector<Shot> shots = original;
    code_and_decode(shots, exact);
    for (std::size_t i = 0; i < shots.size(); ++i) {
      CHECK(widest_angle(shots[i].normals, original[i].normals) <= 1);
      CHECK((!exact || same_floats(shots[i].normals, original[i].normals)));
    }
  }
}

TEST_CASE("a correction that turns with the surface is paid for once") {
  const auto size_of = [](std::uint32_t frames) {
    std::vector<Shot> shots;
    const Clip clip = rippling_cloth(20, frames);
    shots.reserve(clip.frames.size());
    for (const std::vector<double>& positions : clip.frames)
      shots.push_back({clip.mesh(), shots.empty(), positions, bent_normals(clip.mesh(), positions)});
    return code_and_decode(shots, false);
  };
  CHECK(size_of(20) < 6 * size_of(1));
}

}  // namespace dynmesh::test
