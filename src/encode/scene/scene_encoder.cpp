#include "encode/scene/scene_encoder.hpp"

#include <cmath>
#include <set>
#include <sstream>

#include "base/quoted_text.hpp"
#include "encode/prepare/tolerances.hpp"
#include "encode/scene/assembly.hpp"
#include "encode/scene/error_budget.hpp"
#include "encode/scene/transforms.hpp"

namespace dynmesh::scene {
namespace {

/// After this many rounds that miss the target, positions and transforms are exact.
constexpr int most_rounds = 7;
/// A correction aims this far below the limit. Nearer saves bytes, and more often needs another round.
constexpr double aim = 0.96;
/// Transforms are coded again where a stated target leaves them this much more room, and get at most the
/// second.
constexpr double least_useful_room = 1.1, most_room = 4;
/// Under a size limit, the search ends after this many files or within this share of the limit.
constexpr int most_size_rounds = 8;
constexpr double near_size = 0.97;
/// World positions are printed with decimals that are this much finer than the least error.
constexpr double printing_margin = 20;
/// What the reader's tree, the survey and the posers hold.
constexpr std::uint64_t bytes_per_placement = 4096;

class SceneEncoder {
 public:
  SceneEncoder(const Scene& scene, Samples& samples, const Pieces& pages, const EncodeSettings& settings)
      : scene_(scene),
        samples_(samples),
        pages_(pages),
        given_(settings),
        survey_(survey_scene(scene, samples, {settings.memory})),
        tracks_(plan_tracks(scene, samples, survey_)) {
    parts_.stored.scene = scene;
    parts_.stored.places.resize(scene.shapes.size());
    if (settings.sted &&
        std::none_of(tracks_.begin(), tracks_.end(), [](const Track& track) { return track.has_edges; }))
      throw Error("STED compares edges, and this scene has none; use --kg");
  }

  bool cut_by_memory() const {
    return std::any_of(coded_.begin(), coded_.end(),
                       [](const CodedTrack& track) { return track.info.cut_by_memory; });
  }

  std::unique_ptr<Spool> code() { return given_.bpfv ? code_to_size(*given_.bpfv) : code_to_error(given_); }

 private:
  std::unique_ptr<Spool> code_to_error(const EncodeSettings& settings) {
    const ErrorBudget budget(scene_, survey_, tracks_, settings);
    double track_scale = settings.lossless ? 0 : 1;
    double transform_scale = track_scale;
    WorldError error;
    double sted = 0;
    code_tracks(budget, track_scale);
    for (int round = 0;; ++round) {
      parts_.transforms = std::make_unique<Pieces>(given_.temp);
      encode_transforms(scene_, samples_, survey_, budget.for_transforms(transform_scale), given_.memory,
                        parts_.stored, *parts_.transforms);
      error = {};
      sted = 0;
      if (track_scale == 0 && transform_scale == 0) break;
      error = measure_world(scene_, samples_, survey_, *assembled(nullptr), given_.threads);
      if (settings.sted) sted = measure_sted(scene_, samples_, *assembled(nullptr), given_.threads);
      const double sted_usage = sted / settings.sted.value_or(1);
      const double shape_usage = std::max(budget.usage(error.of_shapes), sted_usage);
      const double room = budget.room_for_transforms(error);
      if (budget.usage(error.total) <= 1 && sted_usage <= 1) {
        const bool stated = settings.kg || (settings.max_error && !settings.sted);
        if (round > 0 || !stated || room < least_useful_room) break;
        transform_scale *= aim * std::min(room, most_room);
      } else if (round + 1 >= most_rounds) {
        code_tracks(budget, track_scale = transform_scale = 0);
      } else if (shape_usage > 1) {
        // The default target cannot be scaled, so the errors that it gave stand in for it.
        for (std::size_t number = 0; track_scale == 1 && number < tracks_.size(); ++number)
          tracks_[number].facts.usual_error = coded_[number].info.rms;
        code_tracks(budget, track_scale *= std::pow(aim, round + 1) / shape_usage);
        if (sted_usage > 1) transform_scale /= 2;
      } else {
        transform_scale *= std::pow(aim, round + 1) * std::min(room, 1.0);
      }
    }
    describe(error.total, budget.room_for_rounding(error.total));
    parts_.head.has_sted = settings.sted.has_value();
    parts_.head.sted = static_cast<float>(sted);
    return assembled(&pages_);
  }

  /// Searches for the least KG error that fits.
  std::unique_ptr<Spool> code_to_size(double bpfv) {
    constexpr double widest_leap = 8, most_kg = 100;
    const double limit = std::floor(bpfv * survey_.vertex_frames / 8);
    EncodeSettings settings = given_;
    settings.bpfv.reset();
    std::unique_ptr<Spool> best;
    double smallest = HUGE_VAL;
    // The tried errors nearest to the answer, and the logarithms of their sizes over the aim.
    std::optional<std::pair<double, double>> fits, passes;
    double kg = default_kg;
    for (int round = 0; round < most_size_rounds; ++round) {
      settings.kg = kg;
      std::unique_ptr<Spool> file = code_to_error(settings);
      const auto size = static_cast<double>(file->size());
      smallest = std::min(smallest, size);
      (size <= limit ? fits : passes) = {kg, std::log(size / (limit * std::sqrt(near_size)))};
      if (size <= limit) best = std::move(file);
      if (size <= limit ? size > near_size * limit || parts_.head.max_error == 0 : kg >= most_kg) break;
      if (fits && passes) {
        const double share = std::clamp(passes->second / (passes->second - fits->second), 0.1, 0.9);
        kg = passes->first * std::pow(fits->first / passes->first, share);
      } else {
        kg = fits ? kg / widest_leap : kg * widest_leap;
      }
    }
    if (best) return best;
    std::ostringstream message;
    message << "--bpfv " << bpfv << " is too small for this scene, which needs more than "
            << 8 * smallest / survey_.vertex_frames << "; --attribute can leave out what is kept exactly";
    throw Error(message.str());
  }

  void code_tracks(const ErrorBudget& budget, double scale) {
    parts_.tracks = std::make_unique<Pieces>(given_.temp);
    coded_.clear();
    double all = 0;
    for (const Track& track : tracks_) all += track.facts.coded;
    double done = 0;
    for (const Track& track : tracks_) {
      EncodeSettings settings = budget.for_track(track, scale);
      settings.reorder = false;
      settings.memory = memory_for(track);
      if (given_.warn) settings.warn = [this](const std::string& text) { warn_once(text); };
      if (given_.progress) {
        settings.progress = [&](double samples) {
          const double share = (done + track.facts.coded * samples / track.samples) / all;
          given_.progress(shown_progress_ =
                              std::max(shown_progress_, share * static_cast<double>(survey_.times.size())));
        };
      }
      try {
        code_track(track, settings);
      } catch (const Error& error) {
        if (error.code() == ErrorCode::io || error.code() == ErrorCode::usage) throw;
        throw error.prefixed(quoted_text(first_path(track)) + ": ");
      }
      done += track.facts.coded;
    }
  }

  void code_track(const Track& track, const EncodeSettings& settings) {
    const auto number = static_cast<std::uint32_t>(coded_.size());
    CodedTrack coded = encode_track(scene_, samples_, track, number, settings, parts_.tracks->spool);
    parts_.tracks->items.insert(parts_.tracks->items.end(), coded.pieces.begin(), coded.pieces.end());
    for (std::size_t index = 0; index < track.shapes.size(); ++index)
      parts_.stored.places[track.shapes[index]] = {number, coded.sizes[index]};
    coded_.push_back(std::move(coded));
  }

  /// A player has all tracks open at once, so together their segments must fit the budget.
  std::uint64_t memory_for(const Track& track) const {
    const auto weight = [](const Track& one) {
      return one.facts.most_vertices * std::sqrt(one.samples - 1.0);
    };
    double all = 1;
    for (const Track& one : tracks_) all += weight(one);
    const std::uint64_t free =
        given_.memory - std::min(given_.memory / 2, bytes_per_placement * survey_.placements.size());
    const auto share = static_cast<std::uint64_t>(weight(track) / all * static_cast<double>(free));
    return std::min(std::max(free, std::min(given_.memory, track.least_memory)), track.least_memory + share);
  }

  std::string first_path(const Track& track) const {
    const auto shows = [&](const Placement& one) {
      return scene_.nodes[one.node].has_shape() && scene_.nodes[one.node].target == track.shapes[0];
    };
    const std::vector<Placement>& placements = survey_.placements;
    return path_of(scene_, placements,
                   static_cast<std::uint32_t>(std::find_if(placements.begin(), placements.end(), shows) -
                                              placements.begin()));
  }

  void warn_once(const std::string& text) {
    constexpr std::size_t most_warnings = 8;
    if (warned_.size() < most_warnings && warned_.insert(text).second) given_.warn(text);
  }

  void describe(const Distance& error, double rounding_room) {
    SceneHead& head = parts_.head = {};
    std::uint64_t vertices = 0, elements = 0, loose = 0, pieces = 0;
    for (const Placement& placement : survey_.placements) {
      const Node& node = scene_.nodes[placement.node];
      if (!node.has_shape()) continue;
      const MeshCounts& size = parts_.stored.places[node.target].size;
      vertices += size.vertices;
      elements += size.elements;
      loose += size.elements == 0 ? size.vertices : 0;
      ++pieces;
    }
    head.vertices = static_cast<std::uint32_t>(std::min<std::uint64_t>(vertices, no_index));
    head.elements =
        static_cast<std::uint32_t>(std::min<std::uint64_t>(elements + (pieces > 1 ? loose : 0), no_index));
    head.vertex_frames = static_cast<std::uint64_t>(survey_.vertex_frames);
    std::set<std::size_t> run_starts{0};
    for (std::size_t number = 0; number < tracks_.size(); ++number) {
      for (const std::uint32_t sample : coded_[number].changes) {
        const double time = scene_.time_of(tracks_[number].timing, sample);
        run_starts.insert(std::upper_bound(survey_.times.begin(), survey_.times.end(), time) -
                          survey_.times.begin() - 1);
      }
    }
    head.runs = static_cast<std::uint32_t>(run_starts.size());
    if (error.squared == 0) return;
    head.kg = static_cast<float>(100 * std::sqrt(error.squared / survey_.squared_radius));
    head.rms = static_cast<float>(std::sqrt(error.squared / survey_.vertex_frames));
    head.max_error = static_cast<float>(error.largest);
    // Without transforms the positions are floats, which print briefly as they are.
    if (!scene_.transformed || given_.sted) return;
    double spacing = std::min(rounding_room, head.rms / printing_margin);
    for (std::size_t number = 0; number < tracks_.size(); ++number) {
      const double rms = coded_[number].info.rms * tracks_[number].facts.stretch;
      if (rms > 0) spacing = std::min(spacing, rms / printing_margin);
    }
    constexpr double most_useful_decimals = 15;
    if (const double decimals = std::ceil(-std::log10(spacing)); decimals <= most_useful_decimals)
      head.decimals = static_cast<std::uint32_t>(std::max(decimals, 0.0)) + 1;
  }

  std::unique_ptr<Spool> assembled(const Pieces* pages) const {
    auto file = std::make_unique<Spool>(given_.temp);
    assemble(parts_, pages, survey_.times, *file);
    return file;
  }

  const Scene& scene_;
  Samples& samples_;
  const Pieces& pages_;
  const EncodeSettings& given_;
  SceneSurvey survey_;
  std::vector<Track> tracks_;
  std::vector<CodedTrack> coded_;
  SceneParts parts_;
  std::set<std::string> warned_;
  double shown_progress_ = 0;
};

}  // namespace

ArchiveInfo encode_scene(const Scene& scene, Samples& samples, const Pieces& pages,
                         const EncodeSettings& settings, std::ostream& output) {
  SceneEncoder encoder(scene, samples, pages, settings);
  const std::unique_ptr<Spool> file = encoder.code();
  ArchiveInfo info = inspect(*file);
  info.cut_by_memory = encoder.cut_by_memory();
  constexpr std::uint64_t copied_bytes = 1 << 20;
  for (std::uint64_t offset = 0; offset < file->size(); offset += copied_bytes) {
    const Bytes bytes = file->bytes(offset, std::min(copied_bytes, file->size() - offset));
    output.write(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  }
  if (!output.flush()) throw Error(ErrorCode::io, "cannot write the output");
  return info;
}

}  // namespace dynmesh::scene
