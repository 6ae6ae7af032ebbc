#include "file_formats/alembic/ogawa/writer.hpp"

#include "file_formats/alembic/ogawa/layout.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

constexpr std::size_t write_buffer_bytes = 1 << 20;
/// Older blobs are forgotten, which bounds the memory at about 20 MB and at worst writes one again.
constexpr std::size_t most_remembered_blobs = 1 << 18;

std::string ogawa_header(std::uint8_t mark, std::uint64_t root) {
  std::string start(ogawa_signature);
  start += {static_cast<char>(mark), 0, 1};
  return start.append(reinterpret_cast<const char*>(&root), sizeof root);
}

}  // namespace

ArchiveWriter::ArchiveWriter(File& file) : file_(file), buffer_(ogawa_header(0, 0)), size_(buffer_.size()) {
  if (file.rewritable_offset() != 0)
    throw UsageError("an Alembic archive cannot be written to a pipe, as its start is written last");
}

void ArchiveWriter::add(Property& property, const Sample& sample, std::uint32_t times) {
  if (times == 0) return;
  if (property.place == 0) {
    property.place = series_.size();
    series_.emplace_back();
  }
  Series& series = series_[property.place];
  const bool array = property.kind == PropertyKind::array;
  const Digest digest = murmur_hash(sample.bytes);
  Digest value = digest;
  if (array) {
    std::vector<std::uint64_t> words = sample.axes;
    if (words.empty())
      words.push_back(sample.bytes.size() /
                      (size_of(property.type) * std::max<std::size_t>(property.extent, 1)));
    std::uint64_t elements = 1;
    for (const std::uint64_t axis : words) elements *= axis;
    series.single_elements = series.single_elements && elements == 1;
    words.insert(words.end(), digest.begin(), digest.end());
    value = spooky_hash(bytes_of<std::uint64_t>(words));
  }
  if (series.count == 0 || value != series.last) {
    const std::size_t each = array ? 2 : 1;
    const std::size_t repeats = series.first_change == 0 ? 0 : series.count - 1 - series.last_change;
    for (std::size_t word = 0; word < each * repeats; ++word)
      series.slots.push_back(series.slots[series.slots.size() - each]);
    series.slots.push_back(shared_blob(sample.bytes, digest, true));
    const ByteSpan axes = bytes_of<std::uint64_t>(sample.axes);
    if (array) series.slots.push_back(shared_blob(axes, murmur_hash(axes), false));
    if (series.first_change == 0) series.first_change = series.count;
    series.last_change = series.count;
  }
  series.last = value;
  const std::uint32_t total = series.count + times;
  if (series.count == 0) {
    series.running = value;
    series.count = 1;
  }
  extend(property, total);
}

void ArchiveWriter::extend(const Property& property, std::uint32_t count) {
  scene::require_within(count, scene::most_samples, "the number of a property's samples");
  Series& series = series_[property.place];
  for (; series.count > 0 && series.count < count; ++series.count)
    series.running = fold_digest(series.running, series.last);
}

std::uint64_t ArchiveWriter::shared_blob(ByteSpan bytes, const Digest& digest, bool with_digest) {
  if (bytes.empty()) return blob_bit;
  if (written_.size() == most_remembered_blobs) written_.clear();
  std::uint64_t& reference = written_[{digest, with_digest}];
  if (reference == 0) reference = with_digest ? blob(bytes_of<std::uint64_t>(digest), bytes) : blob(bytes);
  return reference;
}

std::uint64_t ArchiveWriter::blob(ByteSpan bytes, ByteSpan more) {
  const std::uint64_t length = bytes.size() + more.size();
  if (length == 0) return blob_bit;
  const std::uint64_t offset = size_;
  put(bytes_of<std::uint64_t>({&length, 1}));
  put(bytes);
  put(more);
  return offset | blob_bit;
}

std::uint64_t ArchiveWriter::group(std::span<const std::uint64_t> children) {
  const std::uint64_t count = children.size();
  if (count == 0) return 0;
  const std::uint64_t offset = size_;
  put(bytes_of<std::uint64_t>({&count, 1}));
  put(bytes_of(children));
  return offset;
}

void ArchiveWriter::put(ByteSpan bytes) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  size_ += text.size();
  if (buffer_.size() + text.size() > write_buffer_bytes) flush();
  if (text.size() > write_buffer_bytes) return file_.write(text);
  buffer_ += text;
}

void ArchiveWriter::flush() {
  file_.write(buffer_);
  buffer_.clear();
}

void ArchiveWriter::finish(const Archive& archive) {
  const std::uint64_t root = write_tree(*this, archive);
  flush();
  file_.write_at(0, ogawa_header(finished_mark, root));
}

}  // namespace dynmesh::alembic
