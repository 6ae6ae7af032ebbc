// A bit for each number, with a tree of counts over the words (Fenwick 1994). Both stay in the cache for
// millions of numbers.
#pragma once

#include <bit>
#include <cstdint>
#include <numeric>
#include <vector>

namespace dynmesh {

/// The numbers up to and including a count that have not been removed, by rank. The count itself must stay.
class RemainingSet {
 public:
  explicit RemainingSet(std::uint32_t count)
      : words_(count / 64 + 1, ~std::uint64_t{0}), sums_(words_.size() + 1), skips_(words_.size()) {
    for (std::uint32_t i = 0; i < sums_.size(); ++i) sums_[i] = 64 * (i & -i);
    std::iota(skips_.begin(), skips_.end(), 0);
  }

  bool has(std::uint32_t number) const { return (words_[number / 64] >> number % 64 & 1) != 0; }

  void remove(std::uint32_t number) {
    const std::uint32_t word = number / 64;
    words_[word] &= ~(std::uint64_t{1} << number % 64);
    if (words_[word] == 0) skips_[word] = word + 1;
    if (word != pending_word_) flush();
    pending_word_ = word;
    ++pending_;
  }

  /// The first that remains at or after `number`.
  std::uint32_t from(std::uint32_t number) {
    std::uint32_t word = number / 64;
    if (const std::uint64_t rest = words_[word] >> number % 64; rest != 0)
      return number + std::countr_zero(rest);
    for (++word; skips_[word] != word;) word = skips_[word] = skips_[skips_[word]];
    return 64 * word + std::countr_zero(words_[word]);
  }

  std::uint32_t count_below(std::uint32_t number) {
    flush();
    std::uint32_t count = std::popcount(words_[number / 64] & ((std::uint64_t{1} << number % 64) - 1));
    for (std::uint32_t i = number / 64; i > 0; i &= i - 1) count += sums_[i];
    return count;
  }

  std::uint32_t at_rank(std::uint32_t rank) {
    flush();
    std::size_t word = 0;
    for (std::size_t stride = std::bit_floor(sums_.size()); stride > 0; stride >>= 1) {
      if (word + stride >= sums_.size()) continue;
      const std::uint32_t sum = sums_[word + stride];
      word += sum <= rank ? stride : 0;
      rank -= sum <= rank ? sum : 0;
    }
    std::uint64_t bits = words_[word];
    for (; rank > 0; --rank) bits &= bits - 1;
    return 64 * word + std::countr_zero(bits);
  }

 private:
  /// Removals tend to stay in one word, and so reach the tree together.
  void flush() {
    if (pending_ == 0) return;
    for (std::size_t i = pending_word_ + 1; i < sums_.size(); i += i & -i) sums_[i] -= pending_;
    pending_ = 0;
  }

  std::vector<std::uint64_t> words_;
  std::vector<std::uint32_t> sums_;
  std::vector<std::uint32_t> skips_;  ///< For an empty word, a later one; for any other, itself.
  std::uint32_t pending_word_ = 0, pending_ = 0;
};

}  // namespace dynmesh
