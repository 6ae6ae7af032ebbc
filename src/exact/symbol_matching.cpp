#include "exact/symbol_matching.hpp"

#include <algorithm>
#include <bit>

#include "entropy/range_coder.hpp"

namespace dynmesh {
namespace {

/// A repeat is looked up by as many symbols as hold about this many bits. Fewer find it sooner, and find more
/// that are mere chance.
constexpr std::size_t context_bits = 24;
/// A repeat is given up after this many misses in a row.
constexpr unsigned most_misses = 8;
/// The leading bits of a symbol that have adaptive models. The rest are nearly random.
constexpr int most_modelled_bits = 16;
constexpr int most_table_bits = 22;

}  // namespace

class SymbolModel {
 public:
  SymbolModel(const SymbolShape& shape, std::size_t count)
      : shape_(shape),
        bits_(static_cast<int>(std::bit_width(shape.alphabet - 1))),
        modelled_bits_(std::min(bits_, most_modelled_bits)),
        order_((context_bits - 1) / std::max(bits_, 1) + 1),
        table_bits_(std::clamp(static_cast<int>(std::bit_width(count)), 8, most_table_bits)),
        latest_(std::size_t{1} << table_bits_),
        tree_(shape.width << modelled_bits_) {
    seen_.reserve(count);
  }

  template <class Coder>
  std::uint32_t code(Coder& coder, std::uint32_t wanted) {
    const std::size_t at = seen_.size();
    const std::size_t column = at % shape_.width;
    // The candidates are the repeat, the frame before, the row before, the column before, and what came after
    // the row's earlier columns the last time.
    const std::array<std::size_t, 4> distances{distance_, shape_.frame_size, shape_.width,
                                               column > 0 ? 1U : 0U};
    std::array<std::uint32_t, candidate_count> candidates{};
    for (std::size_t i = 0; i < distances.size(); ++i)
      candidates[i] = distances[i] > 0 && distances[i] <= at ? seen_[at - distances[i]] : none;
    std::uint32_t& successor =
        successors_[hash_of(std::span(seen_).last(column)) >> (32 - most_modelled_bits)];
    candidates.back() = column > 0 ? successor : none;
    std::uint32_t symbol = none;
    for (std::size_t i = 0; i < candidates.size() && symbol == none; ++i) {
      unsigned agreeing = 0;
      for (std::size_t other = 0; other < candidates.size(); ++other)
        agreeing |= unsigned{candidates[other] == candidates[i]} << other;
      if (candidates[i] == none || (agreeing & ((1U << i) - 1)) != 0) continue;
      const std::size_t record = i == 0 ? std::min<std::size_t>(std::bit_width(run_), 7) : hits_[i] & 7;
      if (coder.bit(flags_[agreeing][record][column], wanted == candidates[i])) symbol = candidates[i];
    }
    if (symbol == none) symbol = code_literal(coder, column, wanted);
    for (std::size_t i = 1; i < candidates.size(); ++i)
      hits_[i] = hits_[i] << 1 | unsigned{symbol == candidates[i]};
    if (column > 0) successor = symbol;
    follow(symbol, symbol == candidates[0]);
    return symbol;
  }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};
  static constexpr std::size_t candidate_count = 5;

  static std::uint32_t hash_of(std::span<const std::uint32_t> symbols) {
    std::uint32_t hash = 0;
    for (const std::uint32_t symbol : symbols) hash = (hash + symbol + 1) * 0x9E3779B1U;
    return hash;
  }

  template <class Coder>
  std::uint32_t code_literal(Coder& coder, std::size_t column, std::uint32_t wanted) {
    const int plain = bits_ - modelled_bits_;
    std::uint32_t node = 1;
    for (int bit = bits_; bit-- > plain;)
      node = node << 1 | coder.bit(tree_[column << modelled_bits_ | node], (wanted >> bit & 1) != 0);
    const auto symbol =
        static_cast<std::uint32_t>((node ^ 1U << modelled_bits_) << plain | coder.bits(plain, wanted));
    if (symbol >= shape_.alphabet) throw_damaged("a value is not in its palette");
    return symbol;
  }

  /// Records the symbol, and looks for another repeat unless the present one is going well.
  void follow(std::uint32_t symbol, bool matched) {
    seen_.push_back(symbol);
    run_ = matched ? run_ + 1 : 0;
    misses_ = matched ? 0 : misses_ + 1;
    if (misses_ >= most_misses) distance_ = 0;
    if (seen_.size() < order_) return;
    const std::span<const std::uint32_t> context = std::span(seen_).last(order_);
    std::uint32_t& latest = latest_[hash_of(context) >> (32 - table_bits_)];
    if (latest > 0 && run_ < order_ && std::equal(context.begin(), context.end(), &seen_[latest - order_]))
      distance_ = seen_.size() - latest;
    latest = static_cast<std::uint32_t>(seen_.size());
  }

  SymbolShape shape_;
  int bits_;
  int modelled_bits_;
  std::size_t order_;
  int table_bits_;
  std::vector<std::uint32_t> seen_;
  /// By the hash of a context, how many symbols had been seen at its end.
  std::vector<std::uint32_t> latest_;
  std::vector<std::uint32_t> successors_ = std::vector<std::uint32_t>(1U << most_modelled_bits, none);
  std::size_t distance_ = 0;  ///< Of the repeat; 0 if there is none.
  std::size_t run_ = 0;
  unsigned misses_ = 0;
  std::array<unsigned, candidate_count> hits_{};  ///< Per candidate, a bit for each of the latest symbols.
  BitModel flags_[1U << candidate_count][8][4];
  std::vector<BitModel> tree_;
};

Bytes encode_matches(std::span<const std::uint32_t> symbols, const SymbolShape& shape) {
  RangeEncoder coder;
  SymbolModel model(shape, symbols.size());
  for (const std::uint32_t symbol : symbols) model.code(coder, symbol);
  return coder.finish();
}

struct MatchDecoder::State {
  RangeDecoder coder;
  SymbolModel model;
};

MatchDecoder::MatchDecoder(const SymbolShape& shape, std::uint32_t frames, ByteSpan bytes) {
  const std::uint64_t count = std::uint64_t{shape.frame_size} * frames;
  const RangeDecoder coder(bytes);
  coder.expect(count - std::min<std::uint64_t>(count, 1), "the values");
  if (count >> 32 != 0) throw_damaged("a group has too many values");
  state_ = std::make_unique<State>(State{coder, {shape, static_cast<std::size_t>(count)}});
}

MatchDecoder::~MatchDecoder() = default;

std::uint64_t MatchDecoder::working_bytes(const SymbolShape& shape, std::uint32_t frames) {
  const std::uint64_t count = std::uint64_t{shape.frame_size} * frames;
  return sizeof(std::uint32_t) * (count + std::min<std::uint64_t>(2 * count, 1U << most_table_bits)) +
         sizeof(BitModel) * ((shape.width + 1) << most_modelled_bits);
}

void MatchDecoder::read(std::span<double> frame) {
  for (double& value : frame) value = state_->model.code(state_->coder, 0);
}

}  // namespace dynmesh
