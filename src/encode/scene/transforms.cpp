#include "encode/scene/transforms.hpp"

#include <cmath>

#include "exact/channels.hpp"
#include "scene/stored/transform_coder.hpp"

namespace dynmesh::scene {
namespace {

/// A matrix is stored as a pose if that takes at most this share of its error.
constexpr double most_pose_error = 0.1;
/// A number that moves geometry by less than this share of the error is taken for rounding noise. Any other
/// gets at least `least_levels` steps over its range, so that a small vibration survives.
constexpr double least_motion = 0.02, least_levels = 10;
/// The effect of a number is probed in every so many samples.
constexpr std::size_t probe_spacing = 8;
/// Shorter blocks need less memory to decode, and each pays for its curves' first values.
constexpr std::uint32_t least_block_samples = 16;
constexpr double block_memory_share = 0.125;

/// The farthest that two maps take a point of `box` apart.
double distance_on(const Box& box, const Affine& one, const Affine& other) {
  double largest = 0;
  for (int index = 0; index < 8 && !box.empty(); ++index) {
    const Vector a = one.point(box.corner(index));
    const Vector b = other.point(box.corner(index));
    largest = std::max(largest, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
  }
  return largest;
}

/// The numbers of `Operation::pose` for a matrix, by Shepperd's method. Of the two quaternions it takes the
/// one nearer to `near`.
std::array<double, 10> pose_of(std::span<const double> matrix, std::span<const double> near) {
  const Operation operation = Operation::matrix;
  const Affine map = compose({&operation, 1}, matrix);
  std::array<double, 10> pose{};
  std::array<Vector, 3> r{};
  for (int i = 0; i < 3; ++i) {
    pose[i] = std::sqrt(dot(map.rows[i], map.rows[i])) * (i == 0 && map.mirrors() ? -1 : 1);
    for (int j = 0; j < 3; ++j) r[i][j] = pose[i] != 0 ? map.rows[i][j] / pose[i] : i == j;
    pose[7 + i] = map.rows[3][i];
  }
  // Each row is the quaternion times four times one of its own parts. The longest is the most accurate.
  const std::array<std::array<double, 4>, 4> rows{{
      {1 + r[0][0] - r[1][1] - r[2][2], r[0][1] + r[1][0], r[0][2] + r[2][0], r[1][2] - r[2][1]},
      {r[0][1] + r[1][0], 1 - r[0][0] + r[1][1] - r[2][2], r[1][2] + r[2][1], r[2][0] - r[0][2]},
      {r[0][2] + r[2][0], r[1][2] + r[2][1], 1 - r[0][0] - r[1][1] + r[2][2], r[0][1] - r[1][0]},
      {r[1][2] - r[2][1], r[2][0] - r[0][2], r[0][1] - r[1][0], 1 + r[0][0] + r[1][1] + r[2][2]},
  }};
  int best = 3;
  for (int i = 0; i < 3; ++i) best = rows[i][i] > rows[best][best] ? i : best;
  double agreement = 0;
  for (std::size_t i = 0; i < near.size(); ++i) agreement += rows[best][i] * near[i];
  const double scale = (agreement < 0 ? -0.5 : 0.5) / std::sqrt(rows[best][best]);
  for (int i = 0; i < 4; ++i) pose[3 + i] = rows[best][i] * scale + 0.0;
  return pose;
}

/// A sample's numbers for `stored`, which is `given` with some matrices as poses. `before` is the last
/// result.
std::vector<double> converted(const Transform& given, const Transform& stored,
                              std::span<const double> numbers, std::span<const double> before) {
  std::vector<double> result;
  for (std::size_t index = 0; index < given.operations.size(); ++index) {
    const std::span<const double> own = numbers.first(width_of(given.operations[index]));
    numbers = numbers.subspan(own.size());
    if (stored.operations[index] == Operation::pose) {
      const auto pose = pose_of(own, before.empty() ? before : before.subspan(result.size() + 3, 4));
      result.insert(result.end(), pose.begin(), pose.end());
    } else {
      result.insert(result.end(), own.begin(), own.end());
    }
  }
  result.push_back(numbers[0]);
  return result;
}

bool has_perspective(const Transform& transform, std::span<const double> numbers) {
  for (const Operation operation : transform.operations) {
    if (operation == Operation::matrix &&
        (numbers[3] != 0 || numbers[7] != 0 || numbers[11] != 0 || numbers[15] != 1))
      return true;
    numbers = numbers.subspan(width_of(operation));
  }
  return false;
}

/// A pose has seven numbers that move where a matrix has twelve, and its errors cannot bend a rigid body.
/// `error` is in the space of the transform's parent.
Transform with_poses(const Scene& scene, Samples& samples, std::uint32_t number, const Box& reach,
                     double error) {
  const Transform& given = scene.transforms[number];
  Transform posed = given;
  std::replace(posed.operations.begin(), posed.operations.end(), Operation::matrix, Operation::pose);
  if (error == 0 || posed.operations == given.operations) return given;
  // A flat object would hide a shear across it, which its normals and any locators still feel.
  Box around = reach;
  const double size =
      std::max({reach.high[0] - reach.low[0], reach.high[1] - reach.low[1], reach.high[2] - reach.low[2]});
  around.add(Vector{reach.low[0] + size, reach.low[1] + size, reach.low[2] + size});
  for (std::uint32_t sample = 0; sample < scene.count(given.timing); ++sample) {
    const std::span<const double> numbers = samples.transform(number, sample);
    const Affine pose = compose(posed.operations, converted(given, posed, numbers, {}));
    if (has_perspective(given, numbers) ||
        !(distance_on(around, compose(given.operations, numbers), pose) <= most_pose_error * error))
      return given;
  }
  return posed;
}

/// The farthest that geometry moves for each unit of one number.
double effect_of(const Transform& transform, const std::vector<Curve>& curves, std::size_t position,
                 const Box& reach) {
  double largest = 0;
  std::vector<double> numbers(curves.size());
  const std::size_t samples = curves[0].values.size();
  for (std::size_t probe = 0; probe < samples + probe_spacing - 1; probe += probe_spacing) {
    for (std::size_t index = 0; index < curves.size(); ++index)
      numbers[index] = curves[index].values[std::min(probe, samples - 1)];
    const Affine map = compose(transform.operations, numbers);
    const double nudge = 1e-4 * (1 + 1e-3 * std::abs(numbers[position]));
    numbers[position] += nudge;
    largest = std::max(largest, distance_on(reach, map, compose(transform.operations, numbers)) / nudge);
  }
  return largest;
}

/// Each number that moves gets an equal share of the squared error. The others stay exact.
void choose_steps(const Transform& transform, std::vector<Curve>& curves, const Box& reach, double error) {
  std::vector<double> effects(curves.size());
  std::vector<double> ranges(curves.size());
  double moving = 0;
  for (std::size_t position = 0; position + 1 < curves.size(); ++position) {
    const auto [low, high] =
        std::minmax_element(curves[position].values.begin(), curves[position].values.end());
    ranges[position] = *high - *low;
    if (ranges[position] > 0) effects[position] = effect_of(transform, curves, position, reach);
    moving += ranges[position] * effects[position] > least_motion * error;
  }
  for (std::size_t position = 0; position < curves.size(); ++position) {
    if (!(effects[position] > 0)) continue;
    double& step = curves[position].step;
    step = error * std::sqrt(12 / std::max(moving, 1.0)) / effects[position];
    if (ranges[position] * effects[position] > least_motion * error)
      step = std::min(step, ranges[position] / least_levels);
  }
}

std::uint32_t block_length(const Scene& scene, std::uint64_t memory) {
  double bytes = 1;
  for (const Transform& transform : scene.transforms) {
    if (scene.count(transform.timing) > 1) bytes += static_cast<double>(sizeof(double) * transform.width());
  }
  return static_cast<std::uint32_t>(std::clamp<double>(
      block_memory_share * static_cast<double>(memory) / bytes, least_block_samples, most_block_samples));
}

}  // namespace

void encode_transforms(const Scene& scene, Samples& samples, const SceneSurvey& survey,
                       std::span<const double> errors, std::uint64_t memory, StoredScene& stored,
                       Pieces& pieces) {
  stored.block_samples = block_length(scene, memory);
  std::vector<std::vector<std::uint32_t>> by_timing(scene.timings.size());
  std::vector<double> own_errors;
  for (std::uint32_t number = 0; number < scene.transforms.size(); ++number) {
    const TransformFacts& facts = survey.transforms[number];
    own_errors.push_back(facts.stretch > 0 && !facts.reach.empty() ? errors[number] / facts.stretch : 0);
    stored.scene.transforms[number] = with_poses(scene, samples, number, facts.reach, own_errors.back());
    by_timing[scene.transforms[number].timing].push_back(number);
  }
  for (std::uint32_t timing = 0; timing < by_timing.size(); ++timing) {
    const std::uint32_t count = by_timing[timing].empty() ? 0 : scene.count(timing);
    for (std::uint32_t first = 0; first < count; first += stored.block_samples) {
      RangeEncoder encoder;
      const auto coder = std::make_unique<TransformCoder<RangeEncoder>>();
      for (const std::uint32_t number : by_timing[timing]) {
        const Transform& transform = stored.scene.transforms[number];
        std::vector<Curve> curves(transform.width());
        std::vector<double> numbers;
        for (std::uint32_t sample = first; sample < std::min(count, first + stored.block_samples); ++sample) {
          numbers =
              converted(scene.transforms[number], transform, samples.transform(number, sample), numbers);
          for (std::size_t position = 0; position < curves.size(); ++position)
            curves[position].values.push_back(numbers[position]);
        }
        if (own_errors[number] > 0)
          choose_steps(transform, curves, survey.transforms[number].reach, own_errors[number]);
        coder->code(encoder, curves);
      }
      pieces.add(timing, first == 0 ? -HUGE_VAL : scene.time_of(timing, first), encoder.finish());
    }
  }
}

}  // namespace dynmesh::scene
