// The angles between two lists of normals.
#pragma once

#include <numbers>
#include <span>

#include "attributes/directions.hpp"

namespace dynmesh {

class NormalAngles {
 public:
  /// Both have x, y and z of the same number of normals. An original that has no direction is left out.
  void add(std::span<const float> original, std::span<const float> decoded) {
    for (std::size_t i = 0; i < original.size() / 3; ++i) {
      const auto wanted = directions::unit(directions::vector_at(original.data(), i));
      if (!wanted) continue;
      const auto found = directions::unit(directions::vector_at(decoded.data(), i));
      const double chord = found ? std::min(directions::length(*wanted - *found), 2.0) : 2;
      const double angle = 2 * std::asin(chord / 2) * (180 / std::numbers::pi);
      squared_ += angle * angle;
      largest_ = std::max(largest_, angle);
      ++count_;
    }
  }

  void add(const NormalAngles& other) {
    squared_ += other.squared_;
    count_ += other.count_;
    largest_ = std::max(largest_, other.largest_);
  }

  bool is_empty() const { return count_ == 0; }
  // In degrees.
  double rms() const { return is_empty() ? 0 : std::sqrt(squared_ / count_); }
  double largest() const { return largest_; }

 private:
  double squared_ = 0;
  double count_ = 0;
  double largest_ = 0;
};

}  // namespace dynmesh
