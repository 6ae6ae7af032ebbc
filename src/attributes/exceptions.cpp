#include "attributes/exceptions.hpp"

#include "entropy/integer_model.hpp"

namespace dynmesh {
namespace {

template <class Coder>
void code_exceptions(Coder& coder, Exceptions& exceptions, std::uint32_t cells, std::uint64_t most) {
  IntegerModel counts;
  std::array<IntegerModel, 2> gaps;
  BitModel repeats;
  std::uint64_t pattern = 0;
  for (std::vector<ExceptionalValue>& list : exceptions) {
    const auto allowed = static_cast<std::uint32_t>(std::min<std::uint64_t>(cells, most));
    list.resize(counts.code_at_most(coder, list.size(), allowed, "the number of exceptions"));
    most -= list.size();
    std::uint32_t next = 0;
    std::uint32_t gap = 0;
    for (ExceptionalValue& exception : list) {
      if (next == cells) throw_damaged("an exception is past the last value");
      gap =
          gaps[gap > 0].code_at_most(coder, exception.cell - next, cells - 1 - next, "an exception's place");
      const auto wanted = std::bit_cast<std::uint64_t>(exception.value);
      if (!coder.bit(repeats, wanted == pattern)) pattern = coder.bits(64, wanted);
      exception = {next + gap, std::bit_cast<double>(pattern)};
      next = exception.cell + 1;
    }
  }
}

}  // namespace

Bytes encode_exceptions(Exceptions exceptions, std::uint32_t cells) {
  RangeEncoder coder;
  code_exceptions(coder, exceptions, cells, ~std::uint64_t{0});
  return coder.finish();
}

Exceptions decode_exceptions(ByteSpan bytes, std::size_t frames, std::uint32_t cells, std::uint64_t most) {
  RangeDecoder coder(bytes);
  coder.expect(most, "the exceptions");
  Exceptions exceptions(frames);
  code_exceptions(coder, exceptions, cells, most);
  return exceptions;
}

}  // namespace dynmesh
