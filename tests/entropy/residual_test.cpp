// Both ways of coding residuals, on values that fit their predicted scale and on values that do not.
#include <random>

#include "entropy/residual_tables.hpp"
#include "support/catch.hpp"

using namespace dynmesh;

namespace {

struct Residuals {
  std::vector<RoundScales> scales;
  std::vector<std::vector<std::int64_t>> rounds;
  double entropy = 0;  ///< In bits.
};

/// Two-sided geometric values.
Residuals fitting_residuals(std::size_t rounds) {
  std::mt19937 random(1);
  Residuals result{std::vector<RoundScales>(rounds), std::vector<std::vector<std::int64_t>>(rounds)};
  for (std::size_t round = 0; round < rounds; ++round) {
    for (std::size_t lane = 0; lane < (round % 4 == 0 ? 1 + round % 15 : round_size); ++lane) {
      const float log_scale = result.scales[round][lane] = static_cast<float>(random() % 12) - 4;
      const double more = 1 / (1 + std::exp2(-log_scale));
      const auto magnitude =
          static_cast<std::int64_t>(std::log((random() + 0.5) / 4294967296.0) / std::log(more));
      result.rounds[round].push_back(random() % 2 ? magnitude : -magnitude);
      result.entropy +=
          (magnitude != 0) - std::log2(1 - more) - static_cast<double>(magnitude) * std::log2(more);
    }
  }
  return result;
}

/// Returns the size in bits.
double through_tables(const Residuals& residuals) {
  RangeEncoder encoder;
  ResidualTables written(std::array<ResidualModel, 1>{});
  TableEncoder writer(written);
  auto rounds = residuals.rounds;
  for (std::size_t i = 0; i < rounds.size(); ++i) writer.code(residuals.scales[i], {}, rounds[i]);
  writer.finish(encoder);
  const Bytes bytes = encoder.finish();

  RangeDecoder decoder(bytes);
  ResidualTables read(std::array<ResidualModel, 1>{});
  TableDecoder reader(read, decoder);
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    std::fill(rounds[i].begin(), rounds[i].end(), 0);
    reader.code(residuals.scales[i], {}, rounds[i]);
  }
  CHECK((rounds == residuals.rounds));
  return 8.0 * bytes.size();
}

double through_decisions(const Residuals& residuals) {
  const auto code = [&](auto& coder) {
    ResidualModel model;
    auto rounds = residuals.rounds;
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      for (std::size_t lane = 0; lane < rounds[i].size(); ++lane) {
        rounds[i][lane] = model.code(coder, ResidualModel::context(residuals.scales[i][lane]),
                                     coder.reading ? 0 : rounds[i][lane]);
      }
    }
    return rounds;
  };
  RangeEncoder encoder;
  code(encoder);
  const Bytes bytes = encoder.finish();
  RangeDecoder decoder(bytes);
  CHECK((code(decoder) == residuals.rounds));
  return 8.0 * bytes.size();
}

}  // namespace

TEST_CASE("Residuals cost within 2 % of their entropy") {
  const Residuals residuals = fitting_residuals(3000);
  CHECK(through_tables(residuals) == Approx(residuals.entropy).epsilon(0.02));
  CHECK(through_decisions(residuals) == Approx(residuals.entropy).epsilon(0.02));
}

TEST_CASE("Residuals that fit in the tables' states need no words") {
  CHECK(through_tables({{RoundScales{}}, {{0, 0, 0}}}) <= 32 * table_states + 24);
}

TEST_CASE("A residual far beyond its scale costs a few bytes") {
  Residuals residuals;
  for (const float log_scale : {-8.0F, 0.0F, 2.0F, 26.0F}) {
    residuals.scales.emplace_back().fill(log_scale);
    residuals.rounds.push_back({0, 19, -20, 21, 1 << 20, 10'000'000'000'000, -10'000'000'000'000});
  }
  CHECK(through_tables(residuals) < 4 * 7 * 64);
  CHECK(through_decisions(residuals) < 4 * 7 * 64);
}
