#include "file_formats/gltf/morph_fitter.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "dynmesh/error.hpp"
#include "platform/temporary_file.hpp"

namespace dynmesh::gltf {
namespace {

/// The error also stays under this share of the motion, or a small movement in a large still scene
/// would get no target at all.
constexpr double wanted_motion_share = 0.01;
/// A model this many of its radii from the origin would lose visible precision as floats.
constexpr double far_radii = 100;
/// A weight this close to 0 is not worth a target to lift it.
constexpr float rounding_noise = 1e-7F;

Point centroid_of(std::span<const double> positions) {
  Point centroid{};
  for (std::size_t i = 0; i < positions.size(); ++i) centroid[i % 3] += positions[i];
  for (double& sum : centroid) sum *= 3 / static_cast<double>(positions.size());
  return centroid;
}

double spread_of(std::span<const double> positions) {
  const Point centroid = centroid_of(positions);
  double spread = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) spread += std::pow(positions[i] - centroid[i % 3], 2);
  return spread;
}

Point choose_origin(std::span<const double> positions) {
  const Point centroid = centroid_of(positions);
  const double squared_radius = 3 * spread_of(positions) / static_cast<double>(positions.size());
  if (dot(centroid, centroid) <= far_radii * far_radii * squared_radius) return {};
  return {static_cast<float>(centroid[0]), static_cast<float>(centroid[1]), static_cast<float>(centroid[2])};
}

/// Brings weights from -1 to 1 into the range from 0 to 1, to which Blender clamps them. The shift is
/// undone by one more target, whose weight is always 1, so that the base stays the first frame.
void lift_weights(MorphFit& fit) {
  const std::size_t count = fit.positions.targets.size();
  std::vector<float> lowest(count);
  for (std::size_t i = 0; i < fit.weights.size(); ++i) {
    lowest[i % count] = std::min(lowest[i % count], fit.weights[i]);
  }
  if (std::all_of(lowest.begin(), lowest.end(), [](float weight) { return weight > -rounding_noise; })) {
    for (float& weight : fit.weights) weight = std::max(weight, 0.0F);
    return;
  }
  for (Morphed* quantity : {&fit.positions, &fit.normals}) {
    std::vector<float> shift(quantity->base.size());
    for (std::size_t t = 0; t < count; ++t) {
      std::vector<float>& target = quantity->targets[t];
      for (std::size_t i = 0; i < shift.size(); ++i) {
        shift[i] += lowest[t] * target[i];
        target[i] *= 1 - lowest[t];
      }
    }
    quantity->targets.push_back(std::move(shift));
  }
  std::vector<float> lifted;
  for (std::size_t i = 0; i < fit.weights.size(); ++i) {
    lifted.push_back((fit.weights[i] - lowest[i % count]) / (1 - lowest[i % count]));
    if (i % count == count - 1) lifted.push_back(1);
  }
  fit.weights = std::move(lifted);
}

/// Adds the squared error of one frame, as a viewer works it out from the file, to `sum`.
void measure(MorphFit& fit, std::span<const float> weights, std::span<const double> positions, double& sum) {
  std::vector<double> error(positions.size());
  for (std::size_t i = 0; i < error.size(); ++i) {
    error[i] = fit.origin[i % 3] + fit.positions.base[i] - positions[i];
  }
  for (std::size_t t = 0; t < weights.size(); ++t) {
    const std::vector<float>& target = fit.positions.targets[t];
    for (std::size_t i = 0; i < error.size(); ++i) error[i] += double{weights[t]} * target[i];
  }
  double worst = 0;
  for (std::size_t i = 0; i < error.size(); i += 3) {
    const double squared = dot({&error[i], 3}, {&error[i], 3});
    sum += squared;
    worst = std::max(worst, squared);
  }
  fit.max_error = std::max(fit.max_error, std::sqrt(worst));
}

}  // namespace

MorphFitter::MorphFitter(std::span<const double> first_frame)
    : first_(first_frame.begin(), first_frame.end()),
      offsets_(first_.size()),
      space_(first_.size(), most_targets - 1),  // `lift_weights` adds one.
      spool_(temporary_file()) {}

std::span<const double> MorphFitter::offsets_of(std::span<const double> positions) {
  std::transform(positions.begin(), positions.end(), first_.begin(), offsets_.begin(), std::minus());
  return offsets_;
}

void MorphFitter::add(std::span<const double> positions) {
  spool_.write({reinterpret_cast<const char*>(positions.data()), positions.size_bytes()});
  const std::span<const double> offsets = offsets_of(positions);
  space_.add(offsets);
  spread_ += spread_of(positions);
  motion_ += dot(offsets, offsets);
  ++frames_;
}

void MorphFitter::replay(const std::function<void(std::size_t, std::span<const double>)>& visit) {
  std::vector<double> positions(first_.size());
  const std::span bytes(reinterpret_cast<char*>(positions.data()), positions.size() * sizeof(double));
  spool_.seek_by(-static_cast<std::int64_t>(frames_ * bytes.size()));
  for (std::size_t frame = 0; frame < frames_; ++frame) {
    if (spool_.read(bytes) != bytes.size()) throw Error(spool_.name() + " ends early");
    visit(frame, positions);
  }
}

void MorphFitter::choose_targets(MorphFit& fit) {
  const std::vector<std::vector<double>> directions = space_.finish();
  std::vector<std::vector<double>> coefficients(directions.size(), std::vector<double>(frames_));
  replay([&](std::size_t frame, std::span<const double> positions) {
    const std::span<const double> offsets = offsets_of(positions);
    for (std::size_t d = 0; d < directions.size(); ++d) coefficients[d][frame] = dot(directions[d], offsets);
  });

  const double allowed =
      std::min(std::pow(wanted_kg / 100, 2) * spread_, std::pow(wanted_motion_share, 2) * motion_);
  std::size_t count = 0;
  for (double left = motion_; count < directions.size() && left > allowed; ++count) {
    left -= dot(coefficients[count], coefficients[count]);
  }

  fit.weights.resize(frames_ * count);
  for (std::size_t t = 0; t < count; ++t) {
    const double extreme = *std::max_element(coefficients[t].begin(), coefficients[t].end(),
                                             [](double a, double b) { return std::abs(a) < std::abs(b); });
    std::vector<float>& target = fit.positions.targets.emplace_back(first_.size());
    for (std::size_t i = 0; i < target.size(); ++i)
      target[i] = static_cast<float>(extreme * directions[t][i]);
    for (std::size_t frame = 0; frame < frames_; ++frame) {
      fit.weights[frame * count + t] = static_cast<float>(coefficients[t][frame] / extreme);
    }
  }
}

void MorphFitter::fit_normals(const NormalsOf& normals_of, MorphFit& fit) {
  const std::size_t count = fit.positions.targets.size();
  fit.normals.base = normals_of(first_);
  fit.normals.targets.assign(count, std::vector<float>(fit.normals.base.size()));
  if (count == 0 || fit.normals.base.empty()) return;

  // The weights are still orthogonal over time, so the deltas that fit all frames best can be found one
  // target at a time.
  std::vector<double> squared_weights(count);
  for (std::size_t i = 0; i < fit.weights.size(); ++i) {
    squared_weights[i % count] += std::pow(fit.weights[i], 2);
  }
  replay([&](std::size_t frame, std::span<const double> positions) {
    const std::vector<float> normals = normals_of(positions);
    for (std::size_t t = 0; t < count; ++t) {
      const auto share = static_cast<float>(fit.weights[frame * count + t] / squared_weights[t]);
      std::vector<float>& deltas = fit.normals.targets[t];
      for (std::size_t i = 0; i < deltas.size(); ++i) deltas[i] += share * (normals[i] - fit.normals.base[i]);
    }
  });
}

MorphFit MorphFitter::finish(const NormalsOf& normals_of) {
  MorphFit fit;
  fit.origin = choose_origin(first_);
  for (std::size_t i = 0; i < first_.size(); ++i) {
    fit.positions.base.push_back(static_cast<float>(first_[i] - fit.origin[i % 3]));
  }
  choose_targets(fit);
  fit_normals(normals_of, fit);
  lift_weights(fit);

  const std::size_t count = fit.positions.targets.size();
  double squared_error = 0;
  replay([&](std::size_t frame, std::span<const double> positions) {
    measure(fit, std::span(fit.weights).subspan(frame * count, count), positions, squared_error);
  });
  fit.kg = squared_error == 0 ? 0 : 100 * std::sqrt(squared_error / spread_);
  fit.rms = std::sqrt(3 * squared_error / static_cast<double>(frames_ * first_.size()));
  return fit;
}

}  // namespace dynmesh::gltf
