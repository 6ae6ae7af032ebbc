// Codes values that follow no surface but repeat: labels, random choices from a few values, clips that loop
// and patterns that scroll. Each symbol is compared with a few earlier ones, the first of which continues the
// latest repeat, as in LZP (Bloom 1996). FROZEN.
#pragma once

#include <memory>
#include <span>

#include "base/bytes.hpp"

namespace dynmesh {

struct SymbolShape {
  std::size_t alphabet = 1;    ///< Symbols are below this.
  std::size_t width = 1;       ///< Symbols in a row.
  std::size_t frame_size = 0;  ///< Symbols in a frame.
};

/// `symbols` holds whole frames, and fewer than 2^32 symbols.
Bytes encode_matches(std::span<const std::uint32_t> symbols, const SymbolShape& shape);

class MatchDecoder {
 public:
  /// `bytes` must outlive the decoder.
  MatchDecoder(const SymbolShape& shape, std::uint32_t frames, ByteSpan bytes);
  ~MatchDecoder();
  MatchDecoder(const MatchDecoder&) = delete;
  MatchDecoder& operator=(const MatchDecoder&) = delete;

  static std::uint64_t working_bytes(const SymbolShape& shape, std::uint32_t frames);

  void read(std::span<double> frame);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
