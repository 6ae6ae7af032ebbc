// The temporal models' parts, against direct computations.
#include "base/product.hpp"
#include "models/poses/poses.hpp"
#include "models/stream/fit/tracking.hpp"
#include "models/wavelet/fit/wavelet_fit.hpp"
#include "support/catch.hpp"
#include "support/round_trip.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// The (2,0) scheme in place over a whole sequence: each level turns its odd samples into details.
std::vector<double> whole_sequence_transform(std::vector<double> samples, std::size_t levels) {
  for (std::size_t half = 3; half < (std::size_t{3} << levels); half *= 2) {
    for (std::size_t odd = half; odd + half < samples.size(); odd += 2 * half) {
      for (std::size_t i = odd; i < odd + 3; ++i) samples[i] -= (samples[i - half] + samples[i + half]) / 2;
    }
  }
  const std::size_t group = std::size_t{3} << levels;
  for (std::size_t i = samples.size(); i-- > group;) {
    if (i % group < 3) samples[i] -= samples[i - group];
  }
  return samples;
}

Matrix<double> autocorrelation_of(const Sequence& block) {
  const auto read = [&](std::size_t frame, std::span<double> positions) {
    std::copy(block.frames[frame].positions.begin(), block.frames[frame].positions.end(), positions.begin());
  };
  return gram(Trajectories(block.info.mesh.vertex_count, block.frames.size(), read, 1).centred());
}

}  // namespace

TEST_CASE("The scan-based transform equals the whole-sequence transform") {
  std::mt19937 random(1);
  std::vector<double> samples(3 * 65);
  for (double& sample : samples) sample = random() % 1000;  // Integers keep both ways exact.
  for (std::size_t levels = 0; levels <= 5; ++levels) {
    const std::size_t group = std::size_t{1} << levels;
    const std::vector<Lift> lifts = lifting_steps(group + 1);
    std::vector<double> scanned(samples.size());
    std::vector<double> coefficients(3 * lifts.size());
    for (std::size_t anchor = 0; anchor < 64; anchor += group) {
      lift(lifts, std::span(samples).subspan(3 * anchor, coefficients.size()), coefficients);
      for (std::size_t k = anchor == 0 ? 0 : 3; k < coefficients.size(); ++k) {
        scanned[3 * (anchor + lifts[k / 3].sample) + k % 3] = coefficients[k];
      }
    }
    CHECK(scanned == whole_sequence_transform(samples, levels));
  }
}

TEST_CASE("Synthesis undoes lifting for groups of any length") {
  for (const std::size_t length : {1, 2, 3, 7, 12}) {
    const std::vector<Lift> lifts = lifting_steps(length);
    std::vector<double> samples(3 * length);
    for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = std::sin(1.0 + i * i);
    std::vector<double> coefficients(samples.size());
    lift(lifts, samples, coefficients);
    const Matrix<double> synthesis = synthesis_matrix(lifts);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      double sum = 0;
      for (std::size_t k = 0; k < length; ++k) sum += synthesis[i / 3][k] * coefficients[3 * k + i % 3];
      CHECK(sum == Approx(samples[i]).margin(1e-12));
    }
  }
}

TEST_CASE("Two orthogonal iterations come close to a direct decomposition") {
  const Sequence cloth = rippling_cloth(10, 16);
  const Matrix<double> later = autocorrelation_of(cloth.part(8, 16));
  const Subspace first =
      track_subspace(autocorrelation_of(cloth.part(0, 8)), {}, {.rank = 8, .may_grow = false}, 0);
  const Subspace direct = track_subspace(later, first, {.rank = 8, .iterations = 0, .may_grow = false}, 0);
  const Subspace tracked = track_subspace(later, first, {.rank = 8, .may_grow = false}, 0);
  CHECK_FALSE(direct.tracked);
  CHECK(tracked.tracked);
  CHECK(tracked.tail >= direct.tail);
  CHECK(std::sqrt(tracked.tail / direct.tail) < 1.03);
}

TEST_CASE("Tracking follows the budget, and starts again when the subspace is lost") {
  const auto diagonal = [](const std::vector<double>& values) {
    Matrix<double> matrix(values.size(), values.size());
    for (std::size_t i = 0; i < values.size(); ++i) matrix[i][i] = values[i];
    return matrix;
  };
  const Subspace start = track_subspace(diagonal({100, 50, 0.01, 0.01}), {}, {}, 1);
  REQUIRE(start.spectrum.values.size() == 2);
  CHECK(track_subspace(diagonal({100, 50, 20, 0.01}), start, {}, 1).spectrum.values.size() == 3);
  CHECK(track_subspace(diagonal({100, 0.002, 0.01, 0.01}), start, {}, 1).spectrum.values.size() == 1);

  const Subspace lost =
      track_subspace(diagonal({0.01, 0.01, 100, 50}), start, {.rank = 2, .may_grow = false}, 1);
  CHECK_FALSE(lost.tracked);
  CHECK(lost.tail == Approx(0.02));
}

TEST_CASE("A frame's shares in the pose clusters sum to 1") {
  const std::vector<std::uint32_t> clusters{1, 0, 0, 0, 2, 1, 2, 2, 0};
  std::vector<double> sums(clusters.size());
  for (std::uint32_t cluster = 0; cluster < 3; ++cluster) {
    for (const Member& member : cluster_members(clusters, cluster)) sums[member.frame] += member.share;
  }
  for (const double sum : sums) CHECK(sum == Approx(1));
}
