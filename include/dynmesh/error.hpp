#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>

namespace dynmesh {

/// What kind of failure an Error reports, for programs that act on it. Later releases may add codes.
enum class ErrorCode : std::uint8_t {
  bad_input,     ///< A mesh file or a frame is malformed, or does not suit what was asked for.
  damaged,       ///< A .dmc file is cut off or altered, or is not a .dmc file at all.
  newer_format,  ///< A .dmc file uses a format or a tool of a later release.
  limit,         ///< The data passes a value in limits.hpp, or needs more memory than was allowed.
  io,            ///< The system could not read or write, or the output exists already.
  usage,         ///< Settings are out of range or contradict each other. See UsageError.
};

/// Bad data or failed I/O. The message names the cause and, where they are known, the file and line.
class Error : public std::runtime_error {
 public:
  /// These constructors give ErrorCode::bad_input.
  using std::runtime_error::runtime_error;
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  ErrorCode code() const noexcept { return code_; }

  /// The same error with `prefix`, such as a file's name and a colon, in front of its message.
  Error prefixed(const std::string& prefix) const { return {code_, prefix + what()}; }

 private:
  ErrorCode code_ = ErrorCode::bad_input;
};

/// Settings that are out of range or contradict each other.
class UsageError : public Error {
 public:
  explicit UsageError(const std::string& message) : Error(ErrorCode::usage, message) {}
};

/// Receives one sentence for each thing that was skipped, guessed or not kept. It is called on the
/// caller's thread, and may be empty.
using WarningHandler = std::function<void(const std::string&)>;

}  // namespace dynmesh
