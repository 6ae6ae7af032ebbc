#include <cmath>
#include <limits>
#include <random>

#include "entropy/integer_model.hpp"
#include "support/catch.hpp"

using namespace dynmesh;

namespace {

template <class Coder>
std::vector<std::int64_t> code_mixture(Coder& coder, std::vector<std::int64_t> values) {
  IntegerModel integers;
  BitModel flags;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % 3 == 0) values[i] = integers.code_signed(coder, values[i]);
    if (i % 3 == 1) values[i] = coder.bit(flags, values[i] != 0);
    if (i % 3 == 2) values[i] = coder.uniform(1000, values[i]);
  }
  return values;
}

}  // namespace

TEST_CASE("any mixture of symbols comes back") {
  std::mt19937_64 random(1);
  for (std::size_t length = 0; length < 300; ++length) {
    std::vector<std::int64_t> values;
    for (std::size_t i = 0; i < length; ++i) {
      const auto wide = static_cast<std::int64_t>(random());
      values.push_back(i % 3 == 0 ? wide >> (random() % 64) : random() % (i % 3 == 1 ? 2 : 1000));
    }
    if (length > 0) values[0] = std::numeric_limits<std::int64_t>::min();
    RangeEncoder encoder;
    code_mixture(encoder, values);
    const Bytes bytes = encoder.finish();
    RangeDecoder decoder(bytes);
    REQUIRE(code_mixture(decoder, std::vector<std::int64_t>(length)) == values);
  }
}

TEST_CASE("a skewed source costs its entropy") {
  std::mt19937 random(2);
  RangeEncoder encoder;
  BitModel model;
  const int count = 200000;
  for (int i = 0; i < count; ++i) encoder.bit(model, random() % 10 == 0);
  const double entropy = -0.1 * std::log2(0.1) - 0.9 * std::log2(0.9);
  CHECK(encoder.bits_written() == Approx(count * entropy).epsilon(0.01));
  CHECK(8.0 * encoder.finish().size() == Approx(count * entropy).epsilon(0.01));
}

TEST_CASE("the decoder refuses to read past its bytes") {
  const Bytes bytes{1, 2};
  RangeDecoder decoder(bytes);
  CHECK_THROWS_WITH(decoder.expect(1000000, "the vertices"), mentions("too few bytes for the vertices"));
  CHECK_THROWS_WITH(decoder.bits(64), mentions("ends early"));
}
