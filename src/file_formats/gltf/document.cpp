#include "file_formats/gltf/document.hpp"

#include <algorithm>
#include <sstream>
#include <string_view>

#include "base/bytes.hpp"
#include "platform/file.hpp"

namespace dynmesh::gltf {
namespace {

namespace fs = std::filesystem;

/// tinygltf recurses once for each level of nesting; real files have about ten.
constexpr int deepest_json = 128;
/// The allowance of numbers: room for thousands of instances of a mesh, and still under 1 GB for a
/// file of a few kilobytes.
constexpr std::uint64_t free_numbers = 1U << 23;
constexpr std::uint64_t numbers_per_byte = 256;
/// tinygltf copies a GLB's binary chunk for each buffer that has no URI; a valid file has one.
constexpr std::size_t most_glb_buffers = 16;
constexpr std::size_t longest_name = 255;

/// Checks the chunks' lengths, which tinygltf lets run past the end of the file.
std::string_view json_chunk(std::string_view glb) {
  const auto word = [&](std::uint64_t offset) {
    if (offset + 4 > glb.size()) throw Error("the GLB is cut short");
    std::uint32_t value = 0;
    ByteReader({reinterpret_cast<const std::uint8_t*>(glb.data()) + offset, 4}).fixed(value);
    return std::uint64_t{value};
  };
  if (word(4) != 2)
    throw Error("this is GLB version " + std::to_string(word(4)) + "; only version 2 is read");
  std::uint64_t end = 20 + word(12);
  if (end < word(8)) end += 8 + word(end);
  if (std::max(end, word(8)) > glb.size()) throw Error("the GLB is cut short");
  return glb.substr(20, word(12));
}

/// Counts the buffers and refuses deep nesting, before the JSON is parsed.
std::size_t count_buffers(std::string_view json) {
  std::size_t buffers = 0;
  bool in_buffers = false;
  int depth = 0;
  for (std::size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '"') {
      const std::size_t start = ++i;
      while (i < json.size() && json[i] != '"') i += json[i] == '\\' ? 2 : 1;
      const std::string_view key = json.substr(start, i - start);
      // A key with an escape in it could spell "buffers" too.
      if (depth == 1) in_buffers = key == "buffers" || key.find('\\') != std::string_view::npos;
    } else if (json[i] == '{' || json[i] == '[') {
      if (++depth > deepest_json) throw Error("the JSON is nested too deeply");
      if (depth == 3 && in_buffers) ++buffers;
    } else if ((json[i] == '}' || json[i] == ']') && depth > 0) {
      --depth;
    }
  }
  return buffers;
}

/// Gives tinygltf the buffers in the file's own folder, and nothing else.
struct BufferFiles {
  const tinygltf::Model& model;
  std::size_t buffer_count;
  fs::path folder;
  std::set<fs::path> seen;

  /// Buffers are asked for first; every later request is for an image.
  bool expects_buffer() const { return model.buffers.size() < buffer_count; }

  Bytes read(const std::string& name) {
    const fs::path relative = fs::path(name).lexically_normal();
    if (relative.empty() || relative.is_absolute() || *relative.begin() == "..") {
      throw Error("the buffer '" + one_line(name) + "' is outside the file's folder");
    }
    if (!seen.insert(relative).second) throw Error("the buffer '" + one_line(name) + "' is listed twice");
    const std::string content = read_file(folder / relative, largest_file);
    return {content.begin(), content.end()};
  }

  tinygltf::FsCallbacks callbacks() {
    tinygltf::FsCallbacks hooks{};
    hooks.FileExists = [](const std::string&, void* self) {
      return static_cast<BufferFiles*>(self)->expects_buffer();
    };
    hooks.ExpandFilePath = [](const std::string& name, void*) { return name; };
    hooks.ReadWholeFile = [](Bytes* bytes, std::string*, const std::string& name, void* self) {
      *bytes = static_cast<BufferFiles*>(self)->read(name);
      return true;
    };
    // Later versions of tinygltf ask for the size first; `read` has its own limit.
    [](auto& later) {
      if constexpr (requires { later.GetFileSizeInBytes; }) {
        later.GetFileSizeInBytes = [](std::size_t* size, std::string*, const std::string&, void*) {
          *size = 1;
          return true;
        };
      }
    }(hooks);
    hooks.user_data = this;
    return hooks;
  }
};

bool is_applied(const std::string& extension) {
  return extension == "KHR_mesh_quantization" || extension == "EXT_mesh_gpu_instancing";
}

bool is_appearance_only(const std::string& extension) {
  return extension.starts_with("KHR_materials_") || extension.starts_with("KHR_texture_") ||
         extension.starts_with("EXT_texture_") || extension == "KHR_lights_punctual";
}

void check_extensions(Document& document) {
  for (const std::string& extension : document.model.extensionsRequired) {
    if (!is_applied(extension) && !is_appearance_only(extension)) {
      throw Error("needs the extension " + one_line(extension) +
                  ", which is not supported; export it again without that");
    }
  }
  for (const std::string& extension : document.model.extensionsUsed) {
    if (!is_applied(extension)) document.dropped.insert("the extension " + one_line(extension));
  }
}

/// tinygltf skips a primitive or channel that it cannot parse, and only complains.
void note_skipped(const std::string& complaints, Document& document) {
  std::istringstream lines(complaints);
  for (std::string line; std::getline(lines, line);) {
    const bool is_optional = line.find("inverseBindMatrices") != std::string::npos;
    if (!is_optional) document.dropped.insert("an entry that cannot be read (" + one_line(line) + ")");
  }
}

}  // namespace

void Document::spend(std::uint64_t numbers) {
  if (numbers > allowance) {
    throw Error("the scene expands to over " + std::to_string(numbers_per_byte) +
                " numbers for each byte of the file, which is the limit");
  }
  allowance -= numbers;
}

Document load_document(std::string_view text, const fs::path& folder) {
  const bool binary = text.starts_with("glTF");
  Document document;
  tinygltf::Model& model = document.model;
  const std::string_view json = binary ? json_chunk(text) : text;
  BufferFiles files{model, count_buffers(json), folder, {}};
  check_embedded_images(json);
  if (binary && files.buffer_count > most_glb_buffers) {
    throw Error("the GLB has more than " + std::to_string(most_glb_buffers) + " buffers");
  }

  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks(files.callbacks());
  parser.SetImageLoader([](auto...) { return true; }, nullptr);
  std::string complaints;
  std::string image_warnings;
  bool loaded = false;
  try {
    const auto size = static_cast<unsigned>(text.size());
    const auto* bytes = reinterpret_cast<const unsigned char*>(text.data());
    loaded = binary ? parser.LoadBinaryFromMemory(&model, &complaints, &image_warnings, bytes, size)
                    : parser.LoadASCIIFromString(&model, &complaints, &image_warnings, text.data(), size, "");
  } catch (const Error&) {
    check_extensions(document);
    throw;
  } catch (const std::exception& fault) {
    complaints = fault.what();
  }
  // A missing extension is the better explanation of a failure.
  check_extensions(document);
  if (!loaded) throw Error("not valid glTF: " + one_line(complaints));
  if (!model.asset.version.starts_with("2.")) {
    throw Error("this is glTF version " + one_line(model.asset.version) + "; only version 2 is read");
  }
  note_skipped(complaints, document);

  std::uint64_t size = text.size();
  for (const tinygltf::Buffer& buffer : model.buffers) size += buffer.uri.empty() ? 0 : buffer.data.size();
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
