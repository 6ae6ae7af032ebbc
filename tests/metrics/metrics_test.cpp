#include "dynmesh/metrics.hpp"

#include "metrics/diameter.hpp"
#include "metrics/reference.hpp"
#include "metrics/sted.hpp"
#include "support/catch.hpp"

using namespace dynmesh;
using test::Clip;
using test::waving_sheet;

namespace {

Evaluation compare(const Clip& a, const Clip& b, const EvaluateOptions& options = {}, bool live = false) {
  test::ClipSource original(a, live);
  test::ClipSource decoded(b, live);
  return evaluate(original, decoded, options);
}

Approx near(double value, double tolerance = 1e-10) { return Approx(value).epsilon(tolerance); }

/// `scale` is how much larger the distances of `a` should be.
void check_same(const Evaluation& a, const Evaluation& b, double tolerance, double scale = 1) {
  CHECK(a.kg == near(b.kg, tolerance));
  CHECK(a.rms == near(scale * b.rms, tolerance));
  CHECK(a.max_error == near(scale * b.max_error, tolerance));
  CHECK(a.worst_vertex == b.worst_vertex);
  CHECK(a.worst_frame == b.worst_frame);
  CHECK(a.sted.value().spatial == near(b.sted.value().spatial, tolerance));
  CHECK(a.sted.value().temporal == near(b.sted.value().temporal, tolerance));
}

void check_against_reference(const Clip& a, const Clip& b) {
  const Evaluation result = compare(a, b);
  const reference::Errors errors = reference::errors(a, b);
  const double spatial = reference::sted_spatial(a, b);
  const double temporal = reference::sted_temporal(a, b);
  CHECK(result.kg == near(errors.kg));
  CHECK(result.rms == near(errors.rms));
  CHECK(result.max_error == near(errors.largest));
  CHECK(result.sted.value().spatial == near(spatial));
  CHECK(result.sted.value().temporal == near(temporal));
  CHECK(result.sted.value().total == near(std::hypot(spatial, 9.144e-5 * temporal), 1e-12));
}

/// A disc of triangles around vertex 0.
Clip wheel(std::uint32_t spokes) {
  Clip clip{{{0, 0, 0}}, {}};
  for (std::uint32_t i = 0; i < spokes; ++i) {
    clip.frames[0].insert(clip.frames[0].end(), {std::cos(6.0 * i / spokes), std::sin(6.0 * i / spokes), 0});
    clip.faces.push_back({0, i + 1, (i + 1) % spokes + 1});
  }
  return clip;
}

std::vector<double> sphere(std::size_t count, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<double> points;
  for (std::size_t i = 0; i < count; ++i) {
    const std::array p{normal(random), normal(random), normal(random)};
    for (const double value : p) points.push_back(value / std::hypot(p[0], p[1], p[2]));
  }
  return points;
}

}  // namespace

TEST_CASE("KG, RMS and maximum error have the values worked out by hand") {
  // About their centroids the frames have squared spreads of 2 and 8. The errors are 0.3 and 0.4.
  const Clip a{{{0, 0, 0, 2, 0, 0}, {10, 0, 0, 10, 4, 0}}, {}};
  const Clip b{{{0, 0.3, 0, 2, 0, 0}, {10, 0, 0, 10, 4, 0.4}}, {}};
  const Evaluation result = compare(a, b);
  CHECK(result.vertices == 2);
  CHECK(result.kg == near(50 / std::sqrt(10)));
  CHECK(result.rms == near(0.25));
  CHECK(result.max_error == near(0.4));
  CHECK(result.worst_vertex == 1);
  CHECK(result.worst_frame == 1);
  CHECK_FALSE(result.sted);
  REQUIRE(result.frames.size() == 2);
  CHECK(result.frames[0].kg == near(30 / std::sqrt(2)));
  CHECK(result.frames[0].rms == near(0.3 / std::sqrt(2)));
  CHECK(result.frames[0].max_error == near(0.3));
}

TEST_CASE("STED has the value worked out by hand") {
  // In the second frame, edges of lengths 1 and 3 change by 0 and -0.4: the mean is -0.3 and the variance
  // (0.09 + 3 x 0.01) / 4. One vertex of three moves by 0.3 diameters where it should stand still.
  const Clip a{{{0, 0, 0, 1, 0, 0, 4, 0, 0}, {0, 0, 0, 1, 0, 0, 4, 0, 0}}, {{0, 1}, {1, 2}}};
  Clip b = a;
  b.frames[1][6] = 5.2;
  const Sted sted = compare(a, b).sted.value();
  CHECK(sted.spatial == near(std::sqrt(0.03) / 2));
  CHECK(sted.temporal == near(999.0005 / 3, 1e-9));
  CHECK(sted.total == near(0.0917996, 1e-6));
}

TEST_CASE("every metric agrees with a direct computation") {
  SECTION("however the window meets the ends") {
    const Clip clip = waving_sheet(6, GENERATE(1, 2, 5, 6, 7, 11, 12, 25));
    check_against_reference(clip, clip.noisy(0.002));
  }
  SECTION("on a mesh with a hub, fins, repeats, an empty edge and an unused vertex") {
    Clip clip = wheel(30);
    clip.frames[0].insert(clip.frames[0].end(), {0, 0, 1, 0, 0, 1, 5, 5, 5});
    clip.faces.insert(clip.faces.end(), {{0, 1, 31}, {31, 32}, {0, 1, 2}, {4, 4, 9}, {3, 31, 7, 12, 20}});
    check_against_reference(clip, clip.noisy(0.01));
  }
}

TEST_CASE("STED ignores a rigid motion, and its spatial part a scaling") {
  const Clip clip = waving_sheet(8, 14);
  const Evaluation rigid = compare(clip, clip.moved([](auto p) {
    return std::array{0.6 * p[0] - 0.8 * p[2] + 3, p[1] - 7, 0.8 * p[0] + 0.6 * p[2]};
  }));
  CHECK(rigid.kg > 100);
  CHECK(rigid.sted.value().total < 1e-13);
  CHECK(rigid.sted.value().temporal < 1e-11);
  const Sted scaled = compare(clip, clip.moved([](auto p) {
                        return std::array{3 * p[0], 3 * p[1], 3 * p[2]};
                      })).sted.value();
  CHECK(scaled.spatial < 1e-13);
  CHECK(scaled.temporal > 1);
}

TEST_CASE("units and distance from the origin do not matter") {
  const Clip a = waving_sheet(8, 14);
  const Clip b = a.noisy(0.001);
  for (const double unit : {1e-6, 1e6}) {
    const auto scale = [&](auto p) { return std::array{unit * p[0], unit * p[1], unit * p[2]}; };
    check_same(compare(a.moved(scale), b.moved(scale)), compare(a, b), 1e-10, unit);
  }
  // A double near a million is itself rounded to a ten-millionth of this noise.
  const auto shift = [](auto p) { return std::array{p[0] + 1e6, p[1] - 1e6, p[2] + 1e6}; };
  check_same(compare(a.moved(shift), b.moved(shift)), compare(a, b), 1e-6);
}

TEST_CASE("a large mesh gives the same bits on any number of threads") {
  const Clip a = waving_sheet(150, 3);
  const Clip b = a.noisy(0.001);
  EvaluateOptions options;
  options.threads = 1;
  const Evaluation serial = compare(a, b, options);
  CHECK(serial.kg == near(reference::errors(a, b).kg));
  options.threads = 3;
  check_same(compare(a, b, options), serial, 0);
}

TEST_CASE("a single point has a KG error of zero or infinity") {
  const Clip a{{{0.1, 0.7, 1e6, 0.1, 0.7, 1e6, 0.1, 0.7, 1e6}, {1, 1, 1, 1, 1, 1, 1, 1, 1}}, {{0, 1, 2}}};
  CHECK(compare(a, a).kg == 0);
  CHECK(compare(a, a).sted.value().total == 0);
  CHECK(std::isinf(compare(a, a.noisy(0.1)).kg));
  CHECK(std::isfinite(compare(a, a.noisy(0.1)).sted.value().total));
}

TEST_CASE("edges come from either side, through the vertex map") {
  const Clip a = waving_sheet(5, 4);
  const Clip b = a.noisy(0.01);
  EvaluateOptions options;
  Clip shuffled = b;
  std::vector<std::uint32_t> inverse(25);
  for (std::uint32_t v = 0; v < 25; ++v) {
    const std::uint32_t source = (7 * v + 3) % 25;
    options.vertex_map.push_back(source);
    inverse[source] = v;
    for (int f = 0; f < 4; ++f) std::copy_n(&b.frames[f][3 * source], 3, &shuffled.frames[f][3 * v]);
  }
  for (auto& face : shuffled.faces) {
    for (std::uint32_t& corner : face) corner = inverse[corner];
  }
  check_same(compare({a.frames, {}}, shuffled, options), compare(a, b), 0);
  check_same(compare(a, {shuffled.frames, {}}, options), compare(a, b), 0);

  std::vector<std::vector<double>> seen;
  options.sted = false;
  options.observe = [&](auto, const Frame&, auto decoded) {
    seen.emplace_back(decoded.begin(), decoded.end());
  };
  CHECK_FALSE(compare(a, shuffled, options).sted);
  CHECK(seen == b.frames);
}

TEST_CASE("sequences that do not match are refused") {
  const Clip clip = waving_sheet(2, 3);
  CHECK_THROWS_WITH(compare(clip, waving_sheet(3, 3)), mentions("4 vertices but the decoded sequence has 9"));
  CHECK_THROWS_WITH(compare(clip, waving_sheet(2, 5)), mentions("3 frames but the decoded sequence has 5"));
  CHECK_THROWS_WITH(compare(clip, waving_sheet(2, 5), {}, true),
                    mentions("the original ends after 3 frames"));
  CHECK_THROWS_WITH(compare(clip, waving_sheet(2, 2), {}, true), mentions("decoded sequence ends after 2"));
  CHECK_THROWS_WITH(compare({}, {}), mentions("no frames"));
  const auto with_map = [&](std::vector<std::uint32_t> map) {
    EvaluateOptions options;
    options.vertex_map = std::move(map);
    compare(clip, clip, options);
  };
  CHECK_THROWS_WITH(with_map({0, 1, 2}), mentions("3 entries for 4 vertices"));
  CHECK_THROWS_WITH(with_map({0, 1, 2, 4}), mentions("the last vertex is 3"));
  CHECK_THROWS_WITH(with_map({0, 1, 2, 1}), mentions("vertex 3 to 1, which it has used already"));
}

TEST_CASE("a copy of a meter measures on its own") {
  const Clip a = waving_sheet(5, 9);
  const Clip b = a.noisy(0.01);
  StedMeter exact(mesh_graph(a.mesh()), a.frames[0], 1);
  StedMeter noisy = exact;
  for (std::size_t f = 0; f < a.frames.size(); ++f) {
    exact.add(a.frames[f], a.frames[f]);
    noisy.add(a.frames[f], b.frames[f]);
  }
  CHECK(exact.result().total == 0);
  CHECK(noisy.result().total == compare(a, b).sted.value().total);
}

TEST_CASE("a hub with 100,000 neighbours is measured") {
  // Every neighbourhood is the whole star, in which half the edges grow by 20 %.
  Clip a = wheel(100'000);
  for (auto& face : a.faces) face.pop_back();
  Clip b = a;
  for (std::size_t i = 3; i <= 150'002; ++i) b.frames[0][i] *= 1.2;
  CHECK(compare(a, b).sted.value().spatial == near(0.1, 1e-9));
}

TEST_CASE("the diameter is exact") {
  CHECK(diameter({}) == 0);
  for (unsigned seed = 0; seed < 24; ++seed) {
    // Spheres, half spheres, discs and filled balls.
    const Clip cloud = Clip{{sphere(1 + 20 * seed, seed)}, {}}
                           .moved([&](auto p) {
                             if (seed % 4 == 1) p[0] = std::abs(p[0]);
                             if (seed % 4 == 2) p[2] = 0;
                             return p;
                           })
                           .noisy(seed % 4 == 3 ? 1 : 0);
    CHECK(diameter(cloud.frames[0]) == near(reference::diameter(cloud.frames[0]), 1e-14));
  }
  // On a sphere nearly every vertex ends a chord that is almost the longest.
  std::vector<double> large = sphere(100'000, 1);
  large.insert(large.end(), {0.6, 0.8, 0, -0.6, -0.8, 0});
  CHECK(diameter(large) == near(2, 1e-14));
}
