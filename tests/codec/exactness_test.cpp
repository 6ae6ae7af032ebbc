// Neither the instruction set nor the number of threads may change a bit.
#include "support/catch.hpp"
#include "support/round_trip.hpp"
#include "support/simd_levels.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

TEST_CASE("Every instruction set writes and decodes the same bits") {
  const Sequence cloth = rippling_cloth(9, 12).noisy(3e-4);
  for (const int effort : {1, 5, 7}) {
    EncodeSettings settings = at_kg(0.03, Method::pca);
    settings.effort = effort;
    const std::string file = encode(cloth, settings);
    const Sequence decoded = decode(file);
    at_every_simd_level([&](int level) {
      CAPTURE(effort, level);
      CHECK((encode(cloth, settings) == file));
      CHECK((decode(file).frames == decoded.frames));
    });
  }
}

TEST_CASE("The number of threads changes neither the file nor what it decodes to") {
  // Large enough for the matrix products to be shared out.
  const Sequence cloth = rippling_cloth(40, 36).noisy(3e-4);
  for (const Method method : all_methods) {
    CAPTURE(name(method));
    EncodeSettings settings = at_kg(0.1, method);
    settings.effort = 1;
    settings.threads = 1;
    const std::string file = encode(cloth, settings);
    settings.threads = 5;
    CHECK((encode(cloth, settings) == file));
    DecodeSettings one;
    one.threads = 1;
    DecodeSettings five;
    five.threads = 5;
    CHECK((decode(file, one).frames == decode(file, five).frames));
  }
}
