#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh {

/// Keeps the first warning on each topic, so that a sequence gives it once and not for every frame.
/// A worker thread gathers its own, and the caller's thread merges them in frame order.
class Warnings {
 public:
  Warnings() = default;
  explicit Warnings(WarningHandler handler) : handler_(std::move(handler)) {}

  bool wants(const std::string& topic) const {
    const auto same = [&](const auto& warning) { return warning.first == topic; };
    return std::none_of(given_.begin(), given_.end(), same);
  }

  void add(const std::string& topic, const std::string& text) {
    if (!wants(topic)) return;
    given_.emplace_back(topic, text);
    if (handler_) handler_(text);
  }

  /// For topics that a file chooses, of which there may be any number. The last few share one warning.
  void add_named(const std::string& topic, const std::string& text) {
    if (given_.size() < most_topics || !wants(topic)) return add(topic, text);
    add("overflow", text + "; more such warnings are not shown");
  }

  void merge(const Warnings& other) {
    for (const auto& [topic, text] : other.given_) add_named(topic, text);
  }

 private:
  static constexpr std::size_t most_topics = 32;

  WarningHandler handler_;
  std::vector<std::pair<std::string, std::string>> given_;
};

}  // namespace dynmesh
