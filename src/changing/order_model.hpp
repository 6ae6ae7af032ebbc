// The order of the vertices, elements or UV rows of an edited mesh. Exporters close the gaps that deleted
// ones leave, or fill them with the last or with new ones, so a few guesses name nearly every item. FROZEN.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#include "changing/coding.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/integer_model.hpp"
#include "topology/remaining_set.hpp"

namespace dynmesh::changing {

class OrderModel {
 public:
  /// The items are the kept ones, whose old numbers `homes` ascend, and then new ones up to `count`. Entry i
  /// of `wanted`, and of the result, is the item at place i.
  template <class Coder>
  Indices code(Coder& coder, std::span<const std::uint32_t> homes, std::uint32_t count,
               const Indices& wanted) {
    Indices order(count);
    std::iota(order.begin(), order.end(), 0);
    if (coder.bit(unchanged_, order == wanted)) return order;
    Walk walk{homes, count, RemainingSet(count), 0, static_cast<std::uint32_t>(homes.size())};
    for (std::uint32_t place = 0; place < count; ++place) {
      const std::uint32_t item = order[place] =
          code_item(coder, walk, place, to_write<Coder>([&] { return wanted[place]; }));
      walk.remaining.remove(item);
      walk.last = item;
      if (item >= homes.size()) {
        walk.new_cursor = item + 1;
      } else if (walk.guess != last_kept) {
        walk.kept_cursor = item + 1;
      }
    }
    return order;
  }

 private:
  enum Guess : std::uint8_t { next_kept, next_new, at_home, last_kept, first_left, backwards, spelt };

  /// How many ranks away an item still counts as near the last one.
  static constexpr std::int64_t nearby = 32;

  struct Walk {
    std::span<const std::uint32_t> homes;
    std::uint32_t count;
    RemainingSet remaining;
    std::uint32_t kept_cursor;
    std::uint32_t new_cursor;
    std::uint32_t last = 0;
    Guess guess = next_kept;  ///< How the last item was named.

    std::uint32_t kept() const { return static_cast<std::uint32_t>(homes.size()); }

    std::uint32_t before(std::uint32_t item) {
      const std::uint32_t rank = remaining.count_below(item);
      return rank > 0 ? remaining.at_rank(rank - 1) : count;
    }

    /// `count` or more if there is no such item.
    std::uint32_t candidate(Guess kind, std::uint32_t place) {
      switch (kind) {
        case next_kept: {
          const std::uint32_t item = remaining.from(kept_cursor);
          return item < kept() ? item : count;
        }
        case next_new:
          return remaining.from(remaining.from(new_cursor) < count ? new_cursor : kept());
        case at_home: {
          const auto item =
              static_cast<std::uint32_t>(std::lower_bound(homes.begin(), homes.end(), place) - homes.begin());
          return item < kept() && homes[item] == place && remaining.has(item) ? item : count;
        }
        case last_kept:
          return before(kept());
        case first_left:
          return remaining.from(0);
        default:
          return before(last);
      }
    }
  };

  template <class Coder>
  std::uint32_t code_item(Coder& coder, Walk& walk, std::uint32_t place, std::uint32_t wanted) {
    const std::uint32_t next = walk.candidate(next_kept, place);
    std::size_t context = 0;
    if (next < walk.count) {
      const bool after_gap = next > 0 ? walk.homes[next] != walk.homes[next - 1] + 1 : walk.homes[0] != 0;
      context = 1 + after_gap + 2 * (walk.homes[next] == place);
    }
    std::array<std::uint32_t, spelt> tried{};
    for (std::uint8_t kind = 0; kind < spelt; ++kind) {
      const std::uint32_t item = tried[kind] = kind == next_kept ? next : walk.candidate(Guess{kind}, place);
      if (item >= walk.count || std::find(tried.begin(), tried.begin() + kind, item) != tried.begin() + kind)
        continue;
      if (!coder.bit(guesses_[kind][walk.guess][context], item == wanted)) continue;
      walk.guess = Guess{kind};
      return item;
    }
    walk.guess = spelt;
    return spell(coder, walk, place, wanted);
  }

  template <class Coder>
  std::uint32_t spell(Coder& coder, Walk& walk, std::uint32_t place, std::uint32_t wanted) {
    const std::uint32_t left = walk.count - place;
    const std::uint32_t kept_left = walk.remaining.count_below(walk.kept());
    const bool was_new = walk.last >= walk.kept();
    const bool is_new = coder.bit(is_new_[was_new], wanted >= walk.kept());
    const std::int64_t from = walk.remaining.count_below(is_new ? walk.new_cursor : walk.kept_cursor);
    std::int64_t rank = to_write<Coder>([&] { return walk.remaining.count_below(wanted); });
    if (coder.bit(is_near_[is_new], std::abs(rank - from) <= nearby)) {
      rank = from + std::clamp(distances_[is_new].code_signed(coder, rank - from), -nearby, nearby);
    } else {
      const std::uint32_t first = is_new ? kept_left : 0;
      rank = first + static_cast<std::int64_t>(
                         code_below(coder, is_new ? left - kept_left : kept_left, rank - first));
    }
    if (rank < 0 || rank >= left) throw_damaged("an order is out of range");
    return walk.remaining.at_rank(static_cast<std::uint32_t>(rank));
  }

  BitModel unchanged_;
  std::array<std::array<std::array<BitModel, 5>, spelt + 1>, spelt> guesses_;
  std::array<BitModel, 2> is_new_, is_near_;
  std::array<IntegerModel, 2> distances_;
};

}  // namespace dynmesh::changing
