// Hard and soft edges across copies of a vertex, and across the frames of a sequence.
#include <cmath>
#include <numbers>
#include <sstream>

#include "file_formats/gltf/batches.hpp"
#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

/// A roof of two triangles, each with its own vertices. Vertices 3 and 4 are copies of 1 and 0 on the ridge.
const Names roof_points{"0 0 1", "0 1 1", "-1 0 0", "0 1 1", "0 0 1", "1 0 0"};
const std::string left = "-0.7071 0 0.7071";
const std::string right = "0.7071 0 0.7071";
const Names soft_ridge{"0 0 1", "0 0 1", left, "0 0 1", "0 0 1", right};
const Names hard_ridge{left, left, left, right, right, right};

std::string roof_ply(const Names& normals) {
  std::string text = "ply\nformat ascii 1.0\nelement vertex 6\n";
  for (const std::string name : {"x", "y", "z", "nx", "ny", "nz"}) text += "property float " + name + '\n';
  text += "element face 2\nproperty list uchar int vertex_indices\nend_header\n";
  for (std::size_t i = 0; i < normals.size(); ++i) text += roof_points[i] + ' ' + normals[i] + '\n';
  return text + "3 0 1 2\n3 3 4 5\n";
}

/// A strip of quads whose last one is turned up by `degrees`, with normals that are hard or soft at the
/// hinge. The hinge has under 2 % of the corners.
std::string hinged_strip(double degrees, bool hard) {
  constexpr int quads = 120;
  const double angle = degrees * std::numbers::pi / 180;
  std::ostringstream text;
  for (int x = 1 - quads; x <= 0; ++x) text << "v " << x << " 0 0\nv " << x << " 1 0\n";
  for (const int y : {0, 1}) text << "v " << std::cos(angle) << ' ' << y << ' ' << std::sin(angle) << '\n';
  for (const double share : {0.0, hard ? 0 : 0.5, hard ? 1 : 0.5, 1.0})
    text << "vn " << -std::sin(share * angle) << " 0 " << std::cos(share * angle) << '\n';
  for (int quad = 0; quad < quads; ++quad) {
    const int near = quad == quads - 1 ? 3 : 1;
    const int far = quad == quads - 1 ? 4 : quad == quads - 2 ? 2 : 1;
    const int v = 2 * quad;
    text << "f " << v + 1 << "//" << near << ' ' << v + 3 << "//" << far << ' ' << v + 4 << "//" << far << ' '
         << v + 2 << "//" << near << '\n';
  }
  return text.str();
}

Loaded load_sequence(const Names& frames, const std::string& extension) {
  const TempFolder folder;
  for (std::size_t i = 0; i < frames.size(); ++i) folder.write(std::to_string(i) + extension, frames[i]);
  return load(folder.path());
}

}  // namespace

TEST_CASE("copies of a PLY vertex keep one normal if they had one, and gain no property") {
  for (const Names& normals : {soft_ridge, hard_ridge}) {
    const Loaded loaded = load_text(roof_ply(normals), "a.ply");
    CHECK(loaded.warnings.empty());
    CHECK(saved_text(loaded, "a.ply") == roof_ply(normals));
    const NormalLayout glb = gltf::shading_layout(loaded.info);
    CHECK((glb.corner_normals.at(0) == glb.corner_normals.at(4)) == (normals == soft_ridge));
  }
}

TEST_CASE("copies of an OBJ vertex keep one normal if they had one") {
  std::string text;
  for (const std::string& point : roof_points) text += "v " + point + '\n';
  text += "vn 0 0 1\nvn 0 0 1\nvn " + left + "\nvn " + right + "\nf 1//1 2//2 3//3\nf 4//2 5//1 6//4\n";
  const Loaded loaded = load_text(text);
  const TempFolder folder;
  CHECK(save(loaded, folder / "a.obj").empty());
  CHECK(folder.read("a.obj") == text);
}

TEST_CASE("copies that part in a later frame are not shaded as one") {
  const Loaded loaded = load_sequence({roof_ply(soft_ridge), roof_ply(hard_ridge)}, ".ply");
  CHECK(loaded.info.mesh.channels.empty());
  CHECK_THAT(loaded.warnings, mentions("0.ply") && mentions("soft here comes back hard"));
}

TEST_CASE("a crease that only some frames have is named, however small") {
  const std::string flat = hinged_strip(0, false);
  CHECK(load_sequence({flat, hinged_strip(25, false), flat, flat}, ".obj").warnings.empty());
  const Loaded lost =
      load_sequence({flat, hinged_strip(60, true), flat, hinged_strip(70, true), flat}, ".obj");
  CHECK(lost.warning_count() == 1);
  CHECK_THAT(lost.warnings,
             mentions("1.obj: ") && mentions("vertex 238") && mentions("hard here comes back soft"));
  const std::string sharp = hinged_strip(60, true);
  CHECK_THAT(load_sequence({sharp, hinged_strip(25, false), sharp}, ".obj").warnings,
             mentions("1.obj: ") && mentions("soft here comes back hard"));

  const std::string soft = roof_ply(soft_ridge);
  CHECK_THAT(load_sequence({soft, roof_ply(hard_ridge), soft, soft}, ".ply").warnings,
             mentions("1.ply: ") && mentions("hard here comes back soft"));
}

TEST_CASE("custom normals are named in whichever frame has them") {
  const auto frame = [](const std::string& normal) {
    return three_vertices + "vn " + normal + "\nf 1//1 2//1 3//1\n";
  };
  CHECK_THAT(load_sequence({frame("0 0 1"), frame("0 1 0"), frame("0 0 1"), frame("0 0 1")}, ".obj").warnings,
             mentions("1.obj: normals are rebuilt from the positions, and at 100 %"));
  CHECK_THAT(load_sequence({triangle, frame("0 0 1")}, ".obj").warnings,
             mentions("1.obj: its normals are not kept"));
}
