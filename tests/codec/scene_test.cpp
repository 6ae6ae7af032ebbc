// The default target on scenes whose parts differ in scale, density and motion.
#include "dynmesh/metrics.hpp"
#include "support/catch.hpp"
#include "support/scenes.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

double rms_alone(const Clip& clip) { return rms_error(clip, decode(encode(clip, {})), 0, clip.vertices()); }

std::vector<std::string> warnings_of(const Sequence& sequence, EncodeSettings settings) {
  std::vector<std::string> warnings;
  settings.warn = [&](const std::string& text) { warnings.push_back(text); };
  encode(sequence, settings);
  return warnings;
}

LocalError local_error(const Clip& clip, const std::string& file) {
  std::istringstream input(file);
  Decoder decoded(input);
  ClipSource original(clip);
  EvaluateOptions options;
  options.local = true;
  return evaluate(original, decoded, options).worst_local.value_or(LocalError{HUGE_VAL});
}

}  // namespace

TEST_CASE("With no target, a plain mesh gets KG 0.05") {
  const Sequence coarse = rippling_cloth(12, 8);
  CHECK(kg_error(coarse, decode(encode(coarse, {}))) == Approx(0.0495).margin(0.0005));
}

TEST_CASE("A small object on a large ground is coded as it is alone") {
  const Clip object = placed(rippling_cloth(16, 16), 0.3, 0);
  const Clip ground = placed(rippling_cloth(24, 16), 50, -25, 0);
  const Clip scene = together(object, ground);
  const std::string file = encode(scene, {});
  CHECK(rms_error(scene, decode(file), 0, object.vertices()) == Approx(rms_alone(object)).epsilon(0.1));
  CHECK(file.size() < 1.3 * (encode(object, {}).size() + encode(ground, {}).size()));
}

TEST_CASE("Particles that are parked far away do not blur the live ones") {
  const Clip live{rippling_cloth(20, 10).frames, {}};
  for (const double away : {1e3, 5e5}) {
    Clip parked{std::vector(10, std::vector(3 * 40, away)), {}};
    const Clip scene = together(live, parked);
    CHECK(rms_error(scene, decode(encode(scene, {})), 0, live.vertices()) < 1.2 * rms_alone(live));
  }
}

TEST_CASE("A small vibration survives") {
  const Clip clip = placed(rippling_cloth(14, 20), 1, 0, 1e-4);
  const Sequence at_rest = placed(clip, 1, 0, 0);
  CHECK(rms_alone(clip) < 0.04 * rms_error(clip, at_rest, 0, clip.vertices()));
}

TEST_CASE("Within one mesh, precision follows the length of the edges") {
  // The columns crowd towards x = 0, and the rows do too, so the edges there are about 1,000 times shorter.
  Clip clip = waving_sheet(24, 12);
  for (std::size_t f = 0; f < clip.frames.size(); ++f) {
    for (std::size_t v = 0; v < clip.vertices(); ++v) {
      double* const at = &clip.frames[f][3 * v];
      const double size = std::pow(1000, at[0] - 1);
      const double lift = std::sin(9 * at[0] + 5 * at[1] + 0.4 * f);
      std::tie(at[0], at[1], at[2]) = std::tuple(size, size * at[1], 0.1 * size * lift + 0.01 * f);
    }
  }
  const std::string file = encode(clip, {});
  const Sequence original = clip;
  const Sequence decoded = decode(file);
  double fine = 0;
  for (std::size_t v = 0; v < clip.vertices(); v += 24)
    fine += std::pow(rms_error(original, decoded, v, 1), 2) / 24;
  CHECK(std::sqrt(fine) < 0.05 * distance(original.position(0, 0), original.position(0, 1)));
  // Only the fine end pays: the same error everywhere takes more.
  const ArchiveInfo info = info_of(file);
  CHECK(file.size() < encode(clip, at_kg(std::sqrt(fine) / info.rms * info.kg)).size());
}

TEST_CASE("By default no vertex strays by more than a fifth of its edges, and the file says how far") {
  Clip clip = rippling_cloth(40, 30);
  clip.frames[17][3 * 500] += 0.012;  // Too little to repay a component, and about half an edge.
  const std::string file = encode(clip, {});
  const LocalError measured = local_error(clip, file);
  const LocalError stored = info_of(file).worst_local.value_or(LocalError{});
  CHECK(measured.share <= 0.2);
  CHECK(stored.share == Approx(measured.share));
  CHECK(std::pair(stored.vertex, stored.frame) == std::pair(measured.vertex, measured.frame));

  const LocalError unguarded = local_error(clip, encode(clip, at_kg(0.05)));
  CHECK(unguarded.share > 0.3);
  CHECK(std::pair(unguarded.vertex, unguarded.frame) == std::pair(500U, 17U));
}

TEST_CASE("Each part of a mixed scene is held to what it gets alone") {
  for (std::uint32_t seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    const auto up_to = [&](double most) {
      return std::pow(most, static_cast<double>(random() % 1000) / 999);
    };
    std::vector<Clip> parts;
    bool needs_lossless = false;  // The faintest motions are finer than lossy coding can go.
    Clip scene{std::vector<std::vector<double>>(10), {}};
    for (std::uint32_t count = 2 + random() % 4; count > 0; --count) {
      const auto side = static_cast<std::uint32_t>(5 * up_to(4));
      const double scale = 0.01 * up_to(1e5);
      const double shift = 3 * scale * up_to(1e5);
      const double motion = 1 / up_to(1e5);
      needs_lossless = needs_lossless || motion < 1.5e-4;
      Clip part = placed(rippling_cloth(side, 10), scale, shift, motion);
      if (random() % 4 == 0) part.faces.clear();
      scene = together(scene, parts.emplace_back(std::move(part)));
    }
    EncodeSettings settings;
    if (seed % 4 == 3) std::tie(settings.method, settings.block) = std::pair(Method::stream, 4);
    const std::string file = encode(scene, settings);
    const Sequence decoded = decode(file);
    std::size_t first = 0;
    for (const Clip& part : parts) {
      CAPTURE(seed, first);
      const double alone = rms_alone(part);
      CHECK(rms_error(scene, decoded, first, part.vertices()) <= 1.5 * alone);
      first += part.vertices();
    }
    CAPTURE(seed);
    if (!needs_lossless) CHECK(info_of(file).rms > 0);
  }
}

TEST_CASE("A stated KG that ruins a part is met, with a warning that names the part") {
  Sequence scene = together(placed(rippling_cloth(16, 8), 200, 0), placed(rippling_cloth(10, 8), 0.3, 0));
  const auto ground_faces = static_cast<std::uint32_t>(rippling_cloth(16, 1).faces.size());
  scene.info.mesh.statements = {{StatementKind::object, 0, "ground"},
                                {StatementKind::object, ground_faces, "hero"}};
  const std::vector<std::string> warnings = warnings_of(scene, at_kg(0.05));
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], mentions("ruins 'hero' (100 vertices among 256 to 355)"));
  CHECK(kg_error(scene, decode(encode(scene, at_kg(0.05)))) == Approx(0.0495).margin(0.0005));
  CHECK(warnings_of(scene, {}).empty());
  CHECK(warnings_of(rippling_cloth(16, 8), at_kg(0.05)).empty());
}

TEST_CASE("Pieces that touch stay closed until they part") {
  const Clip clip = breaking_sheets(8, 20, 11);
  for (const Method method : all_methods) {
    CAPTURE(name(method));
    EncodeSettings settings = at_kg(0.1, method);
    settings.max_error = 0.002;
    if (method == Method::stream) settings.block = 4;
    const Sequence decoded = decode(encode(clip, settings));
    for (std::size_t f = 0; f < 20; ++f) {
      std::size_t closed = 0;
      for (std::size_t v = 0; v < 64; v += 8) closed += decoded.position(f, v) == decoded.position(f, 64 + v);
      CHECK(closed == (f < 11 ? 8 : 0));
    }
    CHECK(largest_error(clip, decoded) <= 0.002);
  }
}

TEST_CASE("A static piece does not jitter for a piece that touches it") {
  Clip clip = together(rippling_cloth(6, 12), placed(rippling_cloth(6, 12), 1, 0, 0));
  std::fill(clip.frames.begin(), clip.frames.begin() + 5, std::vector(clip.frames[0]));
  const Sequence decoded = decode(encode(clip, {}));
  for (std::size_t v = 0; v < 36; ++v) {
    CHECK(decoded.position(4, v) == decoded.position(4, 36 + v));
    CHECK(decoded.position(4, 36 + v) == decoded.position(11, 36 + v));
  }
}

TEST_CASE("A maximum error of under half their distance keeps two layers in order") {
  const Clip lower = rippling_cloth(12, 10);
  const Clip layers = together(lower, lower.moved([](auto p) {
    return std::array{p[0], p[1], p[2] + 3e-4};
  }));
  EncodeSettings settings;
  settings.max_error = 1.4e-4;
  const Sequence decoded = decode(encode(layers, settings));
  std::size_t crossings = 0;
  for (std::size_t f = 0; f < 10; ++f) {
    for (std::size_t v = 0; v < 144; ++v)
      crossings += decoded.position(f, 144 + v)[2] <= decoded.position(f, v)[2];
  }
  CHECK(crossings == 0);
}

TEST_CASE("Hair is no larger as lines than as a point cloud") {
  const Clip hair = swaying_hair(300, 8, 24);
  CHECK(encode(hair, at_kg(0.05)).size() <= encode(Clip{hair.frames, {}}, at_kg(0.05)).size());
}
