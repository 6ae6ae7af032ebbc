#include "container/chunks.hpp"

#include <algorithm>
#include <array>

#include "container/checksum.hpp"

namespace dynmesh {
namespace {

constexpr std::array<std::uint8_t, 4> signature{0x89, 'D', 'M', 'C'};
constexpr std::uint64_t checksum_bytes = 4;
constexpr std::uint64_t largest_body = std::uint64_t{1} << 48;

Bytes framed_head(ChunkKind kind, ByteSpan head, std::uint64_t body_size) {
  ByteWriter fields;
  fields.number(body_size, largest_body, "a chunk");
  fields.rest(head);
  Bytes framed = fields.finish();
  framed.insert(framed.begin(), {static_cast<std::uint8_t>(kind), static_cast<std::uint8_t>(framed.size())});
  return framed;
}

Bytes checksum_field(ByteSpan bytes) {
  ByteWriter field;
  field.fixed(checksum_of(bytes));
  return field.finish();
}

/// Removes the checksum from the end of `bytes`.
void check(Bytes& bytes, std::uint64_t offset) {
  const ByteSpan content = ByteSpan(bytes).first(bytes.size() - checksum_bytes);
  const Bytes expected = checksum_field(content);
  if (enforce_checksums && !std::equal(expected.rbegin(), expected.rend(), bytes.rbegin())) {
    throw_damaged("bytes " + std::to_string(offset) + " to " + std::to_string(offset + bytes.size() - 1) +
                  " fail their checksum");
  }
  bytes.resize(content.size());
}

bool is_known(ChunkKind kind, FormatVersion version) {
  switch (kind) {
    case ChunkKind::start:
    case ChunkKind::segment:
    case ChunkKind::end:
      return true;
    case ChunkKind::mesh:
    case ChunkKind::changes:
    case ChunkKind::scene:
    case ChunkKind::track:
    case ChunkKind::transforms:
    case ChunkKind::carried:
    case ChunkKind::index:
      return version != FormatVersion::v1;
  }
  return false;
}

[[noreturn]] void throw_cut_off(std::uint64_t size) {
  throw_damaged("it is cut off after " + std::to_string(size) + " bytes");
}

}  // namespace

std::uint64_t chunk_size(std::size_t head_bytes, std::uint64_t body_bytes) {
  return framed_head(ChunkKind::end, {}, body_bytes).size() + head_bytes + checksum_bytes +
         (body_bytes > 0 ? body_bytes + checksum_bytes : 0);
}

ChunkWriter::ChunkWriter(std::ostream& output, FormatVersion version) : output_(output) {
  put(signature);
  put(Bytes{static_cast<std::uint8_t>(version)});
}

void ChunkWriter::write(ChunkKind kind, ByteSpan head, ByteSpan body) {
  const Bytes framed = framed_head(kind, head, body.size());
  put(framed);
  put(checksum_field(framed));
  if (!body.empty()) {
    put(body);
    put(checksum_field(body));
  }
  if (!output_.flush()) throw Error(ErrorCode::io, "cannot write the output");
}

void ChunkWriter::put(ByteSpan bytes) {
  output_.write(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  size_ += bytes.size();
}

ChunkReader::ChunkReader(std::istream& input, MemoryLimit memory)
    : input_(input), memory_(memory), origin_(input.tellg()) {
  if (origin_ >= 0) measure();
  input.clear();
  for (const std::uint8_t expected : signature) {
    if (take(1)[0] != expected)
      throw Error(ErrorCode::damaged, "not a .dmc file: it does not start with the signature");
  }
  const unsigned version = take(1)[0];
  if (version == 0) throw_damaged("there is no format 0");
  if (version > format_version) {
    throw Error(ErrorCode::newer_format,
                "format " + std::to_string(version) + " is newer than this dynmesh, which reads format " +
                    std::to_string(format_version) + "; upgrade dynmesh, unless the file is damaged");
  }
  version_ = static_cast<FormatVersion>(version);
}

void ChunkReader::measure() {
  input_.clear();
  if (!input_.seekg(0, std::ios::end)) return;
  file_size_ = stream_position_ = std::streamoff(input_.tellg()) - origin_;
}

std::uint64_t ChunkReader::last_field() {
  std::uint64_t value = 0;
  if (file_size_.value_or(0) < sizeof value + checksum_bytes) return 0;
  const Bytes bytes = read(file_size_.value_or(0) - sizeof value - checksum_bytes, sizeof value);
  for (std::size_t i = 0; i < sizeof value; ++i) value |= std::uint64_t{bytes[i]} << 8 * i;
  return value < file_size_ ? value : 0;
}

Chunk ChunkReader::next() {
  const std::uint64_t offset = position_;
  Bytes framed = take(2);
  const Bytes rest = take(framed[1] + checksum_bytes);
  framed.insert(framed.end(), rest.begin(), rest.end());
  check(framed, offset);
  Chunk chunk;
  chunk.kind = static_cast<ChunkKind>(framed[0]);
  if (!is_known(chunk.kind, version_)) {
    throw Error(ErrorCode::newer_format,
                "chunk kind " + std::to_string(framed[0]) + " is unknown to this dynmesh; upgrade dynmesh");
  }
  ByteReader fields(ByteSpan(framed).subspan(2));
  fields.number(chunk.body_size, largest_body, "a chunk's size");
  chunk.head.assign(framed.end() - static_cast<std::ptrdiff_t>(fields.remaining()), framed.end());
  chunk.body_offset = position_;
  if (chunk.body_size == 0) return chunk;
  if (!file_size_) {
    chunk.piped_body = take(chunk.body_size + checksum_bytes);
    return chunk;
  }
  position_ += chunk.body_size + checksum_bytes;
  if (position_ > *file_size_) throw_cut_off(*file_size_);
  return chunk;
}

Bytes ChunkReader::body(Chunk& chunk) {
  if (chunk.body_size == 0) return {};
  Bytes bytes = chunk.piped_body ? *std::move(chunk.piped_body)
                                 : read(chunk.body_offset, chunk.body_size + checksum_bytes);
  check(bytes, chunk.body_offset);
  return bytes;
}

void ChunkReader::expect_end() {
  if (file_size_ ? position_ < *file_size_ : input_.peek() != std::istream::traits_type::eof()) {
    throw_damaged("bytes follow its end at " + std::to_string(position_) + "; join .dmc files with concat");
  }
}

Bytes ChunkReader::take(std::uint64_t count) {
  Bytes bytes = read(position_, count);
  position_ += count;
  return bytes;
}

Bytes ChunkReader::read(std::uint64_t offset, std::uint64_t count) {
  if (offset != stream_position_) {
    input_.clear();
    input_.seekg(origin_ + static_cast<std::streamoff>(offset));
    stream_position_ = offset;
  }
  // Memory grows with the bytes that arrive, not with the size that is claimed.
  constexpr std::uint64_t piece = 1 << 20;
  // From a pipe the buffer doubles as it grows, and for a moment the old one and the new are both held.
  if (count > piece) memory_.check(file_size_ ? count : 2 * count, "a chunk");
  Bytes bytes;
  if (file_size_) bytes.reserve(count);
  while (bytes.size() < count) {
    const std::size_t have = bytes.size();
    bytes.resize(have + std::min(piece, count - have));
    input_.read(reinterpret_cast<char*>(bytes.data() + have),
                static_cast<std::streamsize>(bytes.size() - have));
    stream_position_ += input_.gcount();
    if (input_.bad()) throw Error(ErrorCode::io, "cannot read the input");
    if (!input_) throw_cut_off(stream_position_);
  }
  return bytes;
}

}  // namespace dynmesh
