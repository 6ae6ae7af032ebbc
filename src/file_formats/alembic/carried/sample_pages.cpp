#include <cmath>
#include <utility>

#include "exact/text_pool.hpp"
#include "file_formats/alembic/carried/pages.hpp"
#include "file_formats/alembic/carried/sample_coder.hpp"

namespace dynmesh::alembic {
namespace {

/// A page ends once it holds this much of the archive. Both sides hold one page at a time.
constexpr std::uint64_t page_bytes = 1 << 22;

double step_of(const Origin& origin) {
  if (origin.argument >= 2 * step_bias) throw_damaged("a property's step is out of range");
  return origin.argument == 0 ? 0 : std::ldexp(1.0, static_cast<int>(origin.argument) - step_bias);
}

/// A *stretch* is a sample and the repeats that follow it. This codes all of one but its values.
class StretchHeads {
 public:
  template <class Coder>
  bool code_page_end(Coder& coder, bool ends) {
    return coder.bit(page_end_, ends);
  }

  /// `left` is how many samples the property has from this one on.
  template <class Coder>
  std::uint32_t code_length(Coder& coder, std::uint32_t length, std::uint32_t left, bool first) {
    if (left == 1 || coder.bit(to_end_[first], length == left)) return left;
    return 1 + length_.code_at_most(coder, length - 1, left - 2, "the length of a stretch");
  }

  template <class Coder>
  std::uint64_t code_size(Coder& coder, std::uint64_t size, const Property& property, bool first) {
    const std::uint64_t element = size_of(property.type) * std::max<std::uint64_t>(property.extent, 1);
    const bool scalar = property.kind == PropertyKind::scalar;
    if (scalar) last_size_ = element;
    if (coder.bit(same_size_[scalar ? 2 : first], size == last_size_)) return last_size_;
    const std::uint64_t unit = coder.bit(whole_, size % element == 0) ? element : 1;
    return last_size_ = unit * size_.code(coder, size / unit);
  }

  template <class Coder>
  void code_axes(Coder& coder, std::vector<std::uint64_t>& axes, bool text) {
    axes.resize(axis_count_[text].code_at_most(coder, static_cast<std::uint32_t>(axes.size()), most_axes,
                                               "the number of axes"));
    for (std::uint64_t& axis : axes) axis = axis_.code(coder, axis);
  }

 private:
  BitModel page_end_, whole_;
  std::array<BitModel, 2> to_end_;
  std::array<BitModel, 3> same_size_;
  IntegerModel length_, size_, axis_;
  std::array<IntegerModel, 2> axis_count_;
  std::uint64_t last_size_ = 0;
};

void check_room(const Property& property, std::uint64_t size, MemoryLimit memory) {
  memory.check(size, "a sample of the archive");
  if (!property.is_text())
    memory.check(size / size_of(property.type) * SampleCoder::bytes_per_number, "a sample of the archive");
}

}  // namespace

void write_sample_pages(std::span<const Leaf> leaves, const ArchiveReader& reader, scene::Pieces& pages) {
  StretchHeads heads;
  SampleCoder values;
  RangeEncoder coder;
  std::string text;
  std::uint64_t held = 0;
  const auto end_page = [&] {
    ByteWriter page;
    write_text_pool(page, std::exchange(text, {}));
    page.rest(std::exchange(coder, {}).finish());
    pages.add(0, HUGE_VAL, page.bytes());
    held = 0;
  };
  for (const Leaf& leaf : leaves) {
    if (leaf.origin.source != Source::pages) continue;
    const Property& property = *leaf.property;
    values.start(property, step_of(leaf.origin));
    for (std::uint32_t first = 0; first < property.timing.count;) {
      if (heads.code_page_end(coder, held >= page_bytes)) end_page();
      Sample sample = reader.read(property, first);
      check_room(property, sample.bytes.size(), reader.memory());
      const std::uint32_t length = heads.code_length(coder, reader.next_change(property, first) - first,
                                                     property.timing.count - first, first == 0);
      held += heads.code_size(coder, sample.bytes.size(), property, first == 0);
      heads.code_axes(coder, sample.axes, property.is_text());
      if (property.is_text()) {
        text.append(sample.bytes.begin(), sample.bytes.end());
      } else {
        values.code(coder, sample.bytes);
      }
      first += length;
    }
  }
  end_page();
}

void read_sample_pages(std::span<const Leaf> leaves, scene::SceneFile& file, MemoryLimit memory,
                       ArchiveWriter& writer) {
  StretchHeads heads;
  SampleCoder values;
  std::size_t pages = 1;
  Bytes page;
  std::string pool;
  std::string_view text;
  const auto next_page = [&] {
    page = file.body(ChunkKind::carried, 0, pages++);
    ByteReader fields(page);
    text = pool = read_text_pool(fields, memory);
    ByteSpan rest;
    fields.rest(rest);
    return RangeDecoder(rest);
  };
  RangeDecoder coder = next_page();
  for (const Leaf& leaf : leaves) {
    if (leaf.origin.source != Source::pages) continue;
    Property& property = *leaf.property;
    values.start(property, step_of(leaf.origin));
    for (std::uint32_t first = 0; first < property.timing.count;) {
      if (heads.code_page_end(coder, false)) coder = next_page();
      const std::uint32_t length = heads.code_length(coder, 1, property.timing.count - first, first == 0);
      const std::uint64_t size = heads.code_size(coder, 0, property, first == 0);
      check_room(property, size, memory);
      Sample sample;
      heads.code_axes(coder, sample.axes, property.is_text());
      if (property.is_text()) {
        if (size > text.size()) throw_damaged("a page has too little text");
        sample.bytes.assign(text.begin(), text.begin() + size);
        text.remove_prefix(size);
      } else {
        coder.expect(size / (size_of(property.type) * row_width(property)), "a sample");
        sample.bytes.resize(size);
        values.code(coder, sample.bytes);
      }
      writer.add(property, sample, length);
      first += length;
    }
  }
}

}  // namespace dynmesh::alembic
