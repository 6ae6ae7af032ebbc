#include "entropy/residual_tables.hpp"

#include <cstring>
#include <numeric>

namespace dynmesh {
namespace {

constexpr std::uint32_t slots = 1U << SymbolTable::precision;
constexpr std::uint32_t least_state = 1U << 16;
/// How many symbols the starting frequencies count as.
constexpr std::uint32_t starting_count = 100;
constexpr std::uint32_t first_interval = 32;
constexpr std::uint32_t longest_interval = 1024;
/// Counts are halved from here on, in symbols, which lets a table follow the levels of the hierarchy.
constexpr std::uint32_t memory = 8192;
constexpr int length_bits = 6;
constexpr int longest_escape = 47;
/// More than a round can take, in words.
constexpr std::size_t padding = 96;

void write_words(RangeEncoder& coder, std::span<const std::uint16_t> words) {
  IntegerModel().code(coder, words.size());
  coder.annex({reinterpret_cast<const std::uint8_t*>(words.data()), words.size_bytes()});
}

std::vector<std::uint16_t> read_words(RangeDecoder& coder) {
  const std::uint64_t count = IntegerModel().code_at_most(coder, 0, 0xFFFFFFFF, "a number of words");
  const ByteSpan bytes = coder.annex(2 * count);
  std::vector<std::uint16_t> words(count + padding);
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::uint8_t*>(words.data()));
  return words;
}

}  // namespace

void SymbolTable::start(const ResidualModel& model, std::size_t context) {
  signed_ = context < ResidualModel::unshifted_contexts;
  std::uint64_t left = starting_count * count_unit;
  for (std::uint32_t size = 0; (signed_ ? 2 * size : size) < escape; ++size) {
    const std::uint64_t more =
        left * model.more[context][std::min<std::size_t>(size, ResidualModel::modelled - 1)].probability() >>
        16;
    counts_[signed_ ? 2 * size : size] = static_cast<std::uint32_t>(left - more);
    left = more;
  }
  counts_[escape] = static_cast<std::uint32_t>(left);
  rebuild();
}

void SymbolTable::rebuild() {
  const std::uint64_t total = std::accumulate(counts_.begin(), counts_.end(), std::uint64_t{0});
  const std::uint64_t per_count = (std::uint64_t{slots - symbols} << 31) / total;
  // From the end, so that symbol 0 gets what rounding leaves.
  starts_[symbols] = slots;
  for (std::uint32_t symbol = escape; symbol > 0; --symbol) {
    const std::uint32_t partner = signed_ && symbol < escape ? ((symbol - 1) ^ 1) + 1 : symbol;
    starts_[symbol] = static_cast<std::uint16_t>(starts_[symbol + 1] - 1 -
                                                 ((counts_[symbol] + counts_[partner]) * per_count >> 32));
  }
  std::uint8_t symbol = 0;
  for (std::uint32_t guess = 0; guess < guesses_.size(); ++guess) {
    while (guess << guess_shift >= starts_[symbol + 1]) ++symbol;
    guesses_[guess] = symbol;
  }
  if (total >= memory * count_unit) {
    for (std::uint32_t& count : counts_) count /= 2;
  }
  until_rebuild_ = interval_ = std::clamp(2 * interval_, first_interval, longest_interval);
}

void TableEncoder::put_plain(int count, std::uint64_t value) {
  bits_ += count;
  while (count > 0) {
    const int used = static_cast<int>(plain_bits_ % 16);
    const int taken = std::min(count, 16 - used);
    if (used == 0) plain_.push_back(0);
    plain_.back() |= static_cast<std::uint16_t>((value & ((1U << taken) - 1)) << used);
    value >>= taken;
    count -= taken;
    plain_bits_ += taken;
  }
}

void TableEncoder::code(const RoundScales& log_scales, const RoundBanks& banks,
                        std::span<std::int64_t> values) {
  Round round(log_scales, banks);
  for (std::size_t lane = 0; lane < values.size(); ++lane) {
    const SymbolTable& table = tables_[round.contexts[lane]];
    const std::uint64_t folded = fold_sign(values[lane]);
    const std::uint64_t high = folded >> round.shifts[lane];
    const auto symbol = static_cast<std::uint32_t>(std::min<std::uint64_t>(high, SymbolTable::escape));
    pending_.push_back({static_cast<std::uint16_t>(table.first_slot(symbol)),
                        static_cast<std::uint16_t>(table.frequency(symbol)),
                        static_cast<std::uint8_t>(lane % table_states)});
    bits_ += information(2 * table.frequency(symbol));
    round.symbols[lane] = symbol;
    if (symbol == SymbolTable::escape) {
      const std::uint64_t beyond = high - SymbolTable::escape + 1;
      const int length = static_cast<int>(std::bit_width(beyond)) - 1;
      put_plain(length_bits, length);
      put_plain(length, beyond);
    }
    if (round.shifts[lane] > 0) put_plain(round.shifts[lane], folded);
  }
  tables_.learn(round, values.size());
}

void TableEncoder::finish(RangeEncoder& coder) const {
  std::array<std::uint32_t, table_states> states{};
  states.fill(least_state);
  std::vector<std::uint16_t> words;
  for (auto symbol = pending_.rbegin(); symbol != pending_.rend(); ++symbol) {
    std::uint32_t& state = states[symbol->state];
    if (state >> (32 - SymbolTable::precision) >= symbol->frequency) {
      words.push_back(static_cast<std::uint16_t>(state));
      state >>= 16;
    }
    state = (state / symbol->frequency << SymbolTable::precision) + state % symbol->frequency +
            symbol->first_slot;
  }
  std::reverse(words.begin(), words.end());
  for (const std::uint32_t state : states) coder.bits(32, state);
  write_words(coder, words);
  write_words(coder, plain_);
}

TableDecoder::TableDecoder(ResidualTables& tables, RangeDecoder& coder) : tables_(tables) {
  for (std::uint32_t& state : states_) state = static_cast<std::uint32_t>(coder.bits(32));
  words_ = read_words(coder);
  plain_ = read_words(coder);
}

std::uint64_t TableDecoder::take_plain(int count) {
  std::uint64_t window = 0;
  std::memcpy(&window, reinterpret_cast<const std::uint8_t*>(plain_.data()) + next_bit_ / 8, sizeof window);
  window = window >> next_bit_ % 8 & ((std::uint64_t{1} << count) - 1);
  next_bit_ += count;
  return window;
}

void TableDecoder::code(const RoundScales& log_scales, const RoundBanks& banks,
                        std::span<std::int64_t> values) {
  Round round(log_scales, banks);
  const std::uint16_t* word = words_.data() + next_word_;
  std::uint32_t has_plain_bits = 0;
  for (std::size_t first = 0; first < values.size(); first += table_states) {
    const std::size_t count = std::min(table_states, values.size() - first);
    // The look-ups come first, because unlike the refills they do not wait for each other.
    for (std::size_t i = 0; i < count; ++i) {
      const SymbolTable& table = tables_[round.contexts[first + i]];
      const std::uint32_t slot = states_[i] % slots;
      const std::uint32_t symbol = round.symbols[first + i] = table.symbol_at(slot);
      states_[i] = table.frequency(symbol) * (states_[i] / slots) + slot - table.first_slot(symbol);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t refill = states_[i] < least_state;
      states_[i] = states_[i] << 16 * refill | (*word & (0 - refill));
      word += refill;
    }
  }
  for (std::size_t lane = 0; lane < values.size(); ++lane) {
    has_plain_bits |= round.shifts[lane] | (round.symbols[lane] == SymbolTable::escape);
    values[lane] = unfold_sign(round.symbols[lane]);
  }
  next_word_ = word - words_.data();
  for (std::size_t lane = 0; has_plain_bits != 0 && lane < values.size(); ++lane) {
    std::uint64_t high = round.symbols[lane];
    if (high == SymbolTable::escape) [[unlikely]] {
      const int length = std::min(static_cast<int>(take_plain(length_bits)), longest_escape);
      high += (std::uint64_t{1} << length | take_plain(length)) - 1;
    }
    values[lane] = unfold_sign(high << round.shifts[lane] | take_plain(round.shifts[lane]));
  }
  tables_.learn(round, values.size());
  if (next_word_ > words_.size() - padding || next_bit_ > 16 * (plain_.size() - padding))
    throw_damaged("coded data ends early");
}

}  // namespace dynmesh
