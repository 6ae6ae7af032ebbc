// Least-squares prediction (Váša and Skala 2010, section 3.4) in recursive form: a Kalman filter whose
// state is a weight for each input. The covariance is kept as U D U' (Bierman 1977), which stays positive
// in float32 where the plain update does not.
#if defined(DYNMESH_SPATIAL_LEAST_SQUARES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_LEAST_SQUARES_INL
#undef DYNMESH_SPATIAL_LEAST_SQUARES_INL
#else
#define DYNMESH_SPATIAL_LEAST_SQUARES_INL
#endif

#include "spatial/rbf-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

inline constexpr std::size_t most_inputs = most_neighbours + 1;

struct LeastSquares {
  Lanes weights[most_inputs];
  Lanes diagonal[most_inputs];
  Lanes projected[most_inputs];                      ///< U' times the inputs, from `variance`.
  Lanes upper[most_inputs * (most_inputs - 1) / 2];  ///< Column by column.

  HWY_INLINE void reset(const Lanes* priors, std::size_t size) {
    for (std::size_t a = 0; a < size; ++a) {
      weights[a] = splat(0);
      diagonal[a] = priors[a];
    }
    for (std::size_t i = 0; i < below_diagonal(size, 0); ++i) upper[i] = splat(0);
  }

  /// How uncertain the estimate is. Call it before `learn`.
  HWY_NOINLINE Lanes variance(const Lanes* HWY_RESTRICT inputs, std::size_t size) {
    Lanes total = splat(0);
    DYNMESH_UNROLL
    for (std::size_t a = 0; a < most_neighbours + 1; ++a) {
      if (a == size) break;
      Lanes sum = inputs[a];
      DYNMESH_UNROLL
      for (std::size_t b = 0; b < a; ++b) sum += upper[below_diagonal(a, b)] * inputs[b];
      projected[a] = sum;
      total += diagonal[a] * sum * sum;
    }
    return total;
  }

  /// `drift` times the priors returns to the diagonal, so that old components count for less.
  HWY_NOINLINE void learn(const Lanes& innovation, const Lanes& noise, const Lanes* priors, float drift,
                          std::size_t size) {
    Lanes gains[most_inputs] = {};
    Lanes total = noise;
    Lanes inverse = splat(1) / total;
    Lanes* entry = upper;
    DYNMESH_UNROLL
    for (std::size_t a = 0; a < most_neighbours + 1; ++a) {
      if (a == size) break;
      const Lanes gain = diagonal[a] * projected[a];
      const Lanes shear = projected[a] * inverse;
      const Lanes before = total;
      total += gain * projected[a];
      inverse = splat(1) / total;
      diagonal[a] = diagonal[a] * (before * inverse) + priors[a] * drift;
      DYNMESH_UNROLL
      for (std::size_t b = 0; b < a; ++b) {
        const Lanes old = *entry;
        *entry++ = old - gains[b] * shear;
        gains[b] += old * gain;
      }
      gains[a] = gain;
    }
    const Lanes move = innovation * inverse;
    DYNMESH_UNROLL
    for (std::size_t a = 0; a < most_inputs; ++a) {
      if (a == size) break;
      weights[a] += gains[a] * move;
    }
  }
};

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
