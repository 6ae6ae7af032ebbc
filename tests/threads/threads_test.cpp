// Round trips on several threads. This program is small so that ThreadSanitizer can run it.
#include <cstdlib>
#include <future>

#include "support/catch.hpp"
#include "support/scenes.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

TEST_CASE("A spooled scene in many patches makes the round trip on four threads") {
  const Sequence scene = together(rippling_cloth(48, 36), placed(breaking_sheets(6, 36, 9), 0.01, 5));
  EncodeSettings settings;
  settings.effort = 4;
  settings.memory = 39 << 20;
  settings.threads = 4;
  double done = 0;
  settings.progress = [&](double frames) { done = frames; };
  DecodeSettings decoding;
  decoding.threads = 4;
  CHECK(kg_error(scene, decode(encode(scene, settings), decoding)) <= 0.05);
  CHECK(done == Approx(36));
}

TEST_CASE("Encoders on different threads share no state with each other or with their host") {
  const Sequence cloth = rippling_cloth(20, 8);
  EncodeSettings settings = at_kg(0.1, Method::pca);
  settings.clusters = 4;
  settings.threads = 2;
  std::srand(7);
  const int next = std::rand();
  std::srand(7);
  const std::string alone = encode(cloth, settings);
  CHECK(std::rand() == next);
  auto other = std::async(std::launch::async, [&] { return encode(cloth, settings); });
  CHECK((encode(cloth, settings) == alone));
  CHECK((other.get() == alone));
}
