// What must survive, on the kinds of model that break compressors.
#include "support/catch.hpp"
#include "support/round_trip.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

TEST_CASE("Every method keeps every vertex within the maximum error") {
  Clip clip = rippling_cloth(8, 40).noisy(1e-4);
  clip.frames[17][100] += 0.3;  // A spike that no model pays for.
  for (const Sequence& sequence : {Sequence(clip), Sequence(clip).as_floats()}) {
    for (const Method method : all_methods) {
      CAPTURE(name(method), sequence.info.position_type);
      EncodeSettings settings;
      settings.method = method;
      settings.max_error = 0.002;
      const Sequence decoded = decode(encode(sequence, settings));
      CHECK(largest_error(sequence, decoded) <= 0.002);
      CHECK(largest_error(sequence, decoded) > 0.001);
      CHECK(largest_error(sequence, decoded.as_floats()) <= 0.002);
    }
  }
}

TEST_CASE("A maximum error and KG hold together") {
  const Sequence cloth = rippling_cloth(10, 12);
  for (const double limit : {0.0005, 0.1}) {
    EncodeSettings settings = at_kg(0.2);
    settings.max_error = limit;
    const Sequence decoded = decode(encode(cloth, settings));
    CHECK(largest_error(cloth, decoded) <= limit);
    CHECK(kg_error(cloth, decoded) <= 0.2);
  }
}

TEST_CASE("Lossless coding returns doubles, floats and decimals") {
  const Clip clip = rippling_cloth(7, 9);
  const Clip decimals = clip.moved([](auto p) {
    for (double& value : p) value = std::round(value * 1e6) / 1e6;
    return p;
  });
  EncodeSettings settings;
  settings.lossless = true;
  for (const Sequence& sequence : {Sequence(clip), Sequence(clip).as_floats(), Sequence(decimals)}) {
    CHECK(decode(encode(sequence, settings)).frames == sequence.frames);
  }
}

TEST_CASE("A target finer than the numbers themselves is met exactly") {
  const Sequence floats = Sequence(rippling_cloth(6, 5)).as_floats();
  CHECK(largest_error(floats, decode(encode(floats, at_kg(1e-9)))) == 0);
}

TEST_CASE("Seams never crack, and cost little") {
  const Clip welded = rippling_cloth(12, 40);
  const Clip split = split_into_faces(welded);
  for (const Method method : all_methods) {
    CAPTURE(name(method));
    const std::string file = encode(split, at_kg(0.1, method));
    const Sequence decoded = decode(file);
    std::vector<std::uint32_t> first_copy(welded.vertices(), no_index);
    std::size_t cracks = 0;
    for (std::size_t face = 0; face < split.faces.size(); ++face) {
      for (std::size_t corner = 0; corner < split.faces[face].size(); ++corner) {
        std::uint32_t& first = first_copy[welded.faces[face][corner]];
        first = std::min(first, split.faces[face][corner]);
        for (std::size_t f = 0; f < 40; ++f)
          cracks += decoded.position(f, first) != decoded.position(f, split.faces[face][corner]);
      }
    }
    CHECK(cracks == 0);
    CHECK(kg_error(split, decoded) <= 0.1);
    CHECK(file.size() < 1.15 * encode(welded, at_kg(0.1, method)).size());
  }
}

TEST_CASE("Vertices that coincide at first may part later") {
  Clip clip = split_into_faces(rippling_cloth(4, 12));
  for (std::size_t f = 9; f < 12; ++f) clip.frames[f][3 * 4] += 0.5;
  EncodeSettings settings = at_kg(0.1, Method::stream);
  settings.block = 4;
  CHECK(largest_error(clip, decode(encode(clip, settings))) < 0.01);
}

TEST_CASE("A vertex that never moves does not jitter, even between blocks") {
  const Sequence flag = waving_sheet(9, 70);  // Its edge at x = 0 is fixed.
  for (const Method method : all_methods) {
    CAPTURE(name(method));
    const Sequence decoded = decode(encode(flag, at_kg(0.5, method)));
    std::size_t moves = 0;
    for (std::size_t f = 1; f < 70; ++f) {
      for (std::size_t vertex = 0; vertex < 81; vertex += 9)
        moves += decoded.position(f, vertex) != decoded.position(0, vertex);
    }
    CHECK(moves == 0);
    CHECK(kg_error(flag, decoded) <= 0.5);
  }
}

TEST_CASE("Degenerate and extreme models meet their target with every method") {
  const Clip cloth = rippling_cloth(6, 10);
  const auto scaled = [&](double factor, double shift) {
    return cloth.moved([=](auto p) {
      return std::array{p[0] * factor + shift, p[1] * factor - shift, p[2] * factor};
    });
  };
  const std::vector<std::pair<std::string, Clip>> clips{
      {"one frame", rippling_cloth(6, 1)},
      {"two frames", rippling_cloth(6, 2)},
      {"no motion", Clip{std::vector(40, cloth.frames[0]), cloth.faces}},
      {"flat", cloth.moved([](auto p) {
         return std::array{p[0], p[1], 0.0};
       })},
      {"a line", cloth.moved([](auto p) {
         return std::array{p[0], 0.0, 0.0};
       })},
      {"no faces", Clip{cloth.frames, {}}},
      {"far away", scaled(1, 1e6)},
      {"tiny", scaled(1e-6, 0)},
      {"huge", scaled(1e6, 0)},
      {"at the limit", scaled(5e29, 0)}};
  for (const auto& [label, clip] : clips) {
    for (const Method method : all_methods) {
      INFO(label << " by " << name(method));
      const std::string file = encode(clip, at_kg(0.1, method));
      CHECK(kg_error(clip, decode(file)) <= 0.1);
      CHECK(info_of(file).segments[0].method == method);
    }
  }
}

TEST_CASE("Units and the distance from the origin hardly change the size") {
  const Clip cloth = rippling_cloth(12, 20);
  const double usual = encode(cloth, at_kg(0.1)).size();
  for (const auto& change : {std::pair(1e-6, 0.0), {1e6, 0.0}, {1.0, 1e6}}) {
    const Clip moved = cloth.moved([&](auto p) {
      for (double& value : p) value = value * change.first + change.second;
      return p;
    });
    CHECK(encode(moved, at_kg(0.1)).size() == Approx(usual).epsilon(0.04));
  }
}

TEST_CASE("A single point comes back exactly") {
  const Clip point{{{1, 2, 3}, {1.5, 2, 3}, {2, 2.25, -3}}, {}};
  CHECK(largest_error(point, decode(encode(point, {}))) == 0);
}

TEST_CASE("A point cloud in random order is predicted from its neighbours") {
  const Clip cloth = rippling_cloth(24, 30);
  Clip cloud{cloth.frames, {}};
  const Indices order = Dice(1).permutation(cloth.vertices());
  for (std::size_t f = 0; f < 30; ++f) {
    for (std::size_t i = 0; i < cloud.frames[f].size(); ++i)
      cloud.frames[f][i] = cloth.frames[f][3 * order[i / 3] + i % 3];
  }
  const std::string file = encode(cloud, at_kg(0.05, Method::pca));
  CHECK(kg_error(cloud, decode(file)) <= 0.05);
  // Even with its order to pay for, it beats the mesh under a plain average.
  CHECK(file.size() < encode(cloth, at_kg(0.05, Method::pca, Predictor::average)).size());
}

TEST_CASE("Any mesh comes back whole with every method and predictor") {
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    Sequence sequence;
    sequence.info.mesh = awkward_mesh(seed);
    Dice dice(seed);
    sequence.frames.resize(1 + dice.below(6));
    for (Frame& frame : sequence.frames) {
      frame.name = "take " + std::to_string(dice.below(1000)) + ".obj";
      for (std::uint32_t i = 0; i < 3 * sequence.info.mesh.vertex_count; ++i)
        frame.positions.push_back(i % 7 + dice.below(100) / 300.0);
    }
    EncodeSettings settings = at_kg(0.3, all_methods[seed % 4], all_predictors[seed / 4]);
    settings.clusters = 1 + seed % 3;
    CAPTURE(seed);
    const Sequence decoded = decode(encode(sequence, settings));
    CHECK(decoded.info.mesh == sequence.info.mesh);
    CHECK(decoded.frames.back().name == sequence.frames.back().name);
    CHECK(largest_error(sequence, decoded) < 0.1);
  }
}

TEST_CASE("The encoder names a frame that it cannot take") {
  Sequence sequence = rippling_cloth(3, 3);
  sequence.frames[1].positions[4] = std::nan("");
  CHECK_THROWS_WITH(encode(sequence, {}),
                    mentions("frame 1: vertex 1 has a coordinate that is not a finite"));
  sequence.frames[1].positions.resize(6);
  CHECK_THROWS_WITH(encode(sequence, {}), mentions("frame 1 has 2 vertices, but the mesh has 9"));
}
