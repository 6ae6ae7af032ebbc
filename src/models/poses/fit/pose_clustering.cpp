#include "models/poses/fit/pose_clustering.hpp"

#include <numeric>
#include <random>

#include "base/product.hpp"
#include "linear_algebra/eigen.hpp"
#include "models/poses/poses.hpp"

namespace dynmesh {
namespace {

constexpr int most_kmeans_rounds = 50;

/// k-means++: each further seed is drawn with a chance that grows with its distance from the others.
std::vector<std::uint32_t> seeded_clusters(const Matrix<double>& products, std::uint32_t clusters) {
  const std::size_t frames = products.rows();
  std::mt19937 random(1);
  std::vector<std::uint32_t> assigned(frames);
  std::vector<double> distances(frames, HUGE_VAL);
  std::size_t seed = 0;
  for (std::uint32_t cluster = 0; cluster < clusters; ++cluster) {
    for (std::size_t frame = 0; frame < frames; ++frame) {
      const double distance =
          std::max(0.0, products[frame][frame] - 2 * products[seed][frame] + products[seed][seed]);
      if (distance >= distances[frame]) continue;
      distances[frame] = distance;
      assigned[frame] = cluster;
    }
    double draw = std::accumulate(distances.begin(), distances.end(), 0.0) * static_cast<double>(random()) /
                  4294967296.0;
    for (seed = 0; seed + 1 < frames && draw >= distances[seed]; ++seed) draw -= distances[seed];
  }
  return assigned;
}

}  // namespace

SeriesSet align_frames(const Matrix<double>& autocorrelation) {
  const std::size_t frames = autocorrelation.rows() / 3;
  SeriesSet rotations(4, frames);
  std::array<double, 4> last{1, 0, 0, 0};
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const auto s = [&](std::size_t from, std::size_t to) {
      return autocorrelation[from % 3][3 * frame + to % 3];
    };
    Matrix<double> fit(4, 4);
    fit[0][0] = s(0, 0) + s(1, 1) + s(2, 2);
    for (std::size_t a = 0; a < 3; ++a) {
      fit[0][1 + a] = fit[1 + a][0] = s(a + 1, a + 2) - s(a + 2, a + 1);
      for (std::size_t b = 0; b < 3; ++b) fit[1 + a][1 + b] = s(a, b) + s(b, a) - (a == b ? fit[0][0] : 0);
    }
    const Matrix<double> vectors = full_spectrum(fit).vectors;
    // A quaternion and its negative are one rotation; the nearer keeps the series smooth.
    double agreement = 0;
    for (std::size_t i = 0; i < 4; ++i) agreement += last[i] * vectors[i][0];
    for (std::size_t i = 0; i < 4; ++i)
      rotations.values[i][frame] = last[i] = agreement < 0 ? -vectors[i][0] : vectors[i][0];
  }
  return rotations;
}

Matrix<double> aligned_products(const Matrix<double>& autocorrelation, const SeriesSet& rotations) {
  const std::size_t frames = autocorrelation.rows() / 3;
  std::vector<Rotation> turns(frames);
  for (std::size_t frame = 0; frame < frames; ++frame) turns[frame] = rotation_of(rotations, frame);
  Matrix<double> products(frames, frames);
  for (std::size_t f = 0; f < frames; ++f) {
    for (std::size_t g = 0; g <= f; ++g) {
      double sum = 0;
      for (std::size_t a = 0; a < 3; ++a) {
        for (std::size_t b = 0; b < 3; ++b) {
          sum += autocorrelation[3 * f + a][3 * g + b] *
                 std::inner_product(turns[f][a].begin(), turns[f][a].end(), turns[g][b].begin(), 0.0);
        }
      }
      products[f][g] = products[g][f] = sum;
    }
  }
  return products;
}

std::vector<std::uint32_t> cluster_poses(const Matrix<double>& products, std::uint32_t clusters) {
  const std::size_t frames = products.rows();
  std::vector<std::uint32_t> assigned = seeded_clusters(products, clusters);
  for (int round = 0; round < most_kmeans_rounds; ++round) {
    std::vector<double> sizes(clusters);
    for (const std::uint32_t cluster : assigned) ++sizes[cluster];
    Matrix<double> means(frames, clusters);
    for (std::size_t frame = 0; frame < frames; ++frame)
      means[frame][assigned[frame]] = 1 / sizes[assigned[frame]];
    const Matrix<double> with_means = product(products, means);
    const Matrix<double> between_means = transposed_product(means, with_means);
    const std::vector<std::uint32_t> before = assigned;
    for (std::size_t frame = 0; frame < frames; ++frame) {
      const auto distance = [&](std::uint32_t cluster) {
        return between_means[cluster][cluster] - 2 * with_means[frame][cluster];
      };
      for (std::uint32_t cluster = 0; cluster < clusters; ++cluster) {
        if (sizes[cluster] > 0 && distance(cluster) < distance(assigned[frame])) assigned[frame] = cluster;
      }
    }
    if (assigned == before) break;
  }
  return assigned;
}

}  // namespace dynmesh
