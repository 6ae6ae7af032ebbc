#include "file_formats/gltf/document.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

#include "base/bytes.hpp"
#include "file_formats/gltf/parse_json.hpp"
#include "file_formats/gltf/uri.hpp"
#include "platform/file.hpp"

namespace dynmesh::gltf {
namespace {

namespace fs = std::filesystem;

/// The allowance of numbers: room for thousands of instances of a mesh, and still under 1 GB for a
/// file of a few kilobytes.
constexpr std::uint64_t free_numbers = 1U << 23;
constexpr std::uint64_t numbers_per_byte = 256;
/// A GLB's binary chunk is copied for each buffer that has no URI; a valid file has one.
constexpr std::size_t most_glb_buffers = 16;
constexpr std::size_t longest_name = 255;

struct Chunks {
  std::string_view json;
  std::optional<std::string_view> binary;
};

Chunks split_glb(std::string_view glb) {
  const auto part = [&](std::uint64_t offset, std::uint64_t size) {
    if (offset + size > glb.size()) throw Error("the GLB is cut short");
    return glb.substr(offset, size);
  };
  const auto word = [&](std::uint64_t offset) {
    std::uint32_t value = 0;
    ByteReader({reinterpret_cast<const std::uint8_t*>(part(offset, 4).data()), 4}).fixed(value);
    return std::uint64_t{value};
  };
  if (word(4) != 2)
    throw Error("this is GLB version " + std::to_string(word(4)) + "; only version 2 is read");
  const std::uint64_t length = part(0, word(8)).size();
  if (part(16, 4) != "JSON") throw Error("the GLB does not start with a JSON chunk");
  Chunks chunks{part(20, word(12)), std::nullopt};
  const std::uint64_t next = 20 + word(12);
  if (next < length && part(next + 4, 4) == std::string_view("BIN\0", 4))
    chunks.binary = part(next + 8, word(next));
  return chunks;
}

/// Reads the buffers in the file itself and in its own folder, and nothing else.
class BufferReader {
 public:
  BufferReader(fs::path folder, std::optional<std::string_view> chunk)
      : folder_(std::move(folder)), chunk_(chunk) {}

  Bytes read(const BufferSource& source) {
    Bytes bytes = source.uri.empty()                ? read_chunk()
                  : source.uri.starts_with("data:") ? decode_data_uri(source.uri)
                                                    : read_beside(source.uri);
    if (bytes.size() < source.length) {
      throw Error("it has " + std::to_string(bytes.size()) + " bytes, but its byteLength is " +
                  std::to_string(source.length));
    }
    bytes.resize(source.length);
    return bytes;
  }

 private:
  Bytes read_chunk() const {
    if (!chunk_) throw Error("it has no URI, and the file has no binary chunk");
    return {chunk_->begin(), chunk_->end()};
  }

  Bytes read_beside(const std::string& uri) {
    fs::path relative = inside_folder(decode_uri(uri));
    // Some exporters write a space as a plus sign, as web forms do.
    std::string spaced = uri;
    std::replace(spaced.begin(), spaced.end(), '+', ' ');
    const fs::path other = inside_folder(decode_uri(spaced));
    std::error_code unreadable;  // `read_file` reports the reason.
    if (!exists(folder_ / relative, unreadable) && exists(folder_ / other, unreadable)) relative = other;
    if (!seen_.insert(relative).second) throw Error("'" + one_line(relative.string()) + "' is listed twice");
    const std::string content = read_file(folder_ / relative, largest_file);
    return {content.begin(), content.end()};
  }

  static fs::path inside_folder(const std::string& name) {
    fs::path relative = fs::path(name).lexically_normal();
    // The system would end the name at a NUL.
    if (relative.empty() || relative.is_absolute() || *relative.begin() == ".." ||
        name.find('\0') != std::string::npos) {
      throw Error("'" + one_line(name) + "' is outside the file's folder");
    }
    return relative;
  }

  fs::path folder_;
  std::optional<std::string_view> chunk_;
  std::set<fs::path> seen_;
};

}  // namespace

void Document::spend(std::uint64_t numbers) {
  if (numbers > allowance) {
    throw Error(ErrorCode::limit, "the scene expands to over " + std::to_string(numbers_per_byte) +
                                      " numbers for each byte of the file, which is the limit");
  }
  allowance -= numbers;
}

Document load_document(std::string_view text, const fs::path& folder) {
  const bool binary = text.starts_with("glTF");
  const Chunks chunks = binary ? split_glb(text) : Chunks{text, std::nullopt};
  Document document;
  const std::vector<BufferSource> sources = parse_json(chunks.json, document);
  if (binary && sources.size() > most_glb_buffers) {
    throw Error(ErrorCode::limit, "the GLB has more than " + std::to_string(most_glb_buffers) + " buffers");
  }
  BufferReader reader(folder, chunks.binary);
  std::uint64_t size = text.size();
  for (std::size_t index = 0; index < sources.size(); ++index) {
    try {
      document.model.buffers.emplace_back().data = reader.read(sources[index]);
    } catch (const Error& error) {
      throw error.prefixed("buffer " + std::to_string(index) + ": ");
    }
    if (!sources[index].uri.empty()) size += sources[index].length;
  }
  document.allowance = free_numbers + numbers_per_byte * size;
  return document;
}

std::string one_line(const std::string& name) {
  std::size_t size = std::min(name.size(), longest_name);
  while (size > 0 && size < name.size() && (name[size] & 0xC0) == 0x80) --size;  // Whole UTF-8 characters.
  std::string line = name.substr(0, size);
  std::replace_if(
      line.begin(), line.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  // In OBJ, a backslash at the end would join the next line to this one.
  line.erase(line.find_last_not_of(" \\") + 1);
  return line.erase(0, line.find_first_not_of(' '));
}

}  // namespace dynmesh::gltf
