// Unbuffered files whose failures throw Error with the path and the system's reason.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace dynmesh {

/// Throws "cannot `action` `name`: " and the text of `errno`.
[[noreturn]] void throw_system_error(const char* action, const std::string& name);

/// With its dot, in lower case.
std::string extension_of(const std::filesystem::path& path);

class File {
 public:
  File() = default;
  /// Owns `descriptor`. Throws for a negative one, so that it can take the result of `open` directly.
  File(int descriptor, const char* action, const std::string& name);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  static File open_for_reading(const std::filesystem::path& path);
  static File standard_input();
  static File standard_output();

  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }

  /// The bytes from here to the end of a regular file; unknown for a pipe or a device.
  std::optional<std::uint64_t> remaining() const;
  /// Where the next byte goes, if it can be written again later.
  std::optional<std::uint64_t> rewritable_offset() const;

  /// Fills `bytes` unless the file ends first, and returns the count. It never reads ahead.
  std::size_t read(std::span<char> bytes);
  void seek_by(std::int64_t bytes);
  void write(std::string_view bytes);
  // These two leave the file's position alone, so several threads may call them at once.
  void write_at(std::uint64_t offset, std::string_view bytes);
  void read_at(std::uint64_t offset, std::span<char> bytes) const;
  /// Network file systems report a full disk only on closing. This asks them, and keeps the file open.
  void check_written();

 private:
  int descriptor_ = -1;
  std::string name_;
};

/// The whole of a regular file of at most `most` bytes.
std::string read_file(const std::filesystem::path& path, std::uint64_t most = ~std::uint64_t{0});

}  // namespace dynmesh
