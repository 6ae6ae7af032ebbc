#pragma once

#include <string>

#include "file_formats/text/scanner.hpp"

namespace dynmesh {

/// Counts the `v`, `vt` or `vn` lines of a file, and reads indices into them. A face may come before
/// its vertices, so the largest index is checked at the end.
class Rows {
 public:
  Rows(Scanner& in, std::string noun, std::size_t most) : in_(in), noun_(std::move(noun)), most_(most) {}

  const std::string& noun() const { return noun_; }
  std::size_t count() const { return count_; }

  void add() {
    if (++count_ > most_)
      in_.fail("the " + noun_ + " count passes the limit of " + std::to_string(most_), ErrorCode::limit);
  }

  /// Zero-based.
  std::uint32_t read_index() {
    const std::int64_t written = in_.integer();
    const std::int64_t index = written < 0 ? static_cast<std::int64_t>(count_) + written + 1 : written;
    if (index <= 0) {
      fail(written, written == 0 ? "indices count from 1" : std::to_string(count_) + " come before it");
    }
    if (index > largest_) {
      largest_ = index;
      largest_at_ = in_.offset();
    }
    return static_cast<std::uint32_t>(index - 1);
  }

  void check_indices() const {
    go_to_largest_index();
    if (static_cast<std::size_t>(largest_) > count_) fail(largest_, "the file has " + std::to_string(count_));
  }

  /// For a warning about indices that are not checked.
  void go_to_largest_index() const { in_.move_to(largest_at_); }

 private:
  [[noreturn]] void fail(std::int64_t index, const std::string& cause) const {
    in_.fail(noun_ + " index " + std::to_string(index) + " is out of range: " + cause);
  }

  Scanner& in_;
  std::string noun_;
  std::size_t most_;
  std::size_t count_ = 0;
  std::int64_t largest_ = 0;
  std::size_t largest_at_ = 0;
};

}  // namespace dynmesh
