// Sizes and errors of every method, predictor and target. A size bound is about 5 % above today's size.
#include "dynmesh/metrics.hpp"
#include "support/catch.hpp"
#include "support/round_trip.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// The file's size, once its error has been found just below the target.
std::size_t size_at_target(const Sequence& sequence, const EncodeSettings& settings) {
  const std::string file = encode(sequence, settings);
  const double kg = kg_error(sequence, decode(file));
  CHECK(kg <= settings.kg.value_or(0));
  CHECK(kg >= 0.98 * settings.kg.value_or(0));
  CHECK(info_of(file).kg == Approx(kg).epsilon(1e-4));
  return file.size();
}

double sted_of(const Clip& clip, const std::string& file) {
  std::istringstream input(file);
  Decoder decoded(input);
  ClipSource original(clip);
  return evaluate(original, decoded).sted.value_or(Sted{HUGE_VAL, 0, 0}).total;
}

}  // namespace

TEST_CASE("Every predictor meets the error within its size") {
  const Sequence cloth = rippling_cloth(24, 30);
  const auto size = [&](Predictor predictor) {
    CAPTURE(name(predictor));
    return size_at_target(cloth, at_kg(0.05, Method::pca, predictor));
  };
  const std::size_t average = size(Predictor::average);
  const std::size_t lsp = size(Predictor::lsp);
  const std::size_t rbf = size(Predictor::rbf);
  const std::size_t blend = size(Predictor::blend);
  CHECK(average < 8000);
  CHECK(size(Predictor::parallelogram) < 7100);
  CHECK(size(Predictor::weighted) < 7600);
  CHECK(lsp < 6700);
  CHECK(rbf < 5250);
  CHECK(blend < 5150);
  CHECK(std::max(lsp, rbf) < 0.93 * average);
  CHECK(blend < std::min(lsp, rbf));
}

TEST_CASE("Every method meets the error within its size, and auto takes the best") {
  const Sequence cloth = rippling_cloth(16, 70);
  const std::array<std::size_t, 4> bounds{3850, 5950, 4400, 9350};
  std::size_t least = SIZE_MAX;
  for (std::size_t i = 0; i < all_methods.size(); ++i) {
    CAPTURE(name(all_methods[i]));
    const std::size_t size = size_at_target(cloth, at_kg(0.1, all_methods[i]));
    CHECK(size < bounds[i]);
    least = std::min(least, size);
  }
  CHECK(size_at_target(cloth, at_kg(0.1)) < 1.02 * least);
}

TEST_CASE("Spatial clusters are chosen where parts move in their own ways") {
  const auto has_clusters = [](const std::string& file) {
    const std::vector<SectionSize> sections = info_of(file).sections;
    return std::any_of(sections.begin(), sections.end(), [](const auto& s) { return s.name == "clusters"; });
  };
  // The two halves of a long strip have nothing in common.
  Clip strip{std::vector<std::vector<double>>(24), {}};
  for (std::uint32_t v = 0; v < 900; ++v) {
    for (std::size_t f = 0; f < 24; ++f) {
      double height = 0;
      for (int wave = 1; wave <= 8; ++wave)
        height += std::sin(0.3 * wave * v) * std::sin((v < 450 ? 1.1 : 2.3) * wave * f * f);
      strip.frames[f].insert(strip.frames[f].end(), {0.1 * v, 1.0 * (v % 2), height});
    }
    if (v >= 2) strip.faces.push_back({v - 2, v - 1, v});
  }
  EncodeSettings settings = at_kg(0.05, Method::pca);
  const std::string chosen = encode(strip, settings);
  CHECK(has_clusters(chosen));
  CHECK(kg_error(strip, decode(chosen)) <= 0.05);
  CHECK_FALSE(has_clusters(encode(looping_along_a_curve(rippling_cloth(30, 1), 40), settings)));
  settings.clusters = 1;
  CHECK(chosen.size() < 0.9 * encode(strip, settings).size());
}

TEST_CASE("A higher effort gives a smaller file") {
  const Sequence cloth = rippling_cloth(16, 24);
  std::size_t before = SIZE_MAX;
  for (const int effort : {1, 5, 6, 9}) {
    CAPTURE(effort);
    EncodeSettings settings = at_kg(0.05, Method::pca);
    settings.effort = effort;
    const std::size_t size = size_at_target(cloth, settings);
    CHECK(size < before);
    before = size;
  }
}

TEST_CASE("Every method lands within 2 % below a rate") {
  const Sequence cloth = rippling_cloth(16, 70);
  for (const Method method : all_methods) {
    CAPTURE(name(method));
    EncodeSettings settings;
    settings.method = method;
    settings.bpfv = 3;
    const std::string file = encode(cloth, settings);
    const double bpfv = 8.0 * file.size() / (16 * 16 * 70);
    CHECK(bpfv <= 3);
    CHECK(bpfv >= 0.98 * 3);
    CHECK(kg_error(cloth, decode(file)) < 0.5);
  }
}

TEST_CASE("A rate that cannot hold the mesh is refused") {
  EncodeSettings settings;
  settings.bpfv = 0.01;
  CHECK_THROWS_WITH(encode(rippling_cloth(6, 3), settings), mentions("too small for this sequence"));
}

TEST_CASE("Optimised traversals beat the plain one") {
  const Sequence cloth = rippling_cloth(20, 16);
  EncodeSettings settings = at_kg(0.05, Method::pca, Predictor::parallelogram);
  settings.traversal = Traversal::s0;
  const std::size_t plain = size_at_target(cloth, settings);
  for (const Traversal traversal : {Traversal::s1, Traversal::s2, Traversal::s3}) {
    for (const GateCost cost : {GateCost::length, GateCost::entropy}) {
      CAPTURE(traversal, cost);
      settings.traversal = traversal;
      settings.gate_cost = cost;
      CHECK(size_at_target(cloth, settings) < 0.98 * plain);
    }
  }
}

TEST_CASE("Poses beat trajectories on a loop that turns, and similar poses beat LPC") {
  const Sequence loop = looping_along_a_curve(rippling_cloth(8, 10), 120);
  EncodeSettings settings = at_kg(0.1, Method::poses);
  const std::size_t poses = size_at_target(loop, settings);
  CHECK(poses < 0.8 * size_at_target(loop, at_kg(0.1, Method::pca)));
  CHECK(info_of(encode(loop, at_kg(0.1))).segments[0].method == Method::poses);
  settings.lcps = false;
  CHECK(poses < 0.95 * size_at_target(loop, settings));
}

TEST_CASE("Compensation pays where the whole model shakes") {
  Clip clip = rippling_cloth(10, 33);
  for (std::size_t f = 0; f < clip.frames.size(); ++f) {
    for (double& value : clip.frames[f]) value += std::sin(1.7 * f * f);
  }
  EncodeSettings settings = at_kg(0.1, Method::wavelet);
  const std::size_t with = size_at_target(clip, settings);
  settings.compensation = false;
  CHECK(with < size_at_target(clip, settings));
}

TEST_CASE("A STED target does not let a rigid part drift") {
  Clip sliding = rippling_cloth(10, 1);
  for (int f = 1; f < 24; ++f) {
    sliding.frames.push_back(sliding.frames[0]);
    for (std::size_t i = 0; i < 300; i += 3) sliding.frames.back()[i] += 0.05 * f;
  }
  EncodeSettings settings;
  settings.sted = 0.01;
  settings.method = Method::stream;
  settings.block = 8;
  CHECK(largest_error(sliding, decode(encode(sliding, settings))) < 0.1);
}

TEST_CASE("One far vertex does not tighten the maximum error of the others") {
  Clip cloth = rippling_cloth(12, 20);
  EncodeSettings settings;
  settings.max_error = 0.001;
  const auto size_with_vertex_at = [&](double x) {
    for (std::vector<double>& frame : cloth.frames) frame[0] = x;
    const Sequence floats = Sequence(cloth).as_floats();
    const std::string file = encode(floats, settings);
    CHECK(largest_error(floats, decode(file)) <= 0.001);
    return file.size();
  };
  CHECK(size_with_vertex_at(1e4) < 1.3 * size_with_vertex_at(1e3));
}

TEST_CASE("A STED target is met, in fewer bytes than by KG") {
  const Clip cloth = rippling_cloth(24, 24).noisy(2e-4);
  const std::string by_kg = encode(cloth, at_kg(0.3));
  EncodeSettings settings;
  settings.sted = sted_of(cloth, by_kg);
  const std::string by_sted = encode(cloth, settings);
  CHECK(sted_of(cloth, by_sted) <= *settings.sted);
  CHECK(sted_of(cloth, by_sted) >= 0.98 * *settings.sted);
  CHECK(by_sted.size() < by_kg.size());

  settings.method = Method::stream;
  settings.block = 8;
  CHECK(sted_of(cloth, encode(cloth, settings)) <= *settings.sted);
}

TEST_CASE("A STED target holds across the boundaries of short blocks") {
  // So few edges change their length that the steps between frames are most of the STED.
  const Clip sheet = waving_sheet(3, 40).moved([](auto p) { return std::array{p[0], p[1], 0.002 * p[2]}; });
  for (const Method method : {Method::wavelet, Method::stream}) {
    for (const std::uint32_t block : {1, 2, 7}) {
      CAPTURE(name(method), block);
      EncodeSettings settings;
      settings.sted = 0.001;
      settings.method = method;
      settings.block = block;
      CHECK(sted_of(sheet, encode(sheet, settings)) <= 0.001);
    }
  }
}

TEST_CASE("Patches are cut at a joint, however unequal that makes them") {
  // A strip whose last fifth swings about a hinge, while all of it tumbles.
  Clip arm = waving_sheet(40, 80);
  for (std::size_t f = 0; f < 80; ++f) {
    const double swing = std::sin(0.37 * f * f);
    const double turn = std::cos(0.11 * f * f);
    for (std::size_t v = 0; v < 1600; ++v) {
      double* const at = &arm.frames[f][3 * v];
      const double beyond = std::max(0.0, at[0] - 0.8);
      const double bumps = 0.02 * std::sin(1.0 * v * v);
      const double x =
          at[0] - beyond + beyond * std::cos(swing) - (beyond > 0 ? bumps * (std::sin(swing)) : 0);
      const double z = beyond * std::sin(swing) + bumps * (beyond > 0 ? std::cos(swing) : 1);
      std::tie(at[0], at[1], at[2]) = std::tuple(x * std::cos(turn) - at[1] * std::sin(turn),
                                                 x * std::sin(turn) + at[1] * std::cos(turn), z);
    }
  }
  EncodeSettings settings = at_kg(0.005, Method::pca);
  const std::size_t at_the_joint = size_at_target(arm, settings);
  settings.clusters = 2;  // Two compact halves.
  CHECK(at_the_joint < 0.95 * size_at_target(arm, settings));
}
