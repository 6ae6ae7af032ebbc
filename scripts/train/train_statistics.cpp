// Trains the values that the closed loop starts from, and prints src/spatial/trained_values.inc.
//
//   train_statistics ROUNDS SEQUENCE...
//
// A SEQUENCE is a folder of frames, or a .pc2 with a .obj of the same name. The values are part of the
// format: new ones need new profiles, and must never replace those that files have been written with.
#include <cmath>
#include <iostream>
#include <numeric>
#include <random>

#include "base/parallel.hpp"
#include "base/product.hpp"
#include "dynmesh/files.hpp"
#include "encode/search/patch_encoder.hpp"
#include "fit_network.hpp"
#include "models/pca/fit/pca_fit.hpp"
#include "models/poses/fit/pose_fit.hpp"
#include "segment/layout.hpp"

using namespace dynmesh;

namespace {

constexpr std::size_t most_frames = 256;
constexpr std::size_t most_rank = 256;
constexpr std::size_t most_coefficients = 3000000;
constexpr std::size_t examples_per_run = 40000;

struct Clip {
  std::unique_ptr<Layout> layout;
  std::unique_ptr<OpenPatch> patch;
  std::array<std::unique_ptr<ModelFit>, 2> fits;
  double trajectory_length = 0;
};

std::unique_ptr<Clip> load(const std::filesystem::path& path) {
  ReadOptions options;
  if (path.extension() == ".pc2") options.mesh = std::filesystem::path(path).replace_extension(".obj");
  const auto source = open_sequence({path}, options);
  std::vector<Frame> frames;
  for (Frame frame; frames.size() < most_frames && source->read(frame);) frames.push_back(frame);
  auto clip = std::make_unique<Clip>();
  const Mesh& mesh = source->info().mesh;
  clip->layout =
      std::make_unique<Layout>(mesh, std::make_shared<Points>(mesh, ByteSpan()), ByteSpan(), false);
  const Layout& layout = *clip->layout;
  const auto read = [&](std::size_t frame, std::span<double> positions) {
    std::copy(frames[frame].positions.begin(), frames[frame].positions.end(), positions.begin());
  };
  clip->patch = std::make_unique<OpenPatch>(
      OpenPatch{0, layout.patches[0].surface, {mesh.vertex_count, frames.size(), read, 0}});
  OpenPatch& patch = *clip->patch;
  const Trajectories& trajectories = patch.trajectories;
  patch.autocorrelation = gram(trajectories.centred());
  const double energy = trajectories.energy();
  const EncodeSettings settings;
  const Matrix<float> no_reference(trajectories.vertices(), 0);
  const Subspace no_subspace;
  const FitInput input{
      trajectories, patch.autocorrelation, {},         layout.points->graph, settings, 1e-9 * energy, 1,
      true,         no_reference,          no_subspace};
  clip->fits = {fit_pca(input), fit_poses(input)};
  clip->trajectory_length = std::sqrt(energy / static_cast<double>(trajectories.vertices()));
  return clip;
}

/// One profile's values so far, and the examples that the next ones are fitted to.
struct Training {
  Statistics statistics;
  std::vector<Example> examples;
  std::vector<double> probability_sums;
  int runs = 0;

  /// Statistics that keep about `examples_per_run` of a run's `coefficients`.
  Statistics lend(std::size_t coefficients, std::mt19937& random) {
    Statistics lent = statistics;
    lent.observer = [this, &random, rarity = coefficients / examples_per_run + 1](
                        const Forecast& forecast, const Evidence& evidence, std::size_t lane, float wanted,
                        float residual) {
      if (random() % rarity != 0) return;
      Example& example = examples.emplace_back();
      for (std::size_t i = 0; i < Network::inputs; ++i) example.inputs[i] = evidence[i][lane];
      for (std::size_t i = 0; i < Network::opinions; ++i)
        example.opinions[i] = evidence[Network::inputs + i][lane] / forecast.step[lane];
      example.miss = (wanted - forecast.unrefined[lane]) / forecast.step[lane];
      example.magnitude = std::abs(residual);
    };
    return lent;
  }

  void take_back(Statistics learnt) {
    std::size_t index = 0;
    for_each_model(learnt, [&](BitModel& model) {
      if (index == probability_sums.size()) probability_sums.push_back(0);
      probability_sums[index++] += model.probability();
    });
    ++runs;
  }

  void fit(std::size_t updates) {
    fit_network(statistics.network, examples, updates);
    examples.clear();
    auto sum = probability_sums.begin();
    // A run moves only the contexts that it uses, so the mean of all runs moves too little.
    for_each_model(statistics, [&](BitModel& model) {
      model = BitModel(std::lround(*sum++ / runs), trained_confidence);
    });
    probability_sums.clear();
    runs = 0;
  }
};

/// Codes the clip with settings drawn at random.
void practise(const Clip& clip, NetworkSize size, std::vector<Training>& profiles, std::mt19937& random) {
  EncodeSettings settings;
  const std::array<int, 4> efforts = size == NetworkSize::linear  ? std::array{1, 1, 1, 1}
                                     : size == NetworkSize::small ? std::array{3, 5, 5, 5}
                                                                  : std::array{6, 8, 9, 9};
  settings.effort = efforts[random() % 4];
  CodingParameters parameters = starting_parameters(settings);

  parameters.loop.coding = parameters.basis.coding =
      ResidualCoding::binary;  // The tables start from its probabilities.
  const ModelFit& fit = *clip.fits[random() % 8 == 0];
  const std::size_t vertices = clip.patch->trajectories.vertices();
  const std::size_t frames = clip.patch->trajectories.frames();
  double step = clip.trajectory_length * 6e-3 * std::pow(0.005, static_cast<double>(random() % 1000) / 1000);
  const auto rank = [&] {
    const double least = step * step * (0.03 * static_cast<double>(vertices) + static_cast<double>(frames));
    return static_cast<std::size_t>(
        std::count_if(fit.energies().begin(), fit.energies().end(), [&](double e) { return e > least; }));
  };
  while (rank() > most_rank || vertices * rank() > most_coefficients) step *= 1.5;
  RankEstimate estimate;
  estimate.rank = rank();
  estimate.domain = random() % 2 == 0 ? BasisDomain::time : BasisDomain::frequency;
  if (settings.effort >= 8) step *= parameters.use_trellis();

  const auto domain = static_cast<std::size_t>(*estimate.domain);
  Training& features = profiles[static_cast<std::size_t>(feature_profile(parameters.loop))];
  Training& basis = profiles[static_cast<std::size_t>(Profile::basis_in_time) + domain];
  PatchReference reference;
  reference.loop_statistics = features.lend(vertices * estimate.rank, random);
  reference.basis_statistics[domain] = basis.lend(3 * frames * estimate.rank, random);
  const PatchReference learnt =
      encode_patch({*clip.patch, fit, reference, parameters, estimate, step}).coded.reference;
  features.take_back(learnt.loop_statistics.value_or(Statistics()));
  basis.take_back(learnt.basis_statistics[domain].value_or(Statistics()));
}

void print(std::vector<Training>& profiles) {
  constexpr std::size_t per_line = 20;
  std::cout
      << "// Printed by scripts/train/train_statistics.cpp, in the order of `Profile`. Part of format 1.\n";
  for (std::size_t profile = 0; profile < profiles.size(); ++profile) {
    std::cout << "constexpr std::int16_t profile_" << profile << "[] = {";
    std::size_t count = 0;
    const auto put = [&](long value) { std::cout << (count++ % per_line == 0 ? "\n" : "") << value << ','; };
    Statistics& statistics = profiles[profile].statistics;
    for_each_weight(statistics.network, [&](float weight) {
      put(std::clamp(std::lround(weight / trained_weight_unit), -32767L, 32767L));
    });
    count = 0;
    for_each_model(statistics, [&](const BitModel& model) {
      put((model.probability() + trained_probability_unit / 2) / trained_probability_unit);
    });
    std::cout << "\n};\n";
  }
  std::cout << "constexpr const std::int16_t* trained_values[] = {";
  for (std::size_t profile = 0; profile < profiles.size(); ++profile)
    std::cout << (profile > 0 ? ", " : "") << "profile_" << profile;
  std::cout << "};\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw Error("usage: train_statistics ROUNDS SEQUENCE...");
  std::vector<std::unique_ptr<Clip>> clips;
  for (int i = 2; i < argc; ++i) clips.push_back(load(argv[i]));
  std::vector<Training> all(profile_count);
  for (std::size_t profile = 0; profile < profile_count; ++profile) {
    all[profile].statistics.network = untrained_network(hidden_units(static_cast<Profile>(profile)));
  }
  std::mt19937 random(1);
  // What the network sees depends on what it predicted, so coding and fitting take turns.
  const int rounds = std::stoi(argv[1]);
  for (int round = 0; round < rounds; ++round) {
    const bool last = round + 1 == rounds;
    for (int repeat = 0; repeat < (last ? 3 : 1); ++repeat) {
      for (const auto& clip : clips) {
        for (const int size : {1, 2, 0, 1, 2}) practise(*clip, static_cast<NetworkSize>(size), all, random);
      }
    }
    parallel_for(profile_count, 0, [&](std::size_t profile) { all[profile].fit(last ? 120000 : 20000); });
  }
  print(all);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
