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

#include "models/pca/fit/pca_fit.hpp"

#include "base/parallel.hpp"
#include "dynmesh/files.hpp"
#include "encode/patch_encoder.hpp"
#include "fit_network.hpp"
#include "models/poses/fit/pose_fit.hpp"
#include "segment/layout.hpp"

using namespace dynmesh;

namespace {

constexpr std::size_t most_frames = 256;
constexpr std::size_t most_rank = 256;
constexpr std::size_t most_coefficients = 3000000;
constexpr std::size_t examples_per_run = 40000;

struct Clip {
  std::optional<Layout> layout;
  std::optional<Trajectories> trajectories;
  std::array<std::unique_ptr<Analysis>, 2> analyses;
  double trajectory_length = 0;
};

std::unique_ptr<Clip> load(const std::filesystem::path& path) {
  ReadOptions options;
  if (path.extension() == ".pc2") options.mesh = std::filesystem::path(path).replace_extension(".obj");
  const auto source = open_sequence({path}, options);
  std::vector<Frame> frames;
  for (Frame frame; frames.size() < most_frames && source->read(frame);) frames.push_back(frame);
  auto clip = std::make_unique<Clip>();
  clip->layout.emplace(source->info().mesh, ByteSpan()).split(source->info().mesh, {}, false);
  Trajectories& trajectories = clip->trajectories.emplace(frames, clip->layout->vertex_of, 0);
  const double energy = trace(trajectories.autocorrelation());
  clip->analyses = {analyse_pca(trajectories, 1e-9 * energy),
                    analyse_poses(trajectories, 1, true, 1e-9 * energy)};
  clip->trajectory_length = std::sqrt(energy / static_cast<double>(trajectories.vertices()));
  return clip;
}

/// One profile's values so far, and the examples that the next ones are fitted to.
struct Pupil {
  Statistics statistics;
  std::vector<Example> examples;
  std::vector<double> probability_sums;
  int runs = 0;

  /// Statistics that keep about `examples_per_run` of a run's `coefficients`.
  Statistics lend(std::size_t coefficients, std::mt19937& random) {
    Statistics lent = statistics;
    lent.witness = [this, &random, rarity = coefficients / examples_per_run + 1](
                       const Forecast& forecast, std::size_t lane, float wanted, float residual) {
      if (random() % rarity != 0) return;
      Example& example = examples.emplace_back();
      for (std::size_t i = 0; i < Network::inputs; ++i) example.inputs[i] = forecast.evidence[i][lane];
      for (std::size_t i = 0; i < Network::opinions; ++i)
        example.opinions[i] = forecast.evidence[Network::inputs + i][lane] / forecast.step[lane];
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
void practise(const Clip& clip, NetworkSize size, std::vector<Pupil>& pupils, std::mt19937& random) {
  EncodeSettings settings;
  const std::array<int, 4> efforts = size == NetworkSize::linear  ? std::array{1, 1, 1, 1}
                                     : size == NetworkSize::small ? std::array{2, 5, 5, 5}
                                                                  : std::array{6, 8, 9, 9};
  settings.effort = efforts[random() % 4];
  Recipe recipe = starting_recipe(settings);

  recipe.tools.coding = recipe.basis.coding =
      ResidualCoding::binary;  // The tables start from its probabilities.
  const Analysis& analysis = *clip.analyses[random() % 8 == 0];
  const std::size_t vertices = clip.trajectories->vertices();
  const std::size_t frames = clip.trajectories->frames();
  double step = clip.trajectory_length * 6e-3 * std::pow(0.005, static_cast<double>(random() % 1000) / 1000);
  const auto rank = [&] {
    const double least = step * step * (0.03 * static_cast<double>(vertices) + static_cast<double>(frames));
    return static_cast<std::size_t>(std::count_if(analysis.energies().begin(), analysis.energies().end(),
                                                  [&](double e) { return e > least; }));
  };
  while (rank() > most_rank || vertices * rank() > most_coefficients) step *= 1.5;
  Lesson lesson;
  lesson.rank = rank();
  lesson.domain = random() % 2 == 0 ? BasisDomain::time : BasisDomain::frequency;
  if (settings.effort >= 8) step *= recipe.use_trellis();

  const auto domain = static_cast<std::size_t>(*lesson.domain);
  Pupil& features = pupils[static_cast<std::size_t>(feature_profile(recipe.tools))];
  Pupil& basis = pupils[static_cast<std::size_t>(Profile::basis_in_time) + domain];
  PatchMemory memory;
  memory.features = features.lend(vertices * lesson.rank, random);
  memory.basis[domain] = basis.lend(3 * frames * lesson.rank, random);
  encode_patch({clip.layout->patches[0].surface, analysis, recipe, lesson, {}, step}, memory);
  features.take_back(*memory.features);
  basis.take_back(*memory.basis[domain]);
}

void print(std::vector<Pupil>& pupils) {
  constexpr std::size_t per_line = 20;
  std::cout
      << "// Printed by scripts/train/train_statistics.cpp, in the order of `Profile`. Part of format 1.\n";
  for (std::size_t profile = 0; profile < pupils.size(); ++profile) {
    std::cout << "constexpr std::int16_t profile_" << profile << "[] = {";
    std::size_t count = 0;
    const auto put = [&](long value) { std::cout << (count++ % per_line == 0 ? "\n" : "") << value << ','; };
    Statistics& statistics = pupils[profile].statistics;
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
  for (std::size_t profile = 0; profile < pupils.size(); ++profile)
    std::cout << (profile > 0 ? ", " : "") << "profile_" << profile;
  std::cout << "};\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw Error("usage: train_statistics ROUNDS SEQUENCE...");
  std::vector<std::unique_ptr<Clip>> clips;
  for (int i = 2; i < argc; ++i) clips.push_back(load(argv[i]));
  std::vector<Pupil> all(profile_count);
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
