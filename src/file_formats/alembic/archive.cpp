#include "file_formats/alembic/archive.hpp"

#include <algorithm>
#include <array>

namespace dynmesh::alembic {

std::size_t size_of(ValueType type) {
  constexpr std::array<std::uint8_t, 14> sizes{1, 1, 1, 2, 2, 4, 4, 8, 8, 2, 4, 8, 1, 4};
  return sizes[static_cast<std::size_t>(type)];
}

const Property* Property::member(std::string_view wanted) const {
  const auto found =
      std::find_if(members.begin(), members.end(), [&](const Property& one) { return one.name == wanted; });
  return found == members.end() ? nullptr : &*found;
}

const Property* Property::member(std::string_view wanted, PropertyKind its_kind, ValueType its_type) const {
  const Property* found = member(wanted);
  const bool fits = found != nullptr && found->kind == its_kind && found->type == its_type;
  return fits && found->timing.count > 0 ? found : nullptr;
}

std::uint32_t Property::slot(std::uint32_t sample) const {
  sample = std::min(sample, timing.count - 1) + skipped;
  if (last_change == 0 || sample < first_change) return 0;
  return std::min(sample, last_change) - first_change + 1;
}

std::uint32_t Property::next_slot(std::uint32_t sample) const {
  const std::uint32_t next = std::max(sample + skipped + 1, first_change);
  return next > last_change ? timing.count : std::min(next - skipped, timing.count);
}

std::string_view metadata_value(std::string_view metadata, std::string_view key) {
  while (!metadata.empty()) {
    const std::string_view entry = metadata.substr(0, metadata.find(';'));
    if (entry.starts_with(key) && entry.substr(key.size()).starts_with('='))
      return entry.substr(key.size() + 1);
    metadata.remove_prefix(std::min(entry.size() + 1, metadata.size()));
  }
  return {};
}

}  // namespace dynmesh::alembic
