#include "exact/text_pool.hpp"

#include <zstd.h>

namespace dynmesh {
namespace {

/// The highest level whose window, and so the decoder's memory, stays at 8 MiB.
constexpr int zstd_level = 19;
/// Below this, zstd's framing outweighs what it saves.
constexpr std::size_t least_packed_size = 48;
/// A zstd block takes at least 4 bytes and holds at most 128 KiB.
constexpr std::uint64_t most_expansion = 1U << 15;
constexpr std::uint64_t most_pool_bytes = std::uint64_t{1} << 40;

}  // namespace

void write_text_pool(ByteWriter& writer, const std::string& pool) {
  writer.number(pool.size(), most_pool_bytes, "the size of the text");
  if (pool.empty()) return;
  Bytes stored(pool.begin(), pool.end());
  if (pool.size() >= least_packed_size) {
    Bytes packed(ZSTD_compressBound(pool.size()));
    const std::size_t size =
        ZSTD_compress(packed.data(), packed.size(), pool.data(), pool.size(), zstd_level);
    if (ZSTD_isError(size)) throw Error(std::string("cannot compress text: ") + ZSTD_getErrorName(size));
    packed.resize(size);
    if (size < pool.size()) stored = std::move(packed);
  }
  writer.block(stored);
}

std::string read_text_pool(ByteReader& reader, MemoryLimit memory) {
  std::size_t size = 0;
  reader.number(size, most_pool_bytes, "the size of the text");
  if (size == 0) return {};
  ByteSpan stored;
  reader.block(stored);
  if (stored.size() == size) return {stored.begin(), stored.end()};
  if (size > stored.size() * most_expansion) throw_damaged("too few bytes for the text");
  memory.check(size, "the text");
  std::string pool(size, '\0');
  if (ZSTD_decompress(pool.data(), size, stored.data(), stored.size()) != size) {
    throw_damaged("the text does not decompress");
  }
  return pool;
}

}  // namespace dynmesh
