// What a batch knows of its neighbours, turned from rows into lanes.
#if defined(DYNMESH_SPATIAL_NEIGHBOURHOOD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef DYNMESH_SPATIAL_NEIGHBOURHOOD_INL
#undef DYNMESH_SPATIAL_NEIGHBOURHOOD_INL
#else
#define DYNMESH_SPATIAL_NEIGHBOURHOOD_INL
#endif

#include "spatial/batch_predictor.hpp"
#include "spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace dynmesh::HWY_NAMESPACE {

class Neighbourhood {
 public:
  /// Per component, what is kept for each lane beside the neighbours' values.
  enum Summary : std::size_t {
    ring_magnitude,
    outer_magnitude,
    ring_residual,
    own_value,
    own_residual,
    summaries
  };

  Neighbourhood(const Loop& loop, Matrix<float>& values)
      : loop_(loop),
        values_(values),
        residuals_(values.rows(), values.columns()),
        width_(loop.settings.width),
        step_(batch_size * (width_ + summaries)),
        lanes_(step_ * values.stride()),
        sums_(3 * batch_size + 2, values.columns()) {}

  Lanes present[most_neighbours];  ///< 1 or 0.
  Lanes in_ring[most_neighbours];  ///< 1 or 0.
  Lanes first_guess[most_neighbours];
  Lanes ring_share;  ///< 1 over the size of the ring.
  Lanes active;      ///< 1 where the lane holds a row.
  Lanes log_mass;
  Lanes log_precision;

  HWY_INLINE const Lanes* neighbours(std::size_t component) const {
    return reinterpret_cast<const Lanes*>(lanes_.data() + component * step_);
  }
  HWY_INLINE Lanes get(std::size_t component, Summary summary) const {
    return neighbours(component)[width_ + summary];
  }
  HWY_INLINE void set(std::size_t component, Summary summary, const Lanes& lanes) {
    store(lanes, column(width_ + summary) + component * step_);
  }

  const Matrix<float>& residuals() const { return residuals_; }

  void read(std::size_t batch) {
    slots_ = loop_.schedule.batch(batch);
    describe(loop_.schedule.batch_starts[batch]);
    const float* rows[batch_size];
    for (std::size_t k = 0; k < width_; ++k) {
      for (std::size_t lane = 0; lane < batch_size; ++lane) {
        rows[lane] = zeros();
        if (lane >= slots_.size() || k >= slots_[lane].count) continue;
        const bool residual = loop_.schedule.outer_residuals && k >= slots_[lane].ring;
        rows[lane] = (residual ? residuals_ : values_)[slots_[lane].neighbours[k]];
      }
      rows_to_lanes(rows, values_.columns(), column(k), step_);
    }
    for (std::size_t lane = 0; lane < slots_.size(); ++lane) summarise(lane);
    for (const Summary summary : {ring_magnitude, outer_magnitude, ring_residual}) {
      for (std::size_t lane = 0; lane < batch_size; ++lane) {
        rows[lane] = lane < slots_.size() ? sums_[3 * lane + summary] : zeros();
      }
      rows_to_lanes(rows, values_.columns(), column(width_ + summary), step_);
    }
    for (std::size_t lane = 0; lane < batch_size; ++lane) {
      rows[lane] = lane < slots_.size() ? values_[slots_[lane].row] : zeros();
    }
    rows_to_lanes(rows, loop_.known, column(width_ + own_value), step_);
  }

  /// Stores the batch's own values and residuals for the batches after it.
  void write() {
    for (const Summary summary : {own_value, own_residual}) {
      float* rows[batch_size];
      for (std::size_t lane = 0; lane < batch_size; ++lane) {
        rows[lane] = lane < slots_.size() ? (summary == own_value ? values_ : residuals_)[slots_[lane].row]
                                          : sums_[3 * batch_size + 1];
      }
      lanes_to_rows(column(width_ + summary), step_, values_.columns(), rows);
    }
  }

 private:
  float* column(std::size_t k) { return lanes_.data() + k * batch_size; }
  const float* zeros() const { return sums_[3 * batch_size]; }

  void describe(std::size_t first_slot) {
    LaneValues ring{}, count{}, used{}, mass{}, precision{};
    for (std::size_t lane = 0; lane < slots_.size(); ++lane) {
      const Slot& slot = slots_[lane];
      ring[lane] = slot.ring;
      count[lane] = slot.count;
      used[lane] = 1;
      mass[lane] = rough_log2(slot.mass);
      if (!loop_.classes.empty())
        precision[lane] = -loop_.class_octaves * static_cast<float>(loop_.classes[slot.row]);
    }
    active = load(used.data());
    log_mass = load(mass.data());
    log_precision = load(precision.data());
    ring_share = splat(1) / clamp(load(ring.data()), 1, most_neighbours);
    for (std::size_t k = 0; k < width_; ++k) {
      present[k] = if_less(splat(static_cast<float>(k)), load(count.data()), splat(1), splat(0));
      in_ring[k] = if_less(splat(static_cast<float>(k)), load(ring.data()), splat(1), splat(0));
      first_guess[k] = in_ring[k] * ring_share;
      if (loop_.schedule.weights.empty()) continue;
      LaneValues weights{};
      for (std::size_t lane = 0; lane < slots_.size(); ++lane) {
        weights[lane] = loop_.schedule.weights[first_slot + lane][k];
      }
      first_guess[k] = load(weights.data());
    }
  }

  /// Here the lanes run along the components, because the rows need no turning for a plain mean.
  void summarise(std::size_t lane) {
    const Slot& slot = slots_[lane];
    const float per_ring = 1 / static_cast<float>(HWY_MAX(slot.ring, 1));
    const float per_outer = 1 / static_cast<float>(HWY_MAX(slot.count - slot.ring, 1));
    for (std::size_t first = 0; first < values_.columns(); first += batch_size) {
      Lanes ring = splat(0), outer = splat(0), signed_ring = splat(0);
      for (std::size_t k = 0; k < slot.ring; ++k) {
        const Lanes residual = load(residuals_[slot.neighbours[k]] + first);
        ring += abs(residual);
        signed_ring += residual;
      }
      for (std::size_t k = slot.ring; k < slot.count; ++k)
        outer += abs(load(residuals_[slot.neighbours[k]] + first));
      store(ring * per_ring, sums_[3 * lane + ring_magnitude] + first);
      store(slot.count > slot.ring ? outer * per_outer : ring * per_ring,
            sums_[3 * lane + outer_magnitude] + first);
      store(signed_ring * per_ring, sums_[3 * lane + ring_residual] + first);
    }
  }

  const Loop& loop_;
  Matrix<float>& values_;
  Matrix<float> residuals_;
  std::size_t width_;
  std::size_t step_;
  AlignedVector<float> lanes_;  ///< [component][neighbour or summary][lane].
  Matrix<float> sums_;          ///< Three rows per lane, a row of zeros, and a row for idle lanes to write.
  std::span<const Slot> slots_;
};

}  // namespace dynmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
