// The quick way to code residuals: one symbol each, by range asymmetric numeral systems (Duda 2013) over
// adaptive tables. It has the contexts of ResidualModel, and none of its unpredictable branches.
// FROZEN.
#pragma once

#include "entropy/residual_model.hpp"

namespace dynmesh {

/// The frequencies of one context. A symbol is the folded residual without its plain low bits.
class SymbolTable {
 public:
  static constexpr int precision = 15;
  static constexpr std::uint32_t symbols = 40;
  static constexpr std::uint32_t escape = symbols - 1;

  /// Starts from what the binary model believes.
  void start(const ResidualModel& model, std::size_t context);

  std::uint32_t first_slot(std::uint32_t symbol) const { return starts_[symbol]; }
  std::uint32_t frequency(std::uint32_t symbol) const { return starts_[symbol + 1] - starts_[symbol]; }

  std::uint32_t symbol_at(std::uint32_t slot) const {
    std::uint32_t symbol = guesses_[slot >> guess_shift];
    while (slot >= starts_[symbol + 1]) ++symbol;
    return symbol;
  }

  void count(std::uint32_t symbol) {
    counts_[symbol] += count_unit;
    if (--until_rebuild_ == 0) rebuild();
  }

 private:
  static constexpr int guess_shift = 7;
  static constexpr std::uint32_t count_unit = 256;

  void rebuild();

  std::array<std::uint16_t, symbols + 1> starts_{};
  std::array<std::uint8_t, (1U << precision >> guess_shift)> guesses_{};
  std::array<std::uint32_t, symbols> counts_{};
  std::uint32_t until_rebuild_ = 0;
  std::uint32_t interval_ = 0;
  bool signed_ = false;  ///< Symbols 2m - 1 and 2m are -m and m, and share their counts.
};

/// Residuals are coded in rounds of up to this many.
inline constexpr std::size_t round_size = 16;
using RoundScales = std::array<float, round_size>;
/// Per lane, which set of tables it uses. Each of a trellis's two quantisers has its own.
using RoundBanks = std::array<std::uint32_t, round_size>;

/// The contexts and symbols of one round.
struct Round {
  Round(const RoundScales& log_scales, const RoundBanks& banks) {
    for (std::size_t lane = 0; lane < round_size; ++lane) {
      const auto context = ResidualModel::context(log_scales[lane]);
      contexts[lane] = context.index + banks[lane] * ResidualModel::contexts;
      shifts[lane] = context.shift;
    }
  }

  std::array<std::uint32_t, round_size> contexts;
  std::array<int, round_size> shifts;
  std::array<std::uint32_t, round_size> symbols;
};

class ResidualTables {
 public:
  /// One bank for each model.
  explicit ResidualTables(std::span<const ResidualModel> models)
      : tables_(models.size() * ResidualModel::contexts) {
    for (std::size_t i = 0; i < tables_.size(); ++i)
      tables_[i].start(models[i / ResidualModel::contexts], i % ResidualModel::contexts);
  }

  const SymbolTable& operator[](std::uint32_t context) const { return tables_[context]; }

  /// Once the tables have settled, one round in five is enough to keep them current.
  void learn(const Round& round, std::size_t lanes) {
    if (++rounds_ > 1024 && rounds_ % 5 != 0) return;
    for (std::size_t lane = 0; lane < lanes; ++lane) tables_[round.contexts[lane]].count(round.symbols[lane]);
  }

  /// About what a value costs, in bits.
  float cost(std::uint32_t bank, ResidualModel::Context context, std::int64_t value) const {
    const auto symbol = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(fold_sign(value) >> context.shift, SymbolTable::escape));
    return information(2 * tables_[context.index + bank * ResidualModel::contexts].frequency(symbol)) +
           static_cast<float>(context.shift);
  }

 private:
  std::vector<SymbolTable> tables_;
  std::uint64_t rounds_ = 0;
};

/// Lane l of a batch uses state l % table_states. Separate states let the processor overlap their work.
inline constexpr std::size_t table_states = 8;

class TableEncoder {
 public:
  static constexpr bool reading = false;

  explicit TableEncoder(ResidualTables& tables) : tables_(tables) {}

  void code(const RoundScales& log_scales, const RoundBanks& banks, std::span<std::int64_t> values);
  double bits_written() const { return bits_; }
  /// The symbols have to be coded last to first, so nothing is written before this.
  void finish(RangeEncoder& coder) const;

 private:
  struct Pending {
    std::uint16_t first_slot, frequency;
    std::uint8_t state;
  };

  void put_plain(int count, std::uint64_t value);

  ResidualTables& tables_;
  std::vector<Pending> pending_;
  std::vector<std::uint16_t> plain_;
  std::uint64_t plain_bits_ = 0;
  double bits_ = 0;
};

class TableDecoder {
 public:
  static constexpr bool reading = true;

  TableDecoder(ResidualTables& tables, RangeDecoder& coder);

  void code(const RoundScales& log_scales, const RoundBanks& banks, std::span<std::int64_t> values);

 private:
  std::uint64_t take_plain(int count);

  ResidualTables& tables_;
  std::vector<std::uint16_t> words_;  ///< Both lists end in padding, so a call checks its bounds once.
  std::vector<std::uint16_t> plain_;
  std::size_t next_word_ = 0;
  std::uint64_t next_bit_ = 0;
  std::array<std::uint32_t, table_states> states_{};
};

}  // namespace dynmesh
