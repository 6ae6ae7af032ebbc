#include "encode/attributes/held_values.hpp"

#include "exact/channels.hpp"

namespace dynmesh {

void HeldValues::push(std::span<const double> values) {
  const bool usual = values.empty() || same_bits(values, usual_);
  places_.push_back(usual ? std::nullopt : std::optional(store_.size()));
  if (!usual) store_.push(values);
}

void HeldValues::drop(std::size_t frames) {
  std::size_t stored = 0;
  for (; frames > 0; --frames, places_.pop_front()) stored += places_.front().has_value();
  store_.drop(stored);
  for (std::optional<std::size_t>& place : places_) {
    if (place) *place -= stored;
  }
}

bool HeldValues::changes(std::size_t frames) const {
  for (std::size_t frame = 0; frame < frames; ++frame) {
    if (!is_usual(frame)) return true;
  }
  return false;
}

void HeldValues::read(std::size_t frame, std::span<double> values) const {
  if (const std::optional<std::size_t> place = places_[frame]) return store_.read(*place, values);
  std::copy(usual_.begin(), usual_.end(), values.begin());
}

}  // namespace dynmesh
