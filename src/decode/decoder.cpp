// The public ways to read a .dmc file, which holds either one sequence or a scene.
#include "dynmesh/decoder.hpp"

#include "decode/sequence_decoder.hpp"
#include "scene/picked_objects.hpp"
#include "scene/stored/peeked_input.hpp"
#include "scene/stored/scene_decoder.hpp"

namespace dynmesh {

/// Exactly one of the two decoders is set.
class Decoder::State {
 public:
  State(std::istream& stream, const DecodeSettings& settings) : input(stream) {
    if (input.is_scene()) {
      scene = std::make_unique<scene::SceneDecoder>(input.stream(), settings);
      return;
    }
    sequence = std::make_unique<SequenceDecoder>(input.stream(), settings);
    if (!settings.objects.empty()) picked.emplace(sequence->info(), settings.objects);
  }

  scene::PeekedInput input;
  std::unique_ptr<scene::SceneDecoder> scene;
  std::unique_ptr<SequenceDecoder> sequence;
  std::optional<scene::PickedObjects> picked;
};

Decoder::Decoder(std::istream& input, const DecodeSettings& settings)
    : state_(std::make_unique<State>(input, settings)) {}
Decoder::~Decoder() = default;

const SequenceInfo& Decoder::info() const {
  const State& state = *state_;
  if (state.picked) return state.picked->info();
  return state.scene ? state.scene->info() : state.sequence->info();
}

bool Decoder::read(Frame& frame) {
  State& state = *state_;
  if (!(state.scene ? state.scene->read(frame) : state.sequence->read(frame))) return false;
  if (state.picked) state.picked->apply(frame);
  return true;
}

bool Decoder::peek_positions(std::uint32_t frame, std::span<float> positions) {
  return state_->sequence && !state_->picked && state_->sequence->peek_positions(frame, positions);
}

void Decoder::seek(std::uint32_t frame) {
  state_->scene ? state_->scene->seek(frame) : state_->sequence->seek(frame);
}

std::uint32_t Decoder::available_frames() {
  return state_->scene ? state_->scene->available_frames() : state_->sequence->available_frames();
}

SceneInfo inspect_scene(std::istream& input) {
  scene::PeekedInput peeked(input);
  if (!peeked.is_scene()) return {inspect_sequence(peeked.stream()), {}};
  scene::SceneFile file(peeked.stream(), {DecodeSettings().memory}, true);
  return summarise(file, nullptr);
}

ArchiveInfo inspect(std::istream& input) { return inspect_scene(input).archive; }

ArchiveInfo verify(std::istream& input, const DecodeSettings& settings) {
  scene::PeekedInput peeked(input);
  if (!peeked.is_scene()) return verify_sequence(peeked.stream(), settings);
  scene::SceneFile file(peeked.stream(), {settings.memory}, true);
  return summarise(file, &settings).archive;
}

}  // namespace dynmesh
