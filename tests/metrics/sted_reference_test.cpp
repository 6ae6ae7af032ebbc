// Pins STED to the values that agree with its author's tool.
//
// That tool was not run on the meshes here. dynmesh 1.0.0 matched it to 14 digits on other small triangle
// meshes of these four kinds, and the figures below are what dynmesh 1.0.0 gives for these. Each is also
// checked against the formulas in reference.hpp, which share no code with the library.
#include "dynmesh/metrics.hpp"
#include "metrics/reference.hpp"
#include "support/catch.hpp"

using namespace dynmesh;
using test::Clip;

namespace {

/// A trembling grid of 4 by 3 vertices; any further vertex is in no face. Every coordinate is exact in
/// binary.
Clip trembling_grid(int frames, int vertices = 12) {
  Clip clip;
  for (std::uint32_t v = 0; v < 8; ++v) {
    if (v % 4 < 3) clip.faces.insert(clip.faces.end(), {{v, v + 1, v + 5}, {v, v + 5, v + 4}});
  }
  for (int f = 0; f < frames; ++f) {
    std::vector<double>& frame = clip.frames.emplace_back();
    for (int v = 0; v < vertices; ++v) {
      const std::array place{v % 4, v / 4, 0};
      for (int axis = 0; axis < 3; ++axis)
        frame.push_back(place[axis] + ((37 * v + 11 * f * f + 23 * axis + 7 * v * f) % 19 - 9) / 128.0);
    }
  }
  return clip;
}

Clip distorted(Clip clip) {
  for (int f = 0; f < std::ssize(clip.frames); ++f) {
    for (int i = 0; i < std::ssize(clip.frames[f]); ++i) {
      const int v = i / 3;
      const int axis = i % 3;
      clip.frames[f][i] += ((13 * v + 5 * f + 3 * axis + v * axis * f) % 7 - 3) / 256.0;
    }
  }
  return clip;
}

struct Figures {
  double total;
  double spatial;
  double temporal;
};

void check_figures(const Clip& original, const Figures& expected) {
  const auto to_13_digits = [](double value) { return Approx(value).epsilon(1e-13); };
  const Clip decoded = distorted(original);
  test::ClipSource first(original);
  test::ClipSource second(decoded);
  const Sted sted = evaluate(first, second, {}).sted.value();
  CHECK(sted.total == to_13_digits(expected.total));
  CHECK(sted.spatial == to_13_digits(expected.spatial));
  CHECK(sted.temporal == to_13_digits(expected.temporal));
  CHECK(reference::sted_spatial(original, decoded) == to_13_digits(expected.spatial));
  CHECK(reference::sted_temporal(original, decoded) == to_13_digits(expected.temporal));
}

}  // namespace

TEST_CASE("STED keeps its reference figures") {
  SECTION("triangles") {
    check_figures(trembling_grid(4), {0.00859118314238312, 0.008591176627814447, 0.1157039058891271});
  }
  SECTION("more frames than the temporal window") {
    check_figures(trembling_grid(14), {0.009130727924342255, 0.009130722285606232, 0.11097426982989593});
  }
  SECTION("an edge of no length") {
    Clip clip = trembling_grid(4);
    for (std::vector<double>& frame : clip.frames) std::copy_n(&frame[3 * 5], 3, &frame[3 * 6]);
    check_figures(clip, {0.007894223660981987, 0.007894218274376103, 0.10085351063813425});
  }
  SECTION("a vertex in no face") {
    check_figures(trembling_grid(4, 13), {0.00793032503905668, 0.007930316887213336, 0.12435179981887064});
  }
}
