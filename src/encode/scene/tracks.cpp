#include "encode/scene/tracks.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "attributes/names.hpp"
#include "dynmesh/encoder.hpp"
#include "encode/runs/change_memory.hpp"
#include "mesh/normals.hpp"

namespace dynmesh::scene {
namespace {

/// Larger tracks would share a little more, and make one object slower to decode by itself.
constexpr std::uint32_t most_shared_vertices = 1 << 16;
/// A reader holds one piece of each track.
constexpr std::uint64_t most_piece_bytes = 1 << 20;
/// With these the encoder can work well on a small track, whatever its share of the budget.
constexpr std::uint64_t track_bytes = 48 << 20, track_bytes_per_vertex = 800, track_bytes_per_corner = 32;
/// Normals are rebuilt if, in this many samples, at most this share of them is then over 5 degrees off. A
/// stricter rule would store more of them, which can cost as much as the positions.
constexpr std::uint32_t most_normal_probes = 24;
constexpr double most_far_normals = 1e-3, far_normal_cosine = 0.99619;

/// What the shapes of one track have in common.
struct Likeness {
  std::uint32_t timing;
  int scale;  ///< In octaves.
  bool fans, normals, plain_normals, elements;
  std::vector<std::pair<std::string, std::uint32_t>> channels;

  auto operator<=>(const Likeness&) const = default;  // NOLINT(modernize-use-nullptr)
};

Likeness likeness_of(const Shape& shape, const ShapeFacts& facts, const Frame& frame, bool plain_normals) {
  const Mesh& mesh = *frame.mesh;
  Likeness likeness{shape.timing,
                    std::ilogb(facts.stretch * std::sqrt(2.0)),
                    !mesh.corner_fans.empty(),
                    !frame.normals.empty(),
                    plain_normals,
                    mesh.element_count() > 0,
                    {}};
  for (const Channel& channel : mesh.channels)
    likeness.channels.emplace_back(attribute_name(channel, Domain::vertices), channel.width);
  return likeness;
}

void add_facts(ShapeFacts& sum, const ShapeFacts& one) {
  sum.usual_error = sum.most_vertices == 0 ? one.usual_error : std::min(sum.usual_error, one.usual_error);
  sum.most_vertices += one.most_vertices;
  sum.coded += one.coded;
  sum.squared_radius += one.squared_radius;
  sum.stretch = std::max(sum.stretch, one.stretch);
  sum.shown += one.shown;
  sum.error_weight += one.error_weight;
}

double common_squared_radius(const Track& track, Samples& samples) {
  double sum = 0;
  for (std::uint32_t sample = 0; sample < track.samples; ++sample) {
    Moments all;
    for (const std::uint32_t shape : track.shapes) all.add(Moments::of(samples.positions(shape, sample)));
    sum += all.squared_radius();
  }
  return sum;
}

template <class T>
void append(std::vector<T>& whole, const std::vector<T>& part) {
  whole.insert(whole.end(), part.begin(), part.end());
}

Mesh joined_mesh(const Track& track, Samples& samples) {
  Mesh whole = *samples.shape(track.shapes[0], 0).mesh;
  for (const std::uint32_t shape : std::span(track.shapes).subspan(1)) {
    const Mesh& part = *samples.shape(shape, 0).mesh;
    append_part(whole, part);
    for (std::size_t index = 0; index < part.channels.size(); ++index) {
      if (part.channels[index].kind != ChannelKind::uv)
        append(whole.channels[index].values, part.channels[index].values);
    }
  }
  return whole;
}

Frame joined_frame(const Track& track, Samples& samples, std::uint32_t sample) {
  Frame whole = samples.shape(track.shapes[0], sample);
  for (const std::uint32_t shape : std::span(track.shapes).subspan(1)) {
    const Frame& part = samples.shape(shape, sample);
    append(whole.positions, part.positions);
    append(whole.normals, part.normals);
    for (std::size_t index = 0; index < part.channels.size(); ++index)
      append(whole.channels[index], part.channels[index]);
  }
  return whole;
}

CodedTrack encode_once(const Scene& scene, Samples& samples, const Track& track, std::uint32_t number,
                       const EncodeSettings& settings, bool with_normals, Spool& spool) {
  SequenceInfo info;
  info.mesh = joined_mesh(track, samples);
  info.format = FileFormat::alembic;
  info.position_type = NumberType::float32;
  info.frame_count = track.samples;
  CodedTrack coded;
  for (const std::uint32_t shape : track.shapes)
    coded.sizes.push_back(counts_of(*samples.shape(shape, 0).mesh));

  // The bytes are cut wherever more samples have become whole, so that a download can play as it arrives.
  std::uint64_t offset = spool.size();
  std::uint32_t whole_samples = 0;
  const auto cut = [&] {
    const double time = whole_samples == 0 ? -HUGE_VAL : scene.time_of(track.timing, whole_samples);
    for (; offset < spool.size(); offset += coded.pieces.back().size)
      coded.pieces.push_back({number, time, offset, std::min(spool.size() - offset, most_piece_bytes)});
  };
  spool.clear();  // Reading may have met its end.
  Encoder encoder(info, settings, spool);
  const std::shared_ptr<const Mesh> first = samples.shape(track.shapes[0], 0).mesh;
  std::shared_ptr<const Mesh> latest = first;
  for (std::uint32_t sample = 0; sample < track.samples; ++sample) {
    Frame frame = joined_frame(track, samples, sample);
    if (frame.mesh != latest) coded.changes.push_back(sample);
    latest = frame.mesh;
    if (frame.mesh == first) frame.mesh.reset();
    if (!with_normals) frame.normals.clear();
    encoder.push(frame);
    if (encoder.frames_written() == whole_samples || encoder.frames_written() == track.samples) continue;
    cut();
    whole_samples = encoder.frames_written();
  }
  coded.info = encoder.finish();
  cut();
  return coded;
}

/// Whether the positions of a track that ends `spool` give its normals back. Their errors tilt slivers most.
bool rebuilds_normals(Samples& samples, const Track& track, const CodedTrack& coded, Spool& spool,
                      unsigned threads) {
  DecodeSettings settings;
  settings.memory = ~std::uint64_t{0};
  settings.threads = threads;
  settings.changing_faces = true;
  spool.clear();
  spool.seekg(static_cast<std::streamoff>(coded.pieces[0].offset));
  Decoder decoder(spool, settings);
  double compared = 0;
  double far = 0;
  Frame frame;
  for (std::uint32_t sample = 0; sample < track.samples;
       sample += (track.samples - 1) / most_normal_probes + 1) {
    decoder.seek(sample);
    decoder.read(frame);
    const Mesh& mesh = mesh_of(decoder.info(), frame);
    const NormalLayout layout = fan_layout(mesh);
    const std::vector<float> rebuilt = rebuild_normals(mesh, layout, frame.positions);
    const std::vector<float> given = joined_frame(track, samples, sample).normals;
    for (std::size_t corner = 0; corner < layout.corner_normals.size() && !given.empty(); ++corner) {
      const std::size_t row = layout.corner_normals[corner];
      ++compared;
      far += row != no_index && std::inner_product(&given[3 * corner], &given[3 * corner] + 3,
                                                   &rebuilt[3 * row], 0.0) < far_normal_cosine;
    }
  }
  return far <= most_far_normals * compared;
}

}  // namespace

std::vector<Track> plan_tracks(const Scene& scene, Samples& samples, const SceneSurvey& survey) {
  std::vector<Track> tracks;
  std::map<Likeness, std::size_t> open;
  for (std::uint32_t number = 0; number < scene.shapes.size(); ++number) {
    const Shape& shape = scene.shapes[number];
    const ShapeFacts& facts = survey.shapes[number];
    const Frame& frame = samples.shape(number, facts.first_filled);
    const Likeness likeness = likeness_of(shape, facts, frame, samples.has_plain_normals(number));
    const bool shares = !shape.changing && facts.most_vertices < most_shared_vertices;
    std::size_t place = shares ? open.try_emplace(likeness, tracks.size()).first->second : tracks.size();
    if (place < tracks.size() &&
        tracks[place].facts.most_vertices + facts.most_vertices > most_shared_vertices)
      place = open[likeness] = tracks.size();
    if (place == tracks.size()) {
      tracks.push_back({{},
                        shape.timing,
                        scene.count(shape.timing),
                        {},
                        likeness.elements,
                        likeness.plain_normals,
                        {},
                        track_bytes});
      for (const auto& channel : likeness.channels) tracks.back().attributes.push_back(channel.first);
    }
    Track& track = tracks[place];
    track.shapes.push_back(number);
    add_facts(track.facts, facts);
    track.least_memory +=
        track_bytes_per_vertex * facts.most_vertices + track_bytes_per_corner * frame.mesh->corners.size();
    if (shape.changing) track.least_memory += runs::ample_bytes(*frame.mesh, facts.most_vertices);
    samples.release(number);
  }
  for (Track& track : tracks) {
    if (track.shapes.size() > 1) track.facts.squared_radius = common_squared_radius(track, samples);
  }
  return tracks;
}

CodedTrack encode_track(const Scene& scene, Samples& samples, const Track& track, std::uint32_t number,
                        EncodeSettings settings, Spool& spool) {
  const auto has = [&](const std::string& name) {
    return std::count(track.attributes.begin(), track.attributes.end(), name) > 0;
  };
  std::erase_if(settings.attributes, [&](const AttributeSetting& one) { return !has(one.name); });
  const double period = (scene.time_of(track.timing, track.samples - 1) - scene.time_of(track.timing, 0)) /
                        std::max(track.samples - 1, 1U);
  const bool bounds_velocity = has("velocity") && !settings.lossless && period > 0 &&
                               std::none_of(settings.attributes.begin(), settings.attributes.end(),
                                            [](const auto& one) { return one.name == "velocity"; });
  // The default target does not tell the positions' error, so a quick coding of them alone comes first.
  EncodeSettings first = settings;
  if (bounds_velocity) {
    first.effort = 1;
    first.progress = nullptr;
    first.attributes.clear();
    for (const std::string& name : track.attributes) first.attributes.push_back({name, Treatment::drop});
  }
  CodedTrack coded =
      encode_once(scene, samples, track, number, first, !track.plain_normals && !bounds_velocity, spool);
  const bool adds_normals =
      track.plain_normals && !rebuilds_normals(samples, track, coded, spool, settings.threads);
  if (bounds_velocity)
    settings.attributes.push_back(
        {"velocity", coded.info.rms > 0 ? Treatment::bounded : Treatment::exact, coded.info.rms / period});
  if (bounds_velocity || adds_normals)
    coded = encode_once(scene, samples, track, number, settings, !track.plain_normals || adds_normals, spool);
  for (const std::uint32_t shape : track.shapes) samples.release(shape);
  return coded;
}

}  // namespace dynmesh::scene
