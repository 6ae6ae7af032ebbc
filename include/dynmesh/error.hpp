#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace dynmesh {

/// Bad data or failed I/O. The message names the cause and, where they are known, the file and line.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Settings that are out of range or contradict each other.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// Receives one sentence for each thing that was skipped, guessed or not kept. It is called on the
/// caller's thread, and may be empty.
using WarningHandler = std::function<void(const std::string&)>;

}  // namespace dynmesh
