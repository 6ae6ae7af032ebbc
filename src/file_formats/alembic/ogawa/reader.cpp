#include "file_formats/alembic/ogawa/reader.hpp"

#include <algorithm>

#include "base/invariant.hpp"
#include "file_formats/alembic/ogawa/layout.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

/// Transforms and tables are read a few bytes at a time, from all over the file, and a system call for each
/// would take most of the time. Longer lines spare more calls, and read more that is never used.
constexpr std::uint64_t line_bytes = 1024, cached_lines = 4096;

template <class T>
std::span<char> as_letters(std::span<T> values) {
  return {reinterpret_cast<char*>(values.data()), values.size_bytes()};
}

}  // namespace

void throw_bad_archive(const std::string& cause) {
  throw Error("the Alembic archive is damaged: " + cause + "; copy or export it again");
}

ArchiveReader::ArchiveReader(File file, MemoryLimit memory) : file_(std::move(file)), memory_(memory) {
  const std::optional<std::uint64_t> size = file_.remaining();
  if (!size) throw Error("an Alembic archive cannot be read from a pipe; save it as a file first");
  size_ = *size;
  std::string start(std::min(size_, ogawa_header_bytes), '\0');
  file_.read_at(0, start);
  if (start.starts_with("\x89HDF")) {
    throw Error(
        "this is an HDF5 archive, the old kind of Alembic, and only Ogawa is read; convert it with "
        "`abcconvert -toOgawa`, or export it again as Ogawa");
  }
  if (!start.starts_with(ogawa_signature))
    throw Error("not an Alembic archive: it does not start with 'Ogawa'");
  if (size_ < ogawa_header_bytes) throw_bad_archive("it is cut off within its header");
  if (static_cast<std::uint8_t>(start[5]) != finished_mark) {
    throw Error(
        "the export of this Alembic archive is unfinished: it is still being written, or was "
        "interrupted; wait for it to end, or export it again");
  }
  if (start[6] != 0 || start[7] != 1)
    throw Error("the archive has an unknown version of Ogawa; upgrade dynmesh");
}

void ArchiveReader::read_at(std::uint64_t offset, std::span<char> bytes) const {
  if (bytes.size() > line_bytes) return file_.read_at(offset, bytes);
  DYNMESH_ASSERT(bytes.empty() || offset + bytes.size() <= size_);
  if (lines_.empty()) lines_.resize(std::min(cached_lines, size_ / line_bytes + 1));
  while (!bytes.empty()) {
    const std::uint64_t start = offset - offset % line_bytes;
    Line& line = lines_[start / line_bytes % lines_.size()];
    if (line.start != start) {
      line.start.reset();
      line.bytes.resize(std::min(line_bytes, size_ - start));
      file_.read_at(start, line.bytes);
      line.start = start;
    }
    const std::size_t copied = line.bytes.copy(bytes.data(), bytes.size(), offset - start);
    bytes = bytes.subspan(copied);
    offset += copied;
  }
}

std::uint64_t ArchiveReader::word(std::uint64_t offset) const {
  if (offset > size_ - 8) {
    throw_bad_archive("it is cut off, as it refers to byte " + std::to_string(offset) + " of " +
                      std::to_string(size_));
  }
  std::uint64_t value = 0;
  read_at(offset, as_letters(std::span(&value, 1)));
  return value;
}

std::uint64_t ArchiveReader::node_size(std::uint64_t offset, std::uint64_t unit) const {
  if (offset == 0) return 0;
  const std::uint64_t count = word(offset);
  if (count > (size_ - offset - 8) / unit)
    throw_bad_archive("the node at byte " + std::to_string(offset) + " runs past the end of the file");
  return count;
}

std::uint64_t ArchiveReader::group_size(std::uint64_t reference) const {
  if ((reference & blob_bit) != 0) throw_bad_archive("there is data where a group belongs");
  return node_size(reference, 8);
}

std::uint64_t ArchiveReader::blob_size(std::uint64_t reference) const {
  if (reference != 0 && (reference & blob_bit) == 0) throw_bad_archive("there is a group where data belongs");
  return node_size(reference & ~blob_bit, 1);
}

std::vector<std::uint64_t> ArchiveReader::group(std::uint64_t reference) const {
  const std::uint64_t count = group_size(reference);
  memory_.check(8 * count, "a group of the archive");
  std::vector<std::uint64_t> children(count);
  read_at(reference + 8, as_letters(std::span(children)));
  return children;
}

Bytes ArchiveReader::blob(std::uint64_t reference, std::uint64_t skip) const {
  const std::uint64_t size = blob_size(reference);
  if (size == 0) return {};
  if (size < skip) throw_bad_archive("a sample is shorter than its digest");
  memory_.check(size, "a sample of the archive");
  Bytes bytes(size - skip);
  read_at((reference & ~blob_bit) + 8 + skip, as_letters(std::span(bytes)));
  return bytes;
}

std::array<std::uint64_t, 2> ArchiveReader::references(const Property& property, std::uint32_t sample) const {
  std::array<std::uint64_t, 2> found{};
  const std::uint64_t each = property.kind == PropertyKind::array ? 2 : 1;
  read_at(property.place + 8 + 8 * each * property.slot(sample), as_letters(std::span(found).first(each)));
  return found;
}

std::uint64_t ArchiveReader::length(const Property& property, std::uint32_t sample) const {
  return (std::max(blob_size(references(property, sample)[0]), digest_bytes) - digest_bytes) /
         size_of(property.type);
}

Sample ArchiveReader::read(const Property& property, std::uint32_t sample) const {
  const auto [values, axes] = references(property, sample);
  Sample result{blob(values, digest_bytes), Sample{blob(axes)}.as<std::uint64_t>()};
  scene::require_within(result.axes.size(), most_axes, "the number of an array's axes");
  if (result.axes.size() == 1 && !property.is_text()) result.axes.clear();
  return result;
}

bool ArchiveReader::same(const Property& property, std::uint32_t sample, std::uint32_t other) const {
  if (property.slot(sample) == property.slot(other)) return true;
  if (references(property, sample) == references(property, other)) return true;
  // Digests are not trusted, since some writers leave them zero.
  return length(property, sample) == length(property, other) &&
         read(property, sample) == read(property, other);
}

std::uint32_t ArchiveReader::next_change(const Property& property, std::uint32_t sample) const {
  std::uint32_t next = property.next_slot(sample);
  while (next < property.timing.count && same(property, sample, next)) next = property.next_slot(next);
  return next;
}

Digest ArchiveReader::fingerprint(const Property& property) const {
  Digest print{property.timing.count,
               static_cast<std::uint64_t>(property.type) << 8 | static_cast<int>(property.kind)};
  for (std::uint32_t sample = 0; sample < property.timing.count; sample = property.next_slot(sample)) {
    const auto [values, axes] = references(property, sample);
    const std::array<std::uint64_t, 5> words{print[0], print[1], sample, values, axes};
    print = murmur_hash(bytes_of<std::uint64_t>(words));
  }
  return print;
}

}  // namespace dynmesh::alembic
