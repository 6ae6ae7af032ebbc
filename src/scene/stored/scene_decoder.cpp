#include "scene/stored/scene_decoder.hpp"

#include "base/build_features.hpp"

namespace dynmesh::scene {

SceneDecoder::SceneDecoder(std::istream& input, const DecodeSettings& settings)
    : settings_(settings),
      file_(input, {settings.memory}, false),
      samples_(file_, settings, Reading::all_tracks),
      world_(file_.stored().scene, samples_, settings),
      info_(world_.info()),
      next_frame_(settings.frames.begin) {
  if (settings.lod > 0)
    throw Error("levels cannot be left out of a scene; pick objects with --object instead");
  if (settings.salvage) info_.frame_count.reset();
}

bool SceneDecoder::read(Frame& frame) {
  if (finished_) return false;
  finished_ = true;  // Stays so if anything below throws.
  const auto count = static_cast<std::uint32_t>(world_.times().size());
  const std::uint32_t end = settings_.frames.end.value_or(count);
  try {
    if (next_frame_ >= end) {
      if (settings_.frames.end) return false;
      file_.require_whole();
      file_.check_pages();
      return false;
    }
    world_.read(next_frame_, frame);
  } catch (const Error& error) {
    if (!has_salvage || !settings_.salvage || next_frame_ == settings_.frames.begin) throw;
    if (settings_.warn) {
      const std::string lost = next_frame_ >= end ? "no frame is missing"
                                                  : "frames " + std::to_string(next_frame_) + " to " +
                                                        std::to_string(end - 1) + " are missing";
      settings_.warn("salvaged " + std::to_string(next_frame_ - settings_.frames.begin) + " frames; " + lost +
                     " (" + error.what() + ")");
    }
    return false;
  }
  if (file_.head().decimals > 0) frame.decimals = static_cast<int>(file_.head().decimals) - 1;
  ++next_frame_;
  finished_ = false;
  return true;
}

void SceneDecoder::seek(std::uint32_t frame) {
  if (finished_) file_.scan();
  next_frame_ = frame;
  finished_ = false;
}

std::uint32_t SceneDecoder::available_frames() {
  file_.scan();
  return std::min(file_.ready_frames(), static_cast<std::uint32_t>(world_.times().size()));
}

}  // namespace dynmesh::scene
