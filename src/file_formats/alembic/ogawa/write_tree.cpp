#include <algorithm>

#include "file_formats/alembic/ogawa/layout.hpp"
#include "file_formats/alembic/ogawa/writer.hpp"

namespace dynmesh::alembic {
namespace {

void put_number(Bytes& bytes, std::uint64_t value, std::size_t size) {
  for (std::size_t index = 0; index < size; ++index)
    bytes.push_back(static_cast<std::uint8_t>(value >> 8 * index));
}

void put_text(Bytes& bytes, std::string_view text, std::size_t length_size = 0) {
  put_number(bytes, text.size(), length_size);
  bytes.insert(bytes.end(), text.begin(), text.end());
}

void put_digest(Bytes& bytes, const Digest& digest) {
  for (const std::uint64_t word : digest) put_number(bytes, word, 8);
}

void put_sampling(Bytes& bytes, const Sampling& sampling) {
  put_number(bytes, std::bit_cast<std::uint64_t>(sampling.period), 8);
  put_number(bytes, sampling.times.size(), 4);
  for (const double time : sampling.times) put_number(bytes, std::bit_cast<std::uint64_t>(time), 8);
}

class TreeWriter {
 public:
  TreeWriter(ArchiveWriter& writer, const Archive& archive)
      : writer_(writer), archive_(archive), counts_(archive.samplings.size()) {}

  std::uint64_t write() {
    std::array<std::uint64_t, root_children> root{};
    const auto number_blob = [&](std::uint32_t value) {
      return writer_.blob(bytes_of<std::uint32_t>({&value, 1}));
    };
    root[root_layout_version] = number_blob(0);
    root[root_library_version] = number_blob(archive_.version);
    Bytes ignored;
    root[root_top_object] = write_object(archive_.top, ignored);
    root[root_metadata] = writer_.blob(bytes_of<char>(archive_.top.metadata));
    Bytes samplings;
    for (std::size_t index = 0; index < counts_.size(); ++index) {
      put_number(samplings, (archive_.sample_hints.empty() ? counts_ : archive_.sample_hints)[index], 4);
      put_sampling(samplings, archive_.samplings[index]);
    }
    root[root_samplings] = writer_.blob(samplings);
    root[root_metadata_table] = writer_.blob(table_);
    return writer_.group(root);
  }

 private:
  std::uint32_t metadata_index(const std::string& text) {
    if (const auto found = indices_.find(text); found != indices_.end()) return found->second;
    if (text.size() > 0xFF || indices_.size() == inline_metadata) return inline_metadata;
    put_text(table_, text, 1);
    return indices_.emplace(text, indices_.size()).first->second;
  }

  // These three return the node's reference, and append to `hashes` what its parent hashes.

  std::uint64_t write_object(const Object& object, Bytes& hashes) {
    Bytes property_hashes;
    Bytes child_hashes;
    Bytes headers;
    std::vector<std::uint64_t> parts{write_members(object.properties, property_hashes)};
    for (const Object& child : object.children) {
      parts.push_back(write_object(child, child_hashes));
      put_text(headers, child.name, 4);
      const std::uint32_t index = metadata_index(child.metadata);
      put_number(headers, index, 1);
      if (index == inline_metadata) put_text(headers, child.metadata, 4);
    }
    const Digest own = spooky_hash(property_hashes);
    put_digest(headers, own);
    put_digest(headers, child_hashes.empty() ? Digest{} : spooky_hash(child_hashes));
    parts.push_back(writer_.blob(headers));
    put_digest(child_hashes, own);
    put_text(child_hashes, object.metadata + object.name);
    put_digest(hashes, spooky_hash(child_hashes));
    return writer_.group(parts);
  }

  std::uint64_t write_members(const Property& compound, Bytes& hashes) {
    if (compound.members.empty()) return 0;
    std::vector<std::uint64_t> parts;
    Bytes headers;
    for (const Property& member : compound.members) {
      parts.push_back(write_property(member, hashes));
      put_header(headers, member);
    }
    parts.push_back(writer_.blob(headers));
    return writer_.group(parts);
  }

  std::uint64_t write_property(const Property& property, Bytes& hashes) {
    const bool compound = property.kind == PropertyKind::compound;
    const Series& series = writer_.series(property);
    Bytes described;
    const std::uint64_t reference =
        compound ? write_members(property, described) : writer_.group(series.slots);
    put_text(described, property.name + property.metadata);
    if (!compound) {
      put_number(described, static_cast<std::uint8_t>(property.type), 1);
      put_number(described, property.extent, property.kind == PropertyKind::scalar ? 2 : 1);
      put_sampling(described, archive_.samplings[property.timing.sampling]);
      if (series.count > 0) put_digest(described, series.running);
      std::uint32_t& most = counts_[property.timing.sampling];
      most = std::max(most, series.last_change == 0 ? std::min(series.count, 1U) : series.count);
    }
    put_digest(hashes, spooky_hash(described));
    return reference;
  }

  void put_header(Bytes& headers, const Property& property) {
    const Series& series = writer_.series(property);
    const std::uint32_t index = metadata_index(property.metadata);
    auto word = static_cast<std::uint32_t>(property.kind) | index << header::metadata_shift;
    std::vector<std::uint64_t> numbers;
    if (property.kind != PropertyKind::compound) {
      if (property.kind == PropertyKind::array && series.single_elements) word |= header::single_elements;
      word |= static_cast<std::uint32_t>(property.type) << header::type_shift;
      word |= std::uint32_t{property.extent} << header::extent_shift;
      // The official library sets this flag by the extent, whatever the lengths are.
      if (property.kind == PropertyKind::scalar || property.extent == 1) word |= header::homogeneous;
      numbers.push_back(series.count);
      if (series.last_change == 0) {
        word |= header::constant;
      } else if (series.first_change != 1 || series.last_change != series.count - 1) {
        word |= header::has_changes;
        numbers.insert(numbers.end(), {series.first_change, series.last_change});
      }
      if (property.timing.sampling != 0) {
        word |= header::has_sampling;
        numbers.push_back(property.timing.sampling);
      }
    }
    std::uint64_t largest = std::max(property.name.size(), property.metadata.size());
    for (const std::uint64_t number : numbers) largest = std::max(largest, number);
    const std::uint32_t width_code = largest > 0xFFFF ? 2 : largest > 0xFF ? 1 : 0;
    const std::size_t width = std::size_t{1} << width_code;
    put_number(headers, word | width_code << header::width_shift, 4);
    for (const std::uint64_t number : numbers) put_number(headers, number, width);
    put_text(headers, property.name, width);
    if (index == inline_metadata) put_text(headers, property.metadata, width);
  }

  ArchiveWriter& writer_;
  const Archive& archive_;
  std::vector<std::uint32_t> counts_;
  std::map<std::string, std::uint32_t> indices_{{"", 0}};
  Bytes table_;
};

}  // namespace

std::uint64_t write_tree(ArchiveWriter& writer, const Archive& archive) {
  return TreeWriter(writer, archive).write();
}

}  // namespace dynmesh::alembic
