#include "attributes/normal_coder.hpp"

#include <cstring>
#include <utility>

#include "attributes/normal_models.hpp"
#include "attributes/normal_rows.hpp"

namespace dynmesh {

/// What is remembered of a row, or of a slot whose row is split.
struct NormalHistory {
  StoredNormal last{};
  StoredNormal correction{};  ///< In the row's axes, as is `change`.
  StoredNormal change{};
  float miss = -1;  ///< A running mean; negative before the first frame.
};

/// What a row tells its neighbours in the same frame.
struct NormalSurprise {
  StoredNormal vector{};  ///< The normal less its prediction from the past.
  float miss = 0;
};

namespace {

using directions::Axes;
using directions::Vector;

/// The three weights of a frame's prediction, in eighths: how much of a small correction is dropped from one
/// frame to the next, how much of its last change goes on, and how much of the neighbours' surprise is
/// shared.
using NormalWeights = std::array<std::uint32_t, 3>;
constexpr std::uint32_t whole_weight = 8;

/// Corrections up to this size, in radians, may be the passing effect of the positions' error. Larger ones
/// are the artist's, and last.
constexpr double passing_correction = 0.035;

Vector widened(const StoredNormal& a) { return directions::vector_at(a.data(), 0); }
StoredNormal to_floats(const Vector& a) {
  return {static_cast<float>(a.x), static_cast<float>(a.y), static_cast<float>(a.z)};
}

Vector from_past(const Axes& axes, const NormalHistory& history, const NormalWeights& weights) {
  const Vector correction = widened(history.correction);
  const double passing = passing_correction / std::max(directions::length(correction), passing_correction);
  return axes.z + axes.world((1 - passing * weights[0] / whole_weight) * correction +
                             (1.0 * weights[1] / whole_weight) * widened(history.change));
}

Vector with_neighbours(const Vector& past, const Vector& surprise, const Axes& axes,
                       const NormalWeights& weights) {
  return directions::unit(past + (1.0 * weights[2] / whole_weight) * surprise).value_or(axes.z);
}

}  // namespace

class NormalCoder::State {
 public:
  explicit State(bool exact) : exact_(exact) {}

  template <class Coder>
  void code(Coder& coder, const Mesh& mesh, bool new_mesh, std::span<const double> positions,
            std::vector<float>& normals) {
    stale_ = stale_ || new_mesh;
    if (!coder.bit(present_, !normals.empty())) return normals.clear();
    if (std::exchange(stale_, false)) start(mesh);
    if constexpr (Coder::reading) normals.assign(3 * rows_.slot_count(), 0);
    if (normals.size() != 3 * rows_.slot_count())
      throw Error("a frame has other normals than its mesh needs");
    positions_ = positions;
    normals_ = normals;
    rebuilt_ = rows_.rebuild(mesh, positions);
    if (exact_) code_lattice(coder);
    if constexpr (!Coder::reading) choose_weights();
    for (std::uint32_t& weight : weights_) weight = coder.uniform(whole_weight + 1, weight);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (!rows_.slots(row).empty()) code_row(coder, row);
    }
  }

 private:
  void start(const Mesh& mesh) {
    rows_ = NormalRows(mesh);
    histories_.assign(rows_.size(), {});
    slot_histories_.clear();
    surprises_.assign(rows_.size(), {});
    was_split_.assign(rows_.size(), false);
  }

  StoredNormal normal_at(std::size_t slot) const {
    StoredNormal normal;
    std::memcpy(normal.data(), &normals_[3 * slot], sizeof normal);
    return normal;
  }
  void set_normal(std::size_t slot, const StoredNormal& normal) {
    std::memcpy(&normals_[3 * slot], normal.data(), sizeof normal);
  }

  Axes axes_of(std::size_t row) const {
    const Vector edge = directions::vector_at(positions_.data(), rows_[row].to) -
                        directions::vector_at(positions_.data(), rows_[row].from);
    return Axes::around(directions::vector_at(rebuilt_.data(), row), edge);
  }

  /// Text has fewer digits than a float, so the kind of number is sent whenever it changes.
  template <class Coder>
  void code_lattice(Coder& coder) {
    constexpr std::size_t most_sampled = 500;
    Lattice wanted = lattice_;
    if constexpr (!Coder::reading) {
      std::vector<double> sample;
      for (std::size_t i = 0; i < normals_.size(); i += normals_.size() / most_sampled + 1)
        sample.push_back(normals_[i]);
      const std::span<const double> values = sample;
      const auto strays =
          std::count_if(sample.begin(), sample.end(), [&](double value) { return !lattice_.holds(value); });
      if (!exact_model_ || 50 * strays > std::ssize(sample)) wanted = detect_lattice({&values, 1}, 1);
    }
    if (exact_model_ && !coder.bit(new_lattice_, wanted.kind() != lattice_.kind() ||
                                                     wanted.precision() != lattice_.precision()))
      return;
    const auto kind = static_cast<LatticeKind>(coder.bits(3, static_cast<unsigned>(wanted.kind())));
    lattice_ = Lattice(kind, static_cast<int>(coder.bits(5, wanted.precision())));
    exact_model_.emplace(lattice_);
  }

  /// Moves each weight for as long as that makes a sample of the rows cheaper.
  void choose_weights() {
    constexpr std::size_t most_sampled = 400;
    struct Sample {
      Axes axes;
      const NormalHistory* history;
      Vector wanted;
      Vector surprise;
    };
    const auto wanted_in = [&](std::size_t row) {
      return rows_.slots(row).empty() ? std::nullopt : direction_of(normal_at(rows_.slots(row)[0]));
    };
    // Surprises within the tolerance are never coded, so the neighbours do not see them.
    const double noise = exact_ ? 1e-6 : NearNormalModel::tolerance;
    std::vector<Sample> samples;
    for (std::size_t row = 0; row < rows_.size(); row += rows_.size() / most_sampled + 1) {
      const std::optional<Vector> wanted = wanted_in(row);
      if (!wanted) continue;
      Vector sum;
      double count = 0;
      for (const std::uint32_t other : rows_[row].neighbours) {
        const std::optional<Vector> near = other == no_index ? std::nullopt : wanted_in(other);
        if (!near) continue;
        const Vector surprise = *near - from_past(axes_of(other), histories_[other], weights_);
        if (directions::length(surprise) > noise) sum = sum + surprise;
        ++count;
      }
      samples.push_back({axes_of(row), &histories_[row], *wanted, (1 / std::max(count, 1.0)) * sum});
    }
    const auto cost = [&](const NormalWeights& weights) {
      double bits = 0;
      for (const Sample& one : samples) {
        const Vector miss = one.wanted - with_neighbours(from_past(one.axes, *one.history, weights),
                                                         one.surprise, one.axes, weights);
        bits += rough_log2(static_cast<float>(1 + dot(miss, miss) / (noise * noise)));
      }
      return bits;
    };
    double least = cost(weights_);
    for (std::size_t index = 0; index < weights_.size(); ++index) {
      for (const int way : {1, -1}) {
        for (NormalWeights tried = weights_; (tried[index] += way) <= whole_weight;) {
          const double bits = cost(tried);
          if (bits >= least) break;
          least = bits;
          weights_ = tried;
        }
      }
    }
  }

  struct Surroundings {
    Axes axes;
    Vector surprise;  ///< The mean of the neighbours', as is `miss`.
    double miss;
  };

  Surroundings surroundings_of(std::size_t row) const {
    Surroundings around{axes_of(row), {}, 0};
    double count = 0;
    for (const std::uint32_t other : rows_[row].neighbours) {
      if (other == no_index) break;
      around.surprise = around.surprise + widened(surprises_[other].vector);
      around.miss += surprises_[other].miss;
      ++count;
    }
    around.surprise = (1 / std::max(count, 1.0)) * around.surprise;
    around.miss = count > 0 ? around.miss / count : latest_miss_;
    return around;
  }

  NormalForecast forecast(const Surroundings& around, const NormalHistory& history,
                          const Vector& past) const {
    return {Axes::around(with_neighbours(past, around.surprise, around.axes, weights_), around.axes.x),
            history.miss < 0 ? latest_miss_ : history.miss, around.miss, history.last};
  }

  /// Returns how far the prediction was off.
  double remember(const Axes& axes, const NormalForecast& forecast, const StoredNormal& normal,
                  NormalHistory& history) {
    const bool repeated = same_bits(normal, history.last);
    history.last = normal;
    const std::optional<Vector> direction = direction_of(normal);
    if (!direction) return 0;
    const double miss = exact_ && repeated ? 0 : directions::length(*direction - forecast.axes.z);
    const Vector correction = axes.local(*direction - axes.z);
    if (history.miss >= 0) history.change = to_floats(correction - widened(history.correction));
    history.correction = to_floats(correction);
    // A first miss is the correction itself, which says little of how it will change.
    history.miss = static_cast<float>(history.miss < 0 ? miss / 4 : history.miss + (miss - history.miss) / 4);
    latest_miss_ += (miss - latest_miss_) / 8;
    return miss;
  }

  template <class Coder>
  StoredNormal code_normal(Coder& coder, const NormalForecast& forecast, const StoredNormal& wanted) {
    return exact_model_ ? exact_model_->code(coder, forecast, wanted)
                        : near_model_.code(coder, forecast, wanted);
  }

  bool serves(const StoredNormal& decoded, const StoredNormal& wanted) const {
    return exact_ ? same_bits(decoded, wanted) : NearNormalModel::serves(decoded, wanted);
  }

  /// Whether the first slot's normal will not do for all of them.
  bool needs_split(std::span<const std::uint32_t> slots, const NormalForecast& forecast) const {
    const StoredNormal first = normal_at(slots[0]);
    if (std::all_of(slots.begin(), slots.end(), [&](auto slot) { return same_bits(normal_at(slot), first); }))
      return false;
    const StoredNormal decoded = exact_ ? first : NearNormalModel::outcome(forecast, first);
    return !std::all_of(slots.begin(), slots.end(),
                        [&](auto slot) { return serves(decoded, normal_at(slot)); });
  }

  template <class Coder>
  void code_row(Coder& coder, std::size_t row) {
    const std::span<const std::uint32_t> slots = rows_.slots(row);
    const Surroundings around = surroundings_of(row);
    const Vector past = from_past(around.axes, histories_[row], weights_);
    const NormalForecast expected = forecast(around, histories_[row], past);
    const bool was_split = was_split_[row];
    was_split_[row] =
        slots.size() > 1 && coder.bit(splits_[was_split], !Coder::reading && needs_split(slots, expected));
    const StoredNormal normal = code_normal(coder, expected, normal_at(slots[0]));
    const double miss = remember(around.axes, expected, normal, histories_[row]);
    surprises_[row] = {to_floats(direction_of(normal).value_or(past) - past), static_cast<float>(miss)};
    set_normal(slots[0], normal);
    if (was_split_[row]) return code_split(coder, slots, around, was_split);
    for (const std::uint32_t slot : slots) set_normal(slot, normal);
  }

  /// Each slot after the first takes one of the row's latest normals, or has its own.
  template <class Coder>
  void code_split(Coder& coder, std::span<const std::uint32_t> slots, Surroundings around, bool was_split) {
    slot_histories_.resize(rows_.slot_count());
    around.surprise = {};
    std::vector<StoredNormal> known{normal_at(slots[0])};
    for (const std::uint32_t slot : slots.subspan(1)) {
      auto& [history, last_choice] = slot_histories_[slot];
      const StoredNormal wanted = normal_at(slot);
      std::size_t choice = 0;
      while (choice < known.size() &&
             !coder.bit(choices_[was_split ? 1 + (last_choice == choice) : 0][choice],
                        !Coder::reading && serves(known[choice], wanted)))
        ++choice;
      last_choice = static_cast<std::uint8_t>(choice < known.size() ? choice : most_known);
      if (choice < known.size()) {
        set_normal(slot, known[choice]);
        continue;
      }
      const NormalForecast expected = forecast(around, history, from_past(around.axes, history, weights_));
      if (known.size() == most_known) known.pop_back();
      known.insert(known.begin(), code_normal(coder, expected, wanted));
      remember(around.axes, expected, known.front(), history);
      set_normal(slot, known.front());
    }
  }

  static constexpr std::size_t most_known = 4;

  bool exact_;
  // The mesh, and what earlier frames left.
  bool stale_ = true;
  NormalRows rows_;
  std::vector<NormalHistory> histories_;
  std::vector<std::pair<NormalHistory, std::uint8_t>> slot_histories_;  ///< Empty until a row is split.
  std::vector<bool> was_split_;
  // The frame that is being coded.
  std::span<const double> positions_;
  std::span<float> normals_;
  std::vector<float> rebuilt_;
  std::vector<NormalSurprise> surprises_;
  // The statistics.
  NormalWeights weights_{};
  double latest_miss_ = 0;
  BitModel present_, new_lattice_;
  std::array<BitModel, 2> splits_;
  BitModel choices_[3][most_known];
  NearNormalModel near_model_;
  Lattice lattice_;
  std::optional<ExactNormalModel> exact_model_;
};

NormalCoder::NormalCoder(bool exact) : state_(std::make_unique<State>(exact)) {}
NormalCoder::NormalCoder(NormalCoder&&) noexcept = default;
NormalCoder& NormalCoder::operator=(NormalCoder&&) noexcept = default;
NormalCoder::~NormalCoder() = default;

template <class Coder>
void NormalCoder::code(Coder& coder, const Mesh& mesh, bool new_mesh, std::span<const double> positions,
                       std::vector<float>& normals) {
  state_->code(coder, mesh, new_mesh, positions, normals);
}

template void NormalCoder::code(RangeEncoder&, const Mesh&, bool, std::span<const double>,
                                std::vector<float>&);
template void NormalCoder::code(RangeDecoder&, const Mesh&, bool, std::span<const double>,
                                std::vector<float>&);

std::uint64_t NormalCoder::working_bytes(const Mesh& mesh) {
  constexpr std::uint64_t bytes_per_slot = 200;  // Where each slot is a row of its own.
  return bytes_per_slot * normal_slots(mesh) + 2 * sizeof(std::uint32_t) * mesh.corners.size();
}

}  // namespace dynmesh
