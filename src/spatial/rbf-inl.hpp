// The RBF predictor of Váša and Skala (2010), section 3.5. The components known so far are coordinates,
// and the next one is interpolated over them.
#if defined(DYNMESH_SPATIAL_RBF_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_RBF_INL
#undef DYNMESH_SPATIAL_RBF_INL
#else
#define DYNMESH_SPATIAL_RBF_INL
#endif

#include "spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

/// The place of (a, b), b < a, in a triangle without its diagonal.
HWY_INLINE std::size_t below_diagonal(std::size_t a, std::size_t b) { return a * (a - 1) / 2 + b; }

/// Later components hardly move the points.
inline constexpr std::size_t rbf_components = 12;

/// Whether the weights are solved again once `known` components are known.
HWY_INLINE bool rbf_is_due(std::size_t known) {
  return known == 2 || known == 3 || known == 6 || known == rbf_components;
}

/// Adds one coordinate of `points` points to their squared distances.
HWY_INLINE void add_distances(const Lanes* coordinates, std::size_t points, Lanes* distances) {
  DYNMESH_UNROLL
  for (std::size_t a = 1; a < most_neighbours + 1; ++a) {
    if (a == points) break;
    const Lanes own = coordinates[a];
    DYNMESH_UNROLL
    for (std::size_t b = 0; b < a; ++b) {
      const Lanes difference = own - coordinates[b];
      *distances++ += difference * difference;
    }
  }
}

/// The paper's r^b with b a little under 2, in a form that needs no roots: `bend` sets how far under.
HWY_INLINE Lanes radial(const Lanes& squared_distance, float bend) {
  const Lanes divisor = smooth_log2(squared_distance + 1) * bend + 1;
  return squared_distance / (divisor * divisor);
}

/// Weights, which sum to 1, of points 0 to width - 1 for point `width`. `present` is 1 or 0 for each.
/// Taking everything relative to point 0 removes the constant term and leaves a positive definite system.
HWY_NOINLINE void solve_rbf(const Lanes* distances, const Lanes* present, std::size_t width, float nugget,
                            float bend, Lanes* weights) {
  // Keeps the factorisation positive in float32 when two neighbours nearly coincide.
  constexpr float diagonal_boost = 1.00002F;
  Lanes to_first[most_neighbours + 1];
  Lanes lower[most_neighbours * (most_neighbours + 1) / 2];  // L of L D L', then L^-1 b / D in row `width`.
  Lanes inverse_pivots[most_neighbours];
  for (std::size_t a = 1; a <= width; ++a) to_first[a] = radial(distances[below_diagonal(a, 0)], bend);
  for (std::size_t a = 1; a <= width; ++a) {
    Lanes* const row = lower + below_diagonal(a, 0);
    Lanes scaled[most_neighbours];
    for (std::size_t b = 1; b < a; ++b) {
      const Lanes entry = to_first[a] + to_first[b] - radial(distances[below_diagonal(a, b)], bend) + nugget;
      scaled[b] = entry * (a < width ? present[a] : present[b]);
    }
    for (std::size_t b = 1; b < a; ++b) {
      const Lanes settled = scaled[b];
      row[b] = settled * inverse_pivots[b];
      for (std::size_t c = b + 1; c < a; ++c) scaled[c] -= settled * lower[below_diagonal(c, b)];
    }
    if (a == width) break;
    const Lanes diagonal = (to_first[a] + nugget) * (2 * diagonal_boost);
    Lanes pivot = diagonal;
    for (std::size_t b = 1; b < a; ++b) pivot -= scaled[b] * row[b];
    const Lanes least = diagonal * (diagonal_boost - 1);
    inverse_pivots[a] = splat(1) / if_less(least, pivot, pivot, least);
  }
  for (std::size_t a = 1; a < width; ++a) weights[a] = lower[below_diagonal(width, a)];
  weights[0] = present[0];
  for (std::size_t a = width; a-- > 1;) {
    const Lanes weight = weights[a] = clamp(weights[a], -64, 64);
    for (std::size_t b = 1; b < a; ++b) weights[b] -= weight * lower[below_diagonal(a, b)];
    weights[0] -= weight;
  }
}

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
