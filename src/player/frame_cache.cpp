#include "player/frame_cache.hpp"

#include <utility>

#include "base/bytes.hpp"

namespace dynmesh::playback {
namespace {

/// Bounds on what a player holds beside its decoder: two frames, their mix, normals and a draw layout.
constexpr std::uint64_t player_bytes_per_vertex = 128;
constexpr std::uint64_t player_bytes_per_corner = 64;

DecodeSettings decode_settings(const PlayerSettings& player) {
  DecodeSettings settings;
  settings.memory = player.memory;
  settings.threads = player.threads;
  settings.warn = player.warn;
  settings.changing_faces = true;
  settings.objects = player.objects;
  return settings;
}

}  // namespace

FrameCache::FrameCache(std::unique_ptr<std::istream> input, const PlayerSettings& settings,
                       std::string prefix)
    : settings_(decode_settings(settings)), prefix_(std::move(prefix)), input_(std::move(input)) {
  try {
    open();
    check_end();
  } catch (const Error& error) {
    throw error.prefixed(prefix_);
  }
}

FrameCache::FrameCache(const PlayerSettings& settings)
    : settings_(decode_settings(settings)),
      input_(std::make_unique<MemoryInput>()),
      arriving_(static_cast<MemoryInput*>(input_.get())) {}

void FrameCache::open() {
  input_->clear();
  input_->seekg(0);
  frame_count_ = decoder_.emplace(*input_, settings_).info().frame_count;
}

void FrameCache::append(std::span<const std::byte> bytes) {
  if (arriving_ == nullptr) throw UsageError("the player's input is complete, so nothing can be appended");
  arriving_->append(bytes, {settings_.memory});
  try {
    if (!decoder_) open();
  } catch (const Error& error) {
    // More bytes may cure what looks like damage. If they do not, `end_input` meets it again.
    if (error.code() == ErrorCode::damaged) return;
    throw;
  }
  available_ = decoder_->available_frames();
}

void FrameCache::end_input() {
  if (std::exchange(arriving_, nullptr) == nullptr) return;
  if (!decoder_) open();
  check_end();
}

/// A file that is cut off is refused now, and not in the middle of playing. No segment is decoded for this.
void FrameCache::check_end() {
  available_ = decoder_->available_frames();
  next_.reset();
  decoder_->seek(available_);
  Frame none;
  const bool has_more =
      decoder_->read(none);  // It throws the fault at which the segments end, if there is one.
  if (has_more) throw Error(ErrorCode::io, "the file is still being written");
  frame_count_ = available_;
}

void FrameCache::throw_no_frame(const std::string& frame) const {
  throw UsageError("there is no frame " + frame + (arriving_ != nullptr ? " yet" : "") + ": the clip has " +
                   std::to_string(available_) + ", counted from 0");
}

const CachedFrame& FrameCache::get(std::uint32_t index) {
  if (index >= available_) throw_no_frame(std::to_string(index));
  if (frames_[latest_].index == index) return frames_[latest_];
  CachedFrame& other = frames_[1 - latest_];
  try {
    if (other.index != index) decode(index, other);
  } catch (const Error& error) {
    throw error.prefixed(prefix_);
  }
  latest_ = 1 - latest_;
  return other;
}

const CachedFrame* FrameCache::stand_in(std::uint32_t index) {
  for (const CachedFrame& cached : frames_) {
    const bool was_read_last = cached.index && next_ == *cached.index + 1;
    if (was_read_last && index < available_ && decoder_->peek_positions(index, {})) return &cached;
  }
  return nullptr;
}

void FrameCache::decode(std::uint32_t index, CachedFrame& cached) {
  cached.index.reset();
  if (std::exchange(next_, std::nullopt) != index) decoder_->seek(index);
  if (!decoder_->read(cached.frame)) throw_damaged("it ends before frame " + std::to_string(index));
  next_ = index + 1;

  // The sequence's mesh lives as long as the decoder, so this pointer to it owns nothing.
  const std::shared_ptr<const Mesh> mesh =
      cached.frame.mesh ? cached.frame.mesh
                        : std::shared_ptr<const Mesh>(std::shared_ptr<void>(), &info().mesh);
  MemoryLimit{settings_.memory}.check(
      player_bytes_per_vertex * mesh->vertex_count + player_bytes_per_corner * mesh->corners.size(),
      "playing");
  const CachedFrame& latest = frames_[latest_];
  if (mesh != cached.mesh) cached.run = mesh == latest.mesh ? latest.run : runs_.of(*mesh);
  cached.mesh = mesh;
  cached.index = index;
}

}  // namespace dynmesh::playback
