#include "exact/values.hpp"

#include "entropy/integer_model.hpp"
#include "exact/tool.hpp"

namespace dynmesh {

Bytes encode_values(const Graph& graph, std::uint32_t width, std::span<const std::span<const double>> frames,
                    unsigned /*threads*/) {
  RangeEncoder coder;
  IntegerModel model;
  std::vector<std::uint64_t> previous(std::size_t{graph.vertex_count()} * width);
  for (const auto frame : frames) {
    if (frame.size() != previous.size()) throw Error("a frame does not have one row for each vertex");
    for (std::size_t i = 0; i < frame.size(); ++i) {
      model.code(coder, previous[i] ^ std::bit_cast<std::uint64_t>(frame[i]));
      previous[i] = std::bit_cast<std::uint64_t>(frame[i]);
    }
  }
  return with_first_tool(coder.finish());
}

std::uint64_t value_coder_bytes(std::uint64_t rows, std::uint32_t width, std::uint32_t /*frame_count*/) {
  return rows * width * 8;
}

struct ValueDecoder::State {
  RangeDecoder coder;
  IntegerModel model;
  std::vector<std::uint64_t> previous;
};

ValueDecoder::ValueDecoder(const Graph& graph, std::uint32_t width, std::uint32_t /*frame_count*/,
                           ByteSpan bytes)
    : state_(new State{RangeDecoder(after_first_tool(bytes, "value")), {}, {}}) {
  state_->previous.resize(std::size_t{graph.vertex_count()} * width);
}
ValueDecoder::ValueDecoder(ValueDecoder&&) noexcept = default;
ValueDecoder& ValueDecoder::operator=(ValueDecoder&&) noexcept = default;
ValueDecoder::~ValueDecoder() = default;

void ValueDecoder::read(std::span<double> frame) {
  for (std::size_t i = 0; i < frame.size(); ++i) {
    frame[i] = std::bit_cast<double>(state_->previous[i] ^= state_->model.code(state_->coder, 0));
  }
}

}  // namespace dynmesh
