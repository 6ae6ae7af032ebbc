#include "file_formats/alembic/carried/sample_coder.hpp"

#include <charconv>
#include <cmath>
#include <utility>

#include "base/nearest_float.hpp"
#include "exact/channels.hpp"
#include "file_formats/alembic/ogawa/hashes.hpp"

namespace dynmesh::alembic {
namespace {

/// The encoder compares predictors on at most about this many numbers of a sample.
constexpr std::size_t most_probes = 4096;
/// A link to an equal row costs about this many bits besides those of its distance.
constexpr int link_bits = 4;

bool is_real(ValueType type) { return type >= ValueType::float16 && type <= ValueType::float64; }

/// The low `size` bytes of `bits` as a signed number.
std::int64_t sign_extended(std::uint64_t bits, std::size_t size) {
  return static_cast<std::int64_t>(bits << (64 - 8 * size)) >> (64 - 8 * size);
}

/// Turns the bits of a float into a number that rises with it, and that number back into the bits.
std::uint64_t ordered(std::uint64_t bits, std::size_t size) {
  const std::int64_t value = sign_extended(bits, size);
  return static_cast<std::uint64_t>(value) ^ (value < 0 ? ~std::uint64_t{0} >> (65 - 8 * size) : 0);
}

/// With its sign in the lowest bit.
std::uint64_t folded(std::uint64_t difference) { return difference << 1 ^ (0 - (difference >> 63)); }

template <class T>
T number_at(const Bytes& bytes, std::size_t index) {
  T value;
  std::memcpy(&value, &bytes[index * sizeof value], sizeof value);
  return value;
}

}  // namespace

std::uint32_t row_width(const Property& property) {
  const std::string_view text = metadata_value(property.metadata, "arrayExtent");
  std::uint8_t elements = 1;
  std::from_chars(text.data(), text.data() + text.size(), elements);
  return std::max<std::uint32_t>(property.extent * elements, 1);
}

void SampleCoder::start(const Property& property, double step) {
  type_ = property.type;
  width_ = row_width(property);
  step_ = type_ == ValueType::float32 ? step : 0;
  last_ = before_last_ = {};
  links_ = {};
  statistics_ = &all_statistics_[is_real(type_)];
}

auto SampleCoder::keying_for(const Bytes& bytes) const -> Keying {
  if (type_ != ValueType::float64 && step_ == 0) return plain;
  for (std::size_t index = 0; index < bytes.size() / size_of(type_); ++index) {
    if (step_ > 0) {
      if (!(std::abs(number_at<float>(bytes, index)) < step_ * 0x1p62)) return plain;
      continue;
    }
    const auto value = number_at<double>(bytes, index);
    if (!(std::abs(value) < 0x1p127) || !same_bits(nearest_float(value), value)) return plain;
  }
  return step_ > 0 ? stepped : narrowed;
}

auto SampleCoder::keys_of(const Bytes& bytes, Keying keying) const -> Keys {
  const std::size_t size = size_of(type_);
  Keys keys(bytes.size() / size);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    std::uint64_t& key = keys[index];
    if (keying == stepped) {
      key = std::llround(number_at<float>(bytes, index) / step_);
    } else if (keying == narrowed) {
      key = ordered(std::bit_cast<std::uint32_t>(static_cast<float>(number_at<double>(bytes, index))), 4);
    } else {
      std::memcpy(&key, &bytes[index * size], size);
      key = is_real(type_) ? ordered(key, size) : sign_extended(key, size);
    }
  }
  return keys;
}

void SampleCoder::restore(const Keys& keys, Keying keying, Bytes& bytes) const {
  const std::size_t size = size_of(type_);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    std::uint64_t bits = keys[index];
    if (keying == stepped) {
      const double largest = std::numeric_limits<float>::max();
      const double value = step_ * static_cast<double>(static_cast<std::int64_t>(bits));
      bits = std::bit_cast<std::uint32_t>(static_cast<float>(std::clamp(value, -largest, largest)));
    } else if (keying == narrowed) {
      bits = std::bit_cast<std::uint64_t>(
          double{std::bit_cast<float>(static_cast<std::uint32_t>(ordered(bits, 4)))});
    } else if (is_real(type_)) {
      bits = ordered(bits, size);
    }
    std::memcpy(&bytes[index * size], &bits, size);
  }
}

std::uint64_t SampleCoder::predict(const Keys& keys, std::size_t at, Predictor predictor) const {
  if (predictor == last_row || at >= last_.size()) return at >= width_ ? keys[at - width_] : 0;
  if (predictor == last_two_samples && at < before_last_.size()) return 2 * last_[at] - before_last_[at];
  if (predictor == row_and_sample && at >= width_) return last_[at] + keys[at - width_] - last_[at - width_];
  return last_[at];
}

auto SampleCoder::cheapest_predictor(const Keys& keys) const -> Predictor {
  std::array<std::uint64_t, predictors> bits{};
  for (std::size_t at = 0; at < keys.size(); at += width_ * (keys.size() / most_probes) + 1) {
    for (std::size_t index = 0; index < bits.size(); ++index)
      bits[index] += std::bit_width(folded(keys[at] - predict(keys, at, static_cast<Predictor>(index))));
  }
  return static_cast<Predictor>(std::min_element(bits.begin(), bits.end()) - bits.begin());
}

template <class Coder>
void SampleCoder::code(Coder& coder, Bytes& bytes) {
  const std::size_t count = bytes.size() / size_of(type_);
  for (std::size_t at = count * size_of(type_); at < bytes.size(); ++at)
    bytes[at] = static_cast<std::uint8_t>(coder.bits(8, bytes[at]));
  if (count == 0) return;
  const auto keying = static_cast<Keying>(statistics_->keying.code_at_most(
      coder, Coder::reading ? plain : keying_for(bytes), stepped, "a sample's keying"));
  Keys keys = Coder::reading ? Keys(count) : keys_of(bytes, keying);
  const std::uint32_t predictor = last_.empty() ? 0
                                                : statistics_->predictor.code_at_most(
                                                      coder, Coder::reading ? 0 : cheapest_predictor(keys),
                                                      predictors - 1, "a sample's predictor");
  code_rows(coder, keys, static_cast<Predictor>(predictor));
  if constexpr (Coder::reading) restore(keys, keying, bytes);
  before_last_ = std::exchange(last_, std::move(keys));
}

/// Rows of floats often repeat, as the normals of one vertex do, and at the same places in every sample.
template <class Coder>
void SampleCoder::code_rows(Coder& coder, Keys& keys, Predictor predictor) {
  const std::size_t linked_rows = is_real(type_) ? keys.size() / width_ : 0;
  links_.resize(linked_rows);
  std::vector<std::uint32_t> seen(Coder::reading ? 0 : std::bit_ceil(2 * linked_rows));
  std::size_t state = 0;  // Whether the last row had no link, the expected one or a new one.
  std::uint32_t latest = 1;
  for (std::size_t row = 0, at = 0; at < keys.size(); ++row, at += width_) {
    std::uint32_t link = 0;
    if (row > 0 && row < linked_rows) {
      const std::uint32_t expected = links_[row] != 0 ? links_[row] : latest;
      const auto repeats = [&](std::size_t back) {
        return std::equal(&keys[at], &keys[at] + width_, &keys[at - back * width_]);
      };
      if constexpr (!Coder::reading) {
        std::uint32_t& earlier =
            seen[murmur_hash(bytes_of<std::uint64_t>({&keys[at], width_}))[0] & (seen.size() - 1)];
        const auto back = static_cast<std::uint32_t>(row - std::exchange(earlier, row));
        int saved = -link_bits - static_cast<int>(std::bit_width(back));
        for (std::size_t index = at; index < at + width_; ++index)
          saved += static_cast<int>(std::bit_width(folded(keys[index] - predict(keys, index, predictor))));
        link = repeats(expected) ? expected : saved > 0 && repeats(back) ? back : 0;
      }
      if (coder.bit(statistics_->expected_link[links_[row] != 0 ? 2 : state != 0], link == expected)) {
        link = expected;
        state = 1;
      } else if (coder.bit(statistics_->new_link[state], link != 0)) {
        link = 1 + statistics_->distance.code_at_most(coder, link - 1, static_cast<std::uint32_t>(row - 1),
                                                      "a link");
        state = 2;
      } else {
        state = 0;
      }
      links_[row] = link;
      if (link != 0) latest = link;
    }
    for (std::size_t index = at; index < std::min(at + width_, keys.size()); ++index) {
      const std::uint64_t predicted =
          link != 0 ? keys[index - link * width_] : predict(keys, index, predictor);
      keys[index] = predicted + (link != 0 ? 0 : code_residual(coder, keys[index] - predicted));
    }
  }
}

/// Whether it is 0, its length in the context of the last two lengths, and then its bits.
template <class Coder>
std::uint64_t SampleCoder::code_residual(Coder& coder, std::uint64_t difference) {
  std::uint64_t value = folded(difference);
  const unsigned context = (recent_lengths_[0] + recent_lengths_[1] + 1) / 2;
  unsigned length = 0;
  if (coder.bit(statistics_->nonzero[context], value != 0)) {
    const auto wanted = static_cast<unsigned>(std::bit_width(value) - 1);
    // Long residuals are much alike, so they share their statistics in fours.
    auto& tree = statistics_->lengths[context < 8 ? context : context & ~3U];
    unsigned node = 1;
    for (int bit = 5; bit >= 0; --bit) node = node << 1 | coder.bit(tree[node], (wanted >> bit & 1) != 0);
    length = node - 63;
  }
  value =
      length == 0 ? 0 : std::uint64_t{1} << (length - 1) | coder.bits(static_cast<int>(length - 1), value);
  recent_lengths_ = {length, recent_lengths_[0]};
  return value >> 1 ^ (0 - (value & 1));
}

template void SampleCoder::code(RangeEncoder&, Bytes&);
template void SampleCoder::code(RangeDecoder&, Bytes&);

}  // namespace dynmesh::alembic
