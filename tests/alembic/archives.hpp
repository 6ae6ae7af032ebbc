// Writes archives for the tests, and lists all that an archive holds.
#pragma once

#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

#include "dynmesh/alembic.hpp"
#include "file_formats/alembic/ogawa/reader.hpp"
#include "file_formats/alembic/sink/shape_writer.hpp"
#include "mesh/normals.hpp"
#include "platform/staged_file.hpp"

namespace dynmesh::test {

using namespace alembic;
using Floats = std::vector<float>;
using Doubles = std::vector<double>;

class ArchiveDraft {
 public:
  /// Sampling 1 has 24 frames a second from frame 1 on.
  explicit ArchiveDraft(const std::filesystem::path& path) : file_(path, true), writer_(file_.file()) {
    archive.samplings.push_back({1.0 / 24, {1.0 / 24}});
  }

  /// `make(index)` gives each sample, as a Sample or a vector.
  template <class Make>
  Property sampled(Property property, std::uint32_t count, const Make& make, std::uint32_t sampling = 1) {
    property.timing.sampling = sampling;
    for (std::uint32_t index = 0; index < count; ++index) {
      if constexpr (std::is_same_v<decltype(make(index)), Sample>) {
        writer_.add(property, make(index));
      } else {
        writer_.add(property, Sample::of(make(index)));
      }
    }
    return property;
  }

  template <class Value>
  Property fixed(Property property, const Value& value, std::uint32_t count = 1) {
    return sampled(std::move(property), count, [&](std::uint32_t) { return value; });
  }

  template <class Make>
  Object transform(const std::string& name, const Bytes& operations, std::uint32_t count, const Make& numbers,
                   std::vector<Object> children, bool inherits = true) {
    Object object = make_object(name, ObjectKind::transform);
    object.properties.members[0].members = {
        fixed(scalar(".inherits", ValueType::boolean), Bytes{inherits}, count),
        fixed(scalar(".ops", ValueType::uint8, operations.size()), operations),
        sampled(scalar(".vals", ValueType::float64, numbers(0).size()), count, numbers)};
    object.children = std::move(children);
    return object;
  }

  template <class Make>
  Object shape(const std::string& name, ObjectKind kind, std::uint32_t count, const Make& positions,
               const std::vector<Property>& others, std::uint32_t sampling = 1) {
    const auto bounds = [&](std::uint32_t index) {
      const Floats own = positions(index);
      return box_sample(scene::box_of(Doubles(own.begin(), own.end())));
    };
    Object object = make_object(name, kind);
    std::vector<Property>& members = object.properties.members[0].members;
    members = {
        sampled(scalar(".selfBnds", ValueType::float64, 6, "interpretation=box"), count, bounds, sampling),
        sampled(array("P", ValueType::float32, 3, "geoScope=vtx;interpretation=point"), count, positions,
                sampling)};
    members.insert(members.end(), others.begin(), others.end());
    return object;
  }

  std::vector<Property> faces(const Indices& indices, std::uint32_t size) {
    return {fixed(array(".faceIndices", ValueType::int32), indices),
            fixed(array(".faceCounts", ValueType::int32), Indices(indices.size() / size, size))};
  }

  Object instance(const std::string& name, const std::string& source) {
    Object object{name, "isInstance=1"};
    object.properties.members = {fixed(scalar(".instanceSource", ValueType::string), text(source))};
    return object;
  }

  static Property scalar(const std::string& name, ValueType type, std::size_t extent = 1,
                         const std::string& metadata = "") {
    return {name, metadata, PropertyKind::scalar, type, static_cast<std::uint8_t>(extent)};
  }
  static Property array(const std::string& name, ValueType type, std::uint8_t extent = 1,
                        const std::string& metadata = "") {
    return {name, metadata, PropertyKind::array, type, extent};
  }
  static Property parameter(const std::string& name, std::uint8_t extent, const std::string& scope,
                            const std::string& meaning = "") {
    return array(name, ValueType::float32, extent,
                 "arrayExtent=1;geoScope=" + scope + (meaning.empty() ? "" : ";interpretation=" + meaning) +
                     ";isGeomParam=true;podExtent=" + std::to_string(extent) + ";podName=float32_t");
  }
  static Property compound(const std::string& name, std::vector<Property> members,
                           const std::string& metadata = "") {
    return {name, metadata, PropertyKind::compound, ValueType::boolean, 0, {}, std::move(members)};
  }
  static Sample text(const std::string& value) {
    return {Bytes(value.c_str(), value.c_str() + value.size() + 1)};
  }

  void finish() {
    writer_.finish(archive);
    file_.commit();
  }

  Archive archive;

 private:
  StagedFile file_;
  ArchiveWriter writer_;
};

/// The corners of the unit cube, and its faces as Alembic winds them.
inline const Floats cube_positions{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1};
inline const Indices cube_faces{0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3};

inline Object cube(ArchiveDraft& draft, const std::string& name, const std::vector<Property>& others = {},
                   ObjectKind kind = ObjectKind::mesh) {
  std::vector<Property> members = draft.faces(cube_faces, 4);
  members.insert(members.end(), others.begin(), others.end());
  return draft.shape(
      name, kind, 1, [](std::uint32_t) { return cube_positions; }, members);
}

/// An object's or a property's header, and a property's samples.
struct Entry {
  std::string header;
  std::vector<Sample> samples;

  template <class T>
  Doubles numbers() const {
    Doubles all;
    for (const Sample& sample : samples) {
      for (const T value : sample.as<T>()) all.push_back(value);
    }
    return all;
  }
  bool operator==(const Entry&) const = default;
};

/// By path, as "/rig/cloth:/.geom/P".
using Contents = std::map<std::string, Entry>;

inline void list_members(const ArchiveReader& reader, const Archive& archive, const Property& compound,
                         const std::string& path, Contents& contents) {
  for (const Property& member : compound.members) {
    std::ostringstream header;
    header << std::hexfloat << contents.size() << ' ' << member.metadata << ' '
           << static_cast<int>(member.kind) << ' ' << static_cast<int>(member.type) << ' ' << +member.extent;
    Entry& entry = contents[path + '/' + member.name];
    for (std::uint32_t index = 0; index < member.timing.count; ++index) {
      entry.samples.push_back(reader.read(member, index));
      header << ' ' << archive.samplings[member.timing.sampling].time(index);
    }
    entry.header = header.str();
    list_members(reader, archive, member, path + '/' + member.name, contents);
  }
}

inline void list_objects(const ArchiveReader& reader, const Archive& archive, const Object& object,
                         const std::string& path, Contents& contents) {
  contents[path].header = object.metadata;
  list_members(reader, archive, object.properties, path + ':', contents);
  for (const Object& child : object.children)
    list_objects(reader, archive, child, path + '/' + child.name, contents);
}

inline Contents contents_of(const std::filesystem::path& path) {
  const ArchiveReader reader(File::open_for_reading(path), {});
  const Archive archive = read_tree(reader);
  Contents contents;
  list_objects(reader, archive, archive.top, "", contents);
  return contents;
}

/// One line for each entry, with a hash of all that it holds.
inline std::string hashed_listing(const Contents& contents) {
  std::string text;
  for (const auto& [path, entry] : contents) {
    Digest hash = murmur_hash(bytes_of<char>(entry.header));
    for (const Sample& sample : entry.samples)
      hash = fold_digest(fold_digest(hash, murmur_hash(sample.bytes)),
                         murmur_hash(bytes_of<std::uint64_t>(sample.axes)));
    text += path + ' ' + std::to_string(hash[0]) + '\n';
  }
  return text;
}

inline std::string encode_archive(const std::filesystem::path& path, const EncodeSettings& settings = {},
                                  const ReadOptions& options = {}) {
  std::ostringstream output;
  AlembicEncoder(path, options, settings).encode(output);
  return output.str();
}

inline Contents decode_archive(const std::string& file, const std::filesystem::path& path,
                               const DecodeSettings& settings = {}) {
  std::istringstream input(file);
  WriteOptions options;
  options.overwrite = true;
  decode_to_alembic(input, path, settings, options);
  return contents_of(path);
}

}  // namespace dynmesh::test
