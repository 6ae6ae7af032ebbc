#include "dynmesh/decoder.hpp"

#include "decode/sequence_decoder.hpp"

namespace dynmesh {

class Decoder::State : public SequenceDecoder {
 public:
  using SequenceDecoder::SequenceDecoder;
};

Decoder::Decoder(std::istream& input, const DecodeSettings& settings)
    : state_(std::make_unique<State>(input, settings)) {}
Decoder::~Decoder() = default;
const SequenceInfo& Decoder::info() const { return state_->info(); }
bool Decoder::read(Frame& frame) { return state_->read(frame); }
void Decoder::seek(std::uint32_t frame) { state_->seek(frame); }
std::uint32_t Decoder::available_frames() { return state_->available_frames(); }

ArchiveInfo verify(std::istream& input, const DecodeSettings& settings) { return verify_sequence(input, settings); }

}  // namespace dynmesh
