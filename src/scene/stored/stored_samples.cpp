#include "scene/stored/stored_samples.hpp"

#include <cmath>

namespace dynmesh::scene {

StoredSamples::StoredSamples(SceneFile& file, const DecodeSettings& settings, Reading reading)
    : file_(file),
      stored_(file.stored()),
      memory_{settings.memory},
      threads_(settings.threads),
      reading_(reading),
      tracks_(stored_.tracks),
      parts_(stored_.places.size()),
      blocks_(stored_.scene.timings.size()),
      curves_(stored_.scene.transforms.size()) {
  for (std::uint32_t shape = 0; shape < parts_.size(); ++shape) {
    const ShapePlace& place = stored_.places[shape];
    Track& track = tracks_[place.track];
    if (!track.shapes.empty()) {
      const MeshCounts& start = parts_[track.shapes.back()].start;
      const MeshCounts& size = stored_.places[track.shapes.back()].size;
      parts_[shape].start = {start.vertices + size.vertices, start.elements + size.elements,
                             start.uvs + size.uvs, start.statements + size.statements};
    }
    track.shapes.push_back(shape);
    track.vertices += place.size.vertices;
    vertices_ += place.size.vertices;
  }
  std::uint64_t bytes = 0;
  for (std::uint32_t number = 0; number < curves_.size(); ++number) {
    const Transform& transform = stored_.scene.transforms[number];
    blocks_[transform.timing].transforms.push_back(number);
    const std::uint32_t samples = std::min(stored_.block_samples, stored_.scene.count(transform.timing));
    bytes += transform.width() * (sizeof(Curve) + sizeof(double) * samples);
  }
  memory_.check(bytes, "a block of transforms");
}

const Frame& StoredSamples::shape(std::uint32_t shape, std::uint32_t sample) {
  Part& part = parts_[shape];
  if (part.sample == sample) return part.frame;
  part.sample = no_index;
  const std::uint32_t track = stored_.places[shape].track;
  try {
    read_track(track, sample);
  } catch (const Error& error) {
    tracks_[track].decoder.reset();
    file_.require_whole();
    if (error.code() == ErrorCode::limit && reading_ == Reading::all_tracks && tracks_.size() > 1)
      throw error.prefixed("its " + std::to_string(tracks_.size()) +
                           " tracks share the memory, and in one of them ");
    throw;
  }
  cut_out(shape);
  part.sample = sample;
  return part.frame;
}

void StoredSamples::read_track(std::uint32_t number, std::uint32_t sample) {
  Track& track = tracks_[number];
  if (track.decoder && track.sample == sample) return;
  track.sample = no_index;
  const Shape& shape = stored_.scene.shapes[track.shapes[0]];
  if (!track.decoder) {
    // The tracks share half of the memory evenly, and half by their sizes.
    const double share = 0.5 / static_cast<double>(tracks_.size()) +
                         0.5 * static_cast<double>(track.vertices) /
                             static_cast<double>(std::max<std::uint64_t>(vertices_, 1));
    DecodeSettings settings;
    settings.memory =
        reading_ == Reading::track_by_track
            ? memory_.bytes
            : static_cast<std::uint64_t>(share * std::min(static_cast<double>(memory_.bytes), 0x1p62));
    settings.threads = threads_;
    settings.changing_faces = true;
    track.stream = std::make_unique<TrackStream>(file_, number);
    track.decoder = std::make_unique<SequenceDecoder>(*track.stream, settings);
  } else if (track.known_size != track.stream->size()) {
    track.decoder->available_frames();
  }
  track.known_size = track.stream->size();
  track.decoder->seek(sample);
  if (!track.decoder->read(track.frame) || (track.frame.mesh && !shape.changing))
    throw_damaged("a track does not hold the samples that its scene declares");
  track.sample = sample;
}

void StoredSamples::cut_out(std::uint32_t shape) {
  const ShapePlace& place = stored_.places[shape];
  const Track& track = tracks_[place.track];
  const Frame& whole = track.frame;
  const Mesh& mesh = mesh_of(track.decoder->info(), whole);
  Part& part = parts_[shape];
  Frame& frame = part.frame;
  const MeshCounts size = stored_.scene.shapes[shape].changing ? counts_of(mesh) : place.size;
  if (!frame.mesh || part.source != whole.mesh) {
    frame.mesh = std::make_shared<const Mesh>(cut_part(mesh, part.start, size));
    part.source = whole.mesh;
  }
  assign_rows(frame.positions, whole.positions, part.start.vertices, size.vertices, 3);
  frame.channels.resize(mesh.channels.size());
  for (std::size_t index = 0; index < mesh.channels.size(); ++index) {
    const Channel& channel = mesh.channels[index];
    const bool uv = channel.kind == ChannelKind::uv;
    assign_rows(frame.channels[index], whole.channels.empty() ? channel.values : whole.channels[index],
                uv ? part.start.uvs : part.start.vertices, uv ? size.uvs : size.vertices, channel.width);
  }
  frame.normals.clear();
  if (!mesh.corner_fans.empty() && whole.normals.size() == 3 * mesh.corners.size())
    assign_rows(frame.normals, whole.normals, mesh.starts[part.start.elements], frame.mesh->corners.size(),
                3);
}

void StoredSamples::close(std::uint32_t track) {
  for (const std::uint32_t shape : tracks_[track].shapes)
    parts_[shape] = {parts_[shape].start, no_index, {}, {}};
  tracks_[track].decoder.reset();
  tracks_[track].stream.reset();
  tracks_[track].frame = {};
}

std::span<const double> StoredSamples::transform(std::uint32_t transform, std::uint32_t sample) {
  const std::uint32_t timing = stored_.scene.transforms[transform].timing;
  const std::uint32_t number = sample / stored_.block_samples;
  if (blocks_[timing].number != number) read_block(timing, number);
  numbers_.clear();
  for (const Curve& curve : curves_[transform])
    numbers_.push_back(curve.values[sample % stored_.block_samples]);
  return numbers_;
}

void StoredSamples::read_block(std::uint32_t timing, std::uint32_t number) {
  Block& block = blocks_[timing];
  block.number = no_index;
  const Bytes bytes = file_.body(ChunkKind::transforms, timing, number);
  const std::uint32_t samples =
      std::min(stored_.block_samples, stored_.scene.count(timing) - number * stored_.block_samples);
  RangeDecoder decoder(bytes);
  const auto coder = std::make_unique<TransformCoder<RangeDecoder>>();
  for (const std::uint32_t transform : block.transforms) {
    std::vector<Curve>& curves = curves_[transform];
    curves.assign(stored_.scene.transforms[transform].width(), {std::vector<double>(samples)});
    coder->code(decoder, curves);
    const auto in_range = [](double value) { return std::abs(value) <= 2 * limits::coordinate; };
    for (const Curve& curve : curves) {
      if (!std::all_of(curve.values.begin(), curve.values.end(), in_range))
        throw_damaged("a transform has a number that is out of range");
    }
  }
  block.number = number;
}

}  // namespace dynmesh::scene
