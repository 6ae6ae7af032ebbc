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

#include "analysis/pca_analysis.hpp"
#include "base/knob.hpp"
#include "codec/layout.hpp"
#include "dynmesh/files.hpp"
#include "encode/patch_encoder.hpp"

using namespace dynmesh;

namespace {

constexpr std::size_t most_frames = 256;
constexpr std::size_t most_rank = 200;

struct Clip {
  std::optional<Layout> layout;
  std::optional<Trajectories> trajectories;
  std::unique_ptr<Analysis> analysis;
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
  clip->analysis = analyse_pca(trajectories, 1e-9 * energy);
  clip->trajectory_length = std::sqrt(energy / static_cast<double>(trajectories.vertices()));
  return clip;
}

/// One profile's values, with the probabilities unrounded.
struct Values {
  Statistics statistics;
  std::vector<double> probabilities;

  explicit Values(Profile profile) : statistics(trained_statistics(profile)) {
    std::mt19937 random(1);
    statistics.residuals = {};
    for (std::size_t i = 0; i < Network::size; ++i) {
      const bool drawn = i >= Network::hidden_start && i < Network::output_start;
      statistics.network.weights[i] = drawn ? static_cast<float>(random() % 2001) / 2500 - 0.4F : 0;
    }
    for_each_model(statistics, [&](BitModel& model) { probabilities.push_back(model.probability()); });
  }

  /// Reptile (Nichol, Achiam and Schulman 2018): a good start lies between where each clip's learning ends.
  void lean_towards(Statistics learnt, double share) {
    for (std::size_t i = 0; i < Network::size; ++i) {
      float& weight = statistics.network.weights[i];
      weight += static_cast<float>(share) * (learnt.network.weights[i] - weight);
    }
    auto probability = probabilities.begin();
    for_each_model(learnt, [&](BitModel& model) {
      *probability += std::min(2 * share, 1.0) * (model.probability() - *probability), ++probability;
    });
    probability = probabilities.begin();
    for_each_model(statistics, [&](BitModel& model) {
      model = BitModel(std::lround(*probability++), trained_confidence);
    });
  }
};

void practise(const Clip& clip, std::vector<Values>& all, std::mt19937& random, double share) {
  EncodeSettings settings;
  settings.effort = random() % 4 == 0 ? 1 : 5;
  Recipe recipe = starting_recipe(settings);
  recipe.retarget = 0;
  double step = clip.trajectory_length * 4e-3 * std::pow(0.01, static_cast<double>(random() % 1000) / 1000);
  Lesson lesson;
  const auto rank_at = [&] {
    const double least = step * step *
                         (0.02 * static_cast<double>(clip.trajectories->vertices()) +
                          static_cast<double>(clip.trajectories->frames()));
    return static_cast<std::size_t>(std::count_if(clip.analysis->energies().begin(),
                                                  clip.analysis->energies().end(),
                                                  [&](double e) { return e > least; }));
  };
  while (rank_at() > most_rank) step *= 1.5;
  lesson.rank = rank_at();
  if (settings.effort > 1 && random() % 5 == 0) step *= recipe.use_trellis();

  Values& features = all[static_cast<std::size_t>(feature_profile(recipe.tools))];
  for (const BasisDomain domain : {BasisDomain::time, BasisDomain::frequency}) {
    const auto index = static_cast<std::size_t>(domain);
    Values& basis = all[static_cast<std::size_t>(Profile::basis_in_time) + index];
    PatchMemory memory;
    memory.basis[index] = basis.statistics;
    memory.features = features.statistics;
    lesson.domain = domain;
    if (domain == BasisDomain::time) {
      encode_patch({clip.layout->patches[0].surface, *clip.analysis, recipe, lesson, {}, step}, memory);
      features.lean_towards(*memory.features, share);
    } else {
      clip.analysis->plan({step,
                           lesson.rank,
                           memory.known(clip.trajectories->vertices(), step),
                           {domain, recipe.basis.precision, recipe.basis.trellis}},
                          memory.basis);
    }
    basis.lean_towards(*memory.basis[index], std::min(3 * share, 1.0));
  }
}

void print(const std::vector<Values>& all) {
  for (std::size_t p = 0; p < all.size(); ++p) {
    FILE* f = fopen((std::string(getenv("NETS_OUT")) + "/" + std::to_string(p)).c_str(), "wb");
    fwrite(&all[p].statistics, sizeof(Statistics), 1, f);
    fclose(f);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw Error("usage: train_statistics ROUNDS SEQUENCE...");
  std::vector<std::unique_ptr<Clip>> clips;
  for (int i = 2; i < argc; ++i) clips.push_back(load(argv[i]));
  std::vector<Values> all;
  for (std::size_t profile = 0; profile < profile_count; ++profile)
    all.emplace_back(static_cast<Profile>(profile));
  std::mt19937 random(1);
  const int rounds = std::stoi(argv[1]);
  for (int round = 0; round < rounds; ++round) {
    const double share = std::pow(0.04, static_cast<double>(round) / rounds);
    for (const auto& clip : clips) practise(*clip, all, random, share);
  }
  print(all);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
