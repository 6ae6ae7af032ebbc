// An Alembic archive as a tree of objects and properties. The samples stay in the file.
#pragma once

#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "dynmesh/mesh.hpp"
#include "scene/timing.hpp"

namespace dynmesh::alembic {

using scene::Sampling;
using scene::Timing;

inline constexpr std::uint32_t most_properties = 1U << 24;
inline constexpr std::uint32_t most_axes = 64;  ///< Of an array.
/// The release of the official library whose layout is written.
inline constexpr std::uint32_t written_version = 10812;

enum class PropertyKind : std::uint8_t { compound, scalar, array };

enum class ValueType : std::uint8_t {
  boolean,
  uint8,
  int8,
  uint16,
  int16,
  uint32,
  int32,
  uint64,
  int64,
  float16,
  float32,
  float64,
  string,
  wide_string
};

/// The bytes of a number, or of a letter of a string.
std::size_t size_of(ValueType type);

template <class T>
ByteSpan bytes_of(std::span<const T> values) {
  return {reinterpret_cast<const std::uint8_t*>(values.data()), values.size_bytes()};
}

/// One value of a property.
struct Sample {
  Bytes bytes;
  /// The length of each axis, in elements. Empty where the size of `bytes` tells it.
  std::vector<std::uint64_t> axes = {};

  template <class T>
  static Sample of(const std::vector<T>& values) {
    const ByteSpan view = bytes_of<T>(values);
    return {Bytes(view.begin(), view.end())};
  }

  template <class T>
  std::vector<T> as() const {
    std::vector<T> values(bytes.size() / sizeof(T));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(T));
    return values;
  }

  bool operator==(const Sample&) const = default;
};

struct Property {
  std::string name;
  std::string metadata;
  PropertyKind kind = PropertyKind::compound;
  ValueType type = ValueType::boolean;
  std::uint8_t extent = 0;  ///< Numbers for each element.
  Timing timing = {};
  std::vector<Property> members = {};
  // Only sample 0 and those from `first_change` to `last_change` are stored, each in a *slot*.
  std::uint32_t first_change = 0;
  std::uint32_t last_change = 0;
  std::uint32_t skipped = 0;  ///< Samples of the file that come before sample 0, once a range was picked.
  /// Where the reader or the writer finds the samples. 0 until a writer has any.
  std::uint64_t place = 0;

  /// Null if there is none.
  const Property* member(std::string_view wanted) const;
  /// The same, but only if it has this kind and type, and at least one sample.
  const Property* member(std::string_view wanted, PropertyKind its_kind, ValueType its_type) const;

  std::uint32_t slot(std::uint32_t sample) const;
  /// The first sample after `sample` that has another slot, or else the count.
  std::uint32_t next_slot(std::uint32_t sample) const;
  bool is_text() const { return type >= ValueType::string; }
};

struct Object {
  std::string name;
  std::string metadata;
  Property properties = {};
  std::vector<Object> children = {};
};

struct Archive {
  std::uint32_t version = written_version;
  std::vector<Sampling> samplings = {{}};
  /// For each sampling, how many samples the exporter says it has. If it is empty, the writer counts them.
  std::vector<std::uint32_t> sample_hints;
  Object top;  ///< Its metadata is the archive's.
};

/// The value of `key` in "key=value;key=value", or nothing.
std::string_view metadata_value(std::string_view metadata, std::string_view key);

/// Calls `visit` with each property under `compound` that has samples, depth first.
template <class Compound, class Visit>
void for_each_leaf(Compound& compound, const Visit& visit) {
  for (auto& member : compound.members) {
    if (member.kind == PropertyKind::compound) {
      for_each_leaf(member, visit);
    } else {
      visit(member);
    }
  }
}

/// Calls `visit` with `object` and each object under it, depth first.
template <class Top, class Visit>
void for_each_object(Top& object, const Visit& visit) {
  visit(object);
  for (auto& child : object.children) for_each_object(child, visit);
}

}  // namespace dynmesh::alembic
