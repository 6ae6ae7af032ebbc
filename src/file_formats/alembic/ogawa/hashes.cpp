#include "file_formats/alembic/ogawa/hashes.hpp"

#include <algorithm>
#include <cstring>

namespace dynmesh::alembic {
namespace {

constexpr std::uint64_t spooky_constant = 0xDEADBEEFDEADBEEF;

/// Takes `Count` words from the front of `bytes`, with zeros where it ends first.
template <std::size_t Count>
std::array<std::uint64_t, Count> take_words(ByteSpan& bytes) {
  std::array<std::uint64_t, Count> words{};
  const std::size_t size = std::min(sizeof words, bytes.size());
  if (size > 0) std::memcpy(words.data(), bytes.data(), size);
  bytes = bytes.subspan(size);
  return words;
}

std::uint64_t avalanche(std::uint64_t word) {
  word = (word ^ word >> 33) * 0xFF51AFD7ED558CCD;
  word = (word ^ word >> 33) * 0xC4CEB9FE1A85EC53;
  return word ^ word >> 33;
}

Digest end_short(std::array<std::uint64_t, 4> state) {
  std::size_t turn = 2;
  for (const int rotation : {15, 52, 26, 51, 28, 9, 47, 54, 32, 25, 63}) {
    std::uint64_t& from = state[turn % 4];
    std::uint64_t& to = state[++turn % 4];
    to ^= from;
    from = std::rotl(from, rotation);
    to += from;
  }
  return {state[0], state[1]};
}

Digest spooky_short(ByteSpan bytes) {
  const std::uint64_t length = bytes.size();
  std::array<std::uint64_t, 4> state{0, 0, spooky_constant, spooky_constant};
  for (std::size_t half = 2; bytes.size() >= 16; half ^= 2) {
    const auto words = take_words<2>(bytes);
    state[half] += words[0];
    state[half + 1] += words[1];
    if (half == 0) continue;
    std::size_t turn = 2;
    for (const int rotation : {50, 52, 30, 41, 54, 48, 38, 37, 62, 34, 5, 36}) {
      state[turn % 4] = std::rotl(state[turn % 4], rotation) + state[(turn + 1) % 4];
      state[(turn + 2) % 4] ^= state[turn % 4];
      ++turn;
    }
  }
  const Digest rest = bytes.empty() ? Digest{spooky_constant, spooky_constant} : take_words<2>(bytes);
  state[2] += rest[0];
  state[3] += rest[1] + (length << 56);
  return end_short(state);
}

}  // namespace

Digest murmur_hash(ByteSpan bytes) {
  constexpr std::uint64_t first = 0x87C37B91114253D5;
  constexpr std::uint64_t second = 0x4CF5AD432745937F;
  const std::uint64_t length = bytes.size();
  std::uint64_t a = 0;
  std::uint64_t b = 0;
  while (!bytes.empty()) {
    const bool whole = bytes.size() >= 16;
    const auto words = take_words<2>(bytes);
    a ^= std::rotl(words[0] * first, 31) * second;
    if (whole) a = (std::rotl(a, 27) + b) * 5 + 0x52DCE729;
    b ^= std::rotl(words[1] * second, 33) * first;
    if (whole) b = (std::rotl(b, 31) + a) * 5 + 0x38495AB5;
  }
  a ^= length;
  b ^= length;
  a += b;
  b = avalanche(b + a);
  a = avalanche(a) + b;
  return {a, a + b};
}

Digest spooky_hash(ByteSpan bytes) {
  constexpr std::size_t words = 12;
  constexpr std::size_t block_bytes = 8 * words;
  if (bytes.size() < 2 * block_bytes) return spooky_short(bytes);
  std::array<std::uint64_t, words> state{};
  for (std::size_t i = 2; i < words; i += 3) state[i] = spooky_constant;
  const auto at = [&](std::size_t index) -> std::uint64_t& { return state[index % words]; };
  while (bytes.size() >= block_bytes) {
    constexpr std::array<int, words> rotations{11, 32, 43, 31, 17, 28, 39, 57, 55, 54, 22, 46};
    const auto block = take_words<words>(bytes);
    for (std::size_t i = 0; i < words; ++i) {
      at(i) += block[i];
      at(i + 2) ^= at(i + 10);
      at(i + 11) ^= at(i);
      at(i) = std::rotl(at(i), rotations[i]);
      at(i + 11) += at(i + 1);
    }
  }
  state.back() += std::uint64_t{bytes.size()} << 56;
  const auto rest = take_words<words>(bytes);
  for (std::size_t i = 0; i < words; ++i) state[i] += rest[i];
  for (std::size_t i = 0; i < 3 * words; ++i) {
    constexpr std::array<int, words> rotations{44, 15, 34, 21, 38, 33, 10, 13, 38, 53, 42, 54};
    at(i + 11) += at(i + 1);
    at(i + 2) ^= at(i + 11);
    at(i + 1) = std::rotl(at(i + 1), rotations[i % words]);
  }
  return {state[0], state[1]};
}

Digest fold_digest(const Digest& running, const Digest& next) {
  return end_short({running[0], running[1], next[0], next[1]});
}

}  // namespace dynmesh::alembic
