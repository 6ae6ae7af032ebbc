#include "exact/palette.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/exact_math.hpp"
#include "exact/lattice_model.hpp"

namespace dynmesh {
namespace {

/// Numbers each distinct bit pattern in the order of its first appearance.
class PatternTable {
 public:
  std::uint32_t number(std::uint64_t pattern) {
    std::uint32_t& slot = find(pattern);
    if (slot != 0) return slot - 1;
    patterns_.push_back(pattern);
    slot = static_cast<std::uint32_t>(patterns_.size());
    if (2 * patterns_.size() > slots_.size()) {
      slots_.assign(4 * slots_.size(), 0);
      for (std::uint32_t index = 0; index < patterns_.size(); ++index) find(patterns_[index]) = index + 1;
    }
    return static_cast<std::uint32_t>(patterns_.size() - 1);
  }

  const std::vector<std::uint64_t>& patterns() const { return patterns_; }

 private:
  std::uint32_t& find(std::uint64_t pattern) {
    for (std::uint64_t at = (pattern ^ pattern >> 32) * 0x9E3779B97F4A7C15U >> 32;; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || patterns_[slot - 1] == pattern) return slot;
    }
  }

  std::vector<std::uint64_t> patterns_;
  std::vector<std::uint32_t> slots_ =
      std::vector<std::uint32_t>(1024);  ///< One more than a pattern's number.
};

/// Orders the patterns of doubles as their values, with NaN at the ends.
std::uint64_t ascending_key(std::uint64_t pattern) {
  return pattern >> 63 != 0 ? ~pattern : pattern | 1ULL << 63;
}

Lattice lattice_of(std::span<const double> entries) { return detect_lattice({&entries, 1}, 1); }

bool is_moderate(double value) { return std::abs(value) < Lattice::largest; }

struct PaletteHead {
  std::uint32_t count = 0;
  LatticeKind lattice = LatticeKind::float64;
  int precision = 0;
  bool has_strays = false;
  float denominator = 0;  ///< Each entry is near a whole number over this; 0 if the entries are irregular.

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(count, most_palette_entries, "the size of a palette");
    stream.number(lattice, static_cast<int>(LatticeKind::float64), "the kind of lattice");
    stream.number(precision, Lattice::most_precision, "the precision");
    stream.number(has_strays, 1, "the stray flag");
    stream.fixed(denominator);
    if (count == 0 || !(denominator == 0 || (denominator >= 0x1p-60F && denominator <= 0x1p60F)))
      throw_damaged("a palette is out of range");
  }
};

template <class Coder>
void code_entries(Coder& coder, const PaletteHead& head, std::span<double> entries) {
  constexpr double most_numerator = 0x1p50;
  LatticeModel model(Lattice(head.lattice, head.precision), head.has_strays);
  IntegerModel strides;
  double numerator = 0;
  double last = 0;
  double gap = 0;
  double miss = 0;
  for (double& entry : entries) {
    double prediction = last + gap;
    if (head.denominator > 0) {
      const double scaled = is_moderate(entry) ? entry * head.denominator : numerator;
      const double wanted = round_even(std::clamp(scaled, -most_numerator, most_numerator));
      numerator +=
          static_cast<double>(strides.code_signed(coder, static_cast<std::int64_t>(wanted - numerator) - 1)) +
          1;
      numerator = std::clamp(numerator, -most_numerator, most_numerator);
      prediction = numerator / head.denominator;
    }
    entry = model.code(coder, entry, prediction, miss, 0);
    if (!is_moderate(entry)) continue;
    const bool first = &entry == entries.data();
    if (!first || head.denominator > 0) miss += (std::abs(entry - prediction) - miss) / 4;
    if (!first) gap += (entry - last - gap) / 4;
    last = entry;
  }
}

/// The usual ones for colours and weights, and what the closest entries suggest.
std::vector<float> likely_denominators(std::span<const double> entries) {
  double least_gap = HUGE_VAL;
  for (std::size_t i = 1; i < entries.size(); ++i) {
    if (entries[i] > entries[i - 1]) least_gap = std::min(least_gap, entries[i] - entries[i - 1]);
  }
  std::vector<float> denominators{0, 255, 65535};
  if (least_gap > 0x1p-59 && least_gap < 0x1p59)
    denominators.push_back(static_cast<float>(least_gap < 1 ? round_even(1 / least_gap) : 1 / least_gap));
  return denominators;
}

}  // namespace

std::optional<Palette> find_palette(std::span<const std::span<const double>> frames,
                                    std::size_t most_entries) {
  if (most_entries == 0) return std::nullopt;
  PatternTable table;
  Palette palette;
  for (const auto frame : frames) {
    for (const double value : frame) {
      palette.ranks.push_back(table.number(std::bit_cast<std::uint64_t>(value)));
      if (table.patterns().size() > most_entries) return std::nullopt;
    }
  }
  const std::vector<std::uint64_t>& patterns = table.patterns();
  std::vector<std::uint32_t> order(patterns.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](auto a, auto b) { return ascending_key(patterns[a]) < ascending_key(patterns[b]); });
  std::vector<std::uint32_t> rank_of(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) {
    rank_of[order[rank]] = rank;
    palette.entries.push_back(std::bit_cast<double>(patterns[order[rank]]));
  }
  for (std::uint32_t& rank : palette.ranks) rank = rank_of[rank];
  return palette;
}

bool are_fractions(std::span<const double> values) {
  constexpr std::size_t most_sampled = 64;
  constexpr double slack = 0.04;  // Allows for six decimals.
  bool any_between = false;
  for (std::size_t i = 0; i < values.size(); i += values.size() / most_sampled + 1) {
    const double scaled = values[i] * 65535;
    if (!(std::abs(values[i]) <= 1) || std::abs(scaled - round_even(scaled)) > slack) return false;
    any_between = any_between || values[i] != round_even(values[i]);
  }
  return any_between;
}

bool is_sparse(std::span<const double> entries) {
  const Lattice lattice = lattice_of(entries);
  std::size_t adjacent = 0;
  for (std::size_t i = 1; i < entries.size(); ++i)
    adjacent += lattice.index(entries[i]) - 1 == lattice.index(entries[i - 1]);
  return 2 * adjacent + 1 < entries.size();
}

Bytes encode_palette(std::span<const double> entries) {
  const Lattice lattice = lattice_of(entries);
  PaletteHead head{
      static_cast<std::uint32_t>(entries.size()), lattice.kind(), lattice.precision(),
      !std::all_of(entries.begin(), entries.end(), [&](double entry) { return lattice.holds(entry); })};
  Bytes best;
  for (const float denominator : likely_denominators(entries)) {
    head.denominator = denominator;
    std::vector<double> coded(entries.begin(), entries.end());
    RangeEncoder coder;
    code_entries(coder, head, coded);
    ByteWriter writer;
    head.layout(writer);
    writer.rest(coder.finish());
    if (best.empty() || writer.bytes().size() < best.size()) best = writer.finish();
  }
  return best;
}

std::vector<double> decode_palette(ByteSpan bytes, MemoryLimit memory) {
  ByteReader reader(bytes);
  PaletteHead head;
  head.layout(reader);
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  coder.expect(head.count, "a palette");
  memory.check(sizeof(double) * std::uint64_t{head.count}, "a palette");
  std::vector<double> entries(head.count);
  code_entries(coder, head, entries);
  return entries;
}

}  // namespace dynmesh
