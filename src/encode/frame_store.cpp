#include "encode/frame_store.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/exact_math.hpp"
#include "base/fixed_width.hpp"
#include "base/parallel.hpp"
#include "platform/temporary_file.hpp"

namespace dynmesh {
namespace {

/// More decimals than this leave too few of a 32-bit integer's digits for the whole part.
constexpr int most_packed_decimals = 9;

/// Stores `narrow` of each value, and returns whether `widen` gives them all back.
template <class Narrow, class Widen>
bool pack_as(std::span<const double> values, char* bytes, bool keeps_bits, Narrow narrow, Widen widen) {
  constexpr std::size_t run = 1024;  // Long enough to vectorise, and short enough to give up early.
  for (std::size_t first = 0; first < values.size(); first += run) {
    std::uint64_t misses = 0;
    for (std::size_t i = first; i < std::min(first + run, values.size()); ++i) {
      const auto packed = narrow(values[i]);
      std::memcpy(bytes + i * sizeof packed, &packed, sizeof packed);
      const double back = widen(packed);
      misses |= keeps_bits ? std::bit_cast<std::uint64_t>(back) ^ std::bit_cast<std::uint64_t>(values[i])
                           : std::bit_cast<std::uint64_t>(back - values[i]) << 1;
    }
    if (misses != 0) return false;
  }
  return true;
}

template <class Stored, class PlaceOf, class Widen>
void unpack_as(const char* bytes, std::size_t width, PlaceOf place_of, std::span<double> positions,
               Widen widen) {
  with_width(width, [&](auto axes) {
    for (std::size_t i = 0; i < positions.size() / axes; ++i) {
      Stored stored[axes()];
      std::memcpy(stored, bytes + sizeof stored * place_of(i), sizeof stored);
      for (std::size_t axis = 0; axis < axes; ++axis) positions[axes * i + axis] = widen(stored[axis]);
    }
  });
}

}  // namespace

FrameStore::FrameStore(std::size_t vertices, std::uint64_t memory,
                       std::optional<std::filesystem::path> folder, std::size_t width, bool keeps_bits)
    : vertices_(vertices),
      width_(width),
      keeps_bits_(keeps_bits),
      memory_(memory),
      folder_(std::move(folder)) {}

FrameStore::StoredFrame FrameStore::pack(std::span<const double> positions) {
  StoredFrame frame{Packing::floats, 0, bytes_, std::move(spare_)};
  frame.bytes.resize(vertices_ * width_ * frame.number_bytes());
  if (pack_as(
          positions, frame.bytes.data(), keeps_bits_, [](double value) { return static_cast<float>(value); },
          [](float value) { return double{value}; })) {
    return frame;
  }
  frame.packing = Packing::decimals;
  for (frame.decimals = decimals_; frame.decimals <= most_packed_decimals; ++frame.decimals) {
    const double scale = power_of_ten(frame.decimals);
    const auto narrow = [scale](double value) {
      return static_cast<std::int32_t>(round_even(std::max(-2e9, std::min(2e9, value * scale))));
    };
    if (!pack_as(positions, frame.bytes.data(), keeps_bits_, narrow,
                 [scale](std::int32_t value) { return value / scale; }))
      continue;
    decimals_ = frame.decimals;
    return frame;
  }
  frame.packing = Packing::doubles;
  frame.bytes.resize(positions.size_bytes());
  std::memcpy(frame.bytes.data(), positions.data(), positions.size_bytes());
  return frame;
}

void FrameStore::spool(StoredFrame& frame) {
  spool_->write_at(frame.offset, {frame.bytes.data(), frame.bytes.size()});
  spare_ = std::move(frame.bytes);
  frame.bytes = {};
}

void FrameStore::push(std::span<const double> positions) {
  DYNMESH_ASSERT(positions.size() == width_ * vertices_ && places_.empty());
  StoredFrame frame = pack(positions);
  bytes_ += frame.bytes.size();
  if (!spool_ && bytes_ > memory_) {
    spool_ = temporary_file(folder_, "--temp chooses the folder");
    for (StoredFrame& earlier : frames_) spool(earlier);
  }
  if (spool_) spool(frame);
  frames_.push_back(std::move(frame));
}

void FrameStore::drop(std::size_t count) {
  frames_.erase(frames_.begin(), frames_.begin() + static_cast<std::ptrdiff_t>(count));
  if (!frames_.empty()) return;
  bytes_ = 0;
  places_ = {};
}

double FrameStore::decimal_spacing(std::size_t frame) const {
  return frames_[frame].packing == Packing::decimals ? 1 / power_of_ten(frames_[frame].decimals) : 0;
}

const char* FrameStore::bytes_of(const StoredFrame& frame, std::size_t first, std::size_t count,
                                 std::vector<char>& buffer) const {
  if (!spool_) return frame.bytes.data() + first * width_ * frame.number_bytes();
  buffer.resize(std::max(buffer.size(), count * width_ * frame.number_bytes()));
  spool_->read_at(frame.offset + first * width_ * frame.number_bytes(),
                  std::span(buffer).first(count * width_ * frame.number_bytes()));
  return buffer.data();
}

/// `place_of(i)` is where vertex i of the result is, counted from the place `first`.
template <class PlaceOf>
void FrameStore::unpack(const StoredFrame& frame, std::size_t first, std::size_t count, PlaceOf place_of,
                        std::span<double> positions) const {
  thread_local std::vector<char> buffer;  // Clearing a new one would take as long as the read.
  const char* const bytes = bytes_of(frame, first, count, buffer);
  const auto plain = [](double value) { return value; };
  if (frame.packing == Packing::floats) return unpack_as<float>(bytes, width_, place_of, positions, plain);
  if (frame.packing == Packing::doubles) return unpack_as<double>(bytes, width_, place_of, positions, plain);
  unpack_as<std::int32_t>(bytes, width_, place_of, positions,
                          [scale = power_of_ten(frame.decimals)](double value) { return value / scale; });
}

void FrameStore::read(std::size_t frame, std::span<double> positions) const {
  DYNMESH_ASSERT(positions.size() == width_ * vertices_);
  if (places_.empty())
    return unpack(
        frames_.at(frame), 0, vertices_, [](std::size_t i) { return i; }, positions);
  unpack(
      frames_.at(frame), 0, vertices_, [&](std::size_t i) { return places_[i]; }, positions);
}

void FrameStore::gather(std::size_t frame, std::span<const std::uint32_t> vertices,
                        std::span<double> positions) const {
  DYNMESH_ASSERT(!vertices.empty() && positions.size() == width_ * vertices.size());
  if (!spool_)
    return unpack(
        frames_.at(frame), 0, vertices_, [&](std::size_t i) { return vertices[i]; }, positions);
  const auto place = [&](std::size_t i) { return places_.empty() ? vertices[i] : places_[vertices[i]]; };
  std::uint32_t low = place(0);
  std::uint32_t high = low;
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    low = std::min(low, place(i));
    high = std::max(high, place(i));
  }
  unpack(
      frames_.at(frame), low, high - low + 1, [&](std::size_t i) { return place(i) - low; }, positions);
}

void FrameStore::arrange(std::span<const std::uint32_t> order, unsigned threads) {
  DYNMESH_ASSERT(order.size() == vertices_);
  if (!spool_) return;
  std::vector<std::uint32_t> sources(order.begin(), order.end());
  for (std::uint32_t& source : sources) source = places_.empty() ? source : places_[source];
  const std::size_t workers = thread_count(threads);
  parallel_for(workers, threads, [&](std::size_t worker) {
    std::vector<char> before;
    std::string after;
    for (std::size_t index = worker; index < frames_.size(); index += workers) {
      const StoredFrame& frame = frames_[index];
      const char* const bytes = bytes_of(frame, 0, vertices_, before);
      after.resize(vertices_ * width_ * frame.number_bytes());
      const auto move_all = [&](auto size) {
        for (std::size_t place = 0; place < vertices_; ++place)
          std::memcpy(&after[place * size], bytes + std::size_t{sources[place]} * size, size);
      };
      // A size that the compiler knows makes each copy two moves.
      with_width(width_, [&](auto axes) {
        if (frame.packing == Packing::doubles) move_all(std::integral_constant<std::size_t, 8 * axes()>());
        if (frame.packing != Packing::doubles) move_all(std::integral_constant<std::size_t, 4 * axes()>());
      });
      spool_->write_at(frame.offset, after);
    }
  });
  places_.resize(vertices_);
  for (std::uint32_t place = 0; place < vertices_; ++place) places_[order[place]] = place;
}

}  // namespace dynmesh
