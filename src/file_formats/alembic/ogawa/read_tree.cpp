#include <set>

#include "base/quoted_text.hpp"
#include "file_formats/alembic/ogawa/layout.hpp"
#include "file_formats/alembic/ogawa/reader.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

using scene::require_within;

/// The little-endian fields of one blob.
class Fields {
 public:
  explicit Fields(Bytes bytes) : bytes_(std::move(bytes)) {}

  bool done() const { return at_ == bytes_.size(); }
  std::uint32_t number(std::size_t size) {
    std::uint32_t value = 0;
    std::memcpy(&value, take(size), size);
    return value;
  }
  double real() {
    double value = 0;
    std::memcpy(&value, take(sizeof value), sizeof value);
    return value;
  }
  /// Text after its length, which has `size` bytes.
  std::string text(std::size_t size) {
    const std::size_t length = number(size);
    return {reinterpret_cast<const char*>(take(length)), length};
  }

 private:
  const std::uint8_t* take(std::size_t size) {
    if (size > bytes_.size() - at_) throw_bad_archive("a header ends early");
    at_ += size;
    return bytes_.data() + at_ - size;
  }

  Bytes bytes_;
  std::size_t at_ = 0;
};

class TreeReader {
 public:
  explicit TreeReader(const ArchiveReader& reader) : reader_(reader) {}

  Archive read() && {
    const std::vector<std::uint64_t> root = reader_.group(reader_.root());
    if (root.size() < root_children) throw_bad_archive("its root is incomplete");
    archive_.version = fields(root[root_library_version]).number(4);
    if (fields(root[root_layout_version]).number(4) != 0)
      throw Error("the archive has an unknown version of Alembic's layout; upgrade dynmesh");
    read_samplings(fields(root[root_samplings]));
    for (Fields table = fields(root[root_metadata_table]); !table.done() && table_.size() < inline_metadata;)
      table_.push_back(table.text(1));
    const Bytes metadata = reader_.blob(root[root_metadata]);
    archive_.top.metadata.assign(metadata.begin(), metadata.end());
    read_object(root[root_top_object], archive_.top, 0);
    return std::move(archive_);
  }

 private:
  /// Groups that refer to one another can describe a tree far larger than the file. No writer shares them.
  void spend(std::uint64_t file_bytes) {
    spent_ += file_bytes;
    if (spent_ > 2 * reader_.size()) throw_bad_archive("its groups contain one another");
  }

  void hold(std::uint64_t bytes) { reader_.memory().check(held_ += bytes, "the archive's tree"); }

  Fields fields(std::uint64_t reference) {
    Bytes bytes = reader_.blob(reference);
    spend(bytes.size());
    return Fields(std::move(bytes));
  }

  std::vector<std::uint64_t> children(std::uint64_t reference, std::uint32_t depth) {
    require_within(depth, scene::most_depth, "the depth of the tree");
    spend(8 * reader_.group_size(reference));
    return reader_.group(reference);
  }

  void read_samplings(Fields list) {
    archive_.samplings.clear();
    while (!list.done()) {
      require_within(archive_.samplings.size() + 1, scene::most_samplings, "the number of time samplings");
      archive_.sample_hints.push_back(list.number(4));
      Sampling sampling{list.real(), {}};
      const std::uint32_t count = list.number(4);
      require_within(count, scene::most_samples, "the number of sample times");
      while (sampling.times.size() < count) sampling.times.push_back(list.real());
      if (!sampling.is_valid()) throw_bad_archive("the times of a sampling are not finite and in order");
      archive_.samplings.push_back(std::move(sampling));
    }
    if (archive_.samplings.empty()) throw_bad_archive("it has no time sampling");
  }

  std::string metadata(Fields& headers, std::uint32_t index, std::size_t width) {
    if (index != inline_metadata && index >= table_.size()) throw_bad_archive("a header names no metadata");
    std::string text = index == inline_metadata ? headers.text(width) : table_[index];
    hold(text.size());
    return text;
  }

  std::string name(Fields& headers, std::size_t width, std::set<std::string>& siblings) {
    std::string text = headers.text(width);
    require_within(text.size(), scene::most_name_bytes, "the length of a name");
    if (!siblings.insert(text).second) throw_bad_archive("two siblings are called " + quoted_text(text));
    hold(text.size());
    return text;
  }

  void read_object(std::uint64_t reference, Object& object, std::uint32_t depth) {
    const std::vector<std::uint64_t> parts = children(reference, depth);
    if (parts.empty()) return;
    read_compound(parts[0], object.properties, 0);
    if (parts.size() < 3) return;
    require_within(objects_ += parts.size() - 2, scene::most_objects, "the number of objects");
    hold((parts.size() - 2) * sizeof(Object));
    Fields headers = fields(parts.back());
    object.children.resize(parts.size() - 2);
    std::set<std::string> names;
    for (std::size_t index = 0; index < object.children.size(); ++index) {
      Object& child = object.children[index];
      child.name = name(headers, 4, names);
      if (child.name.empty() || child.name.find('/') != std::string::npos)
        throw_bad_archive("an object is called " + quoted_text(child.name));
      child.metadata = metadata(headers, headers.number(1), 4);
      read_object(parts[index + 1], child, depth + 1);
    }
  }

  void read_compound(std::uint64_t reference, Property& compound, std::uint32_t depth) {
    const std::vector<std::uint64_t> parts = children(reference, depth);
    if (parts.size() < 2) return;
    require_within(properties_ += parts.size() - 1, most_properties, "the number of properties");
    hold((parts.size() - 1) * sizeof(Property));
    Fields headers = fields(parts.back());
    compound.members.resize(parts.size() - 1);
    std::set<std::string> names;
    for (std::size_t index = 0; index < compound.members.size(); ++index) {
      Property& member = compound.members[index];
      const std::uint32_t word = headers.number(4);
      const std::size_t width = std::size_t{1} << (word >> header::width_shift & 3);
      if (width > 4) throw_bad_archive("a property's header is malformed");
      member.kind = static_cast<PropertyKind>(std::min(word & header::kind_mask, 2U));
      if (member.kind != PropertyKind::compound) read_counts(headers, word, width, member);
      member.name = name(headers, width, names);
      member.metadata = metadata(headers, word >> header::metadata_shift & 0xFF, width);
      if (member.kind == PropertyKind::compound) {
        read_compound(parts[index], member, depth + 1);
      } else {
        find_slots(parts[index], member);
      }
    }
  }

  void read_counts(Fields& headers, std::uint32_t word, std::size_t width, Property& property) const {
    property.type = static_cast<ValueType>(word >> header::type_shift & 15);
    if (property.type > ValueType::wide_string) throw_bad_archive("a property has an unknown type");
    property.extent = static_cast<std::uint8_t>(word >> header::extent_shift);
    const std::uint32_t count = property.timing.count = headers.number(width);
    require_within(count, scene::most_samples, "the number of a property's samples");
    if ((word & header::has_changes) != 0) {
      property.first_change = headers.number(width);
      property.last_change = headers.number(width);
    } else if ((word & header::constant) == 0 && count > 1) {
      property.first_change = 1;
      property.last_change = count - 1;
    }
    if ((word & header::has_sampling) != 0) property.timing.sampling = headers.number(width);
    if (property.timing.sampling >= archive_.samplings.size())
      throw_bad_archive("a property names no time sampling");
  }

  void find_slots(std::uint64_t reference, Property& property) {
    if (property.timing.count == 0) return;
    const std::uint64_t each = property.kind == PropertyKind::array ? 2 : 1;
    const std::uint64_t size = reader_.group_size(reference);
    spend(8 * size);
    const bool ordered = property.last_change == 0 ||
                         (property.first_change > 0 && property.first_change <= property.last_change);
    if (!ordered || size < each * (property.slot(property.timing.count - 1) + 1))
      throw_bad_archive("samples of " + quoted_text(property.name) + " are missing");
    property.place = reference;
  }

  const ArchiveReader& reader_;
  Archive archive_;
  std::vector<std::string> table_{""};
  std::uint64_t spent_ = 0;
  std::uint64_t held_ = 0;
  std::uint64_t objects_ = 0;
  std::uint64_t properties_ = 0;
};

}  // namespace

Archive read_tree(const ArchiveReader& reader) { return TreeReader(reader).read(); }

}  // namespace dynmesh::alembic
