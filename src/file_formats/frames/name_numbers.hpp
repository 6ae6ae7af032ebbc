// The numbers in the names of frame files, read as counters or as times.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace dynmesh {

struct NumberedName {
  std::string pattern;               ///< The name with a mark for each number.
  std::vector<long double> numbers;  ///< Wide enough for a time stamp in nanoseconds.
};

/// Splits each name into text and numbers. "1.5" may be two counters or one time, so the names decide
/// together. Times may have a sign, an exponent and a unit, and those with a unit come out in seconds.
std::vector<NumberedName> read_numbers(std::span<const std::string> names);

/// The pattern that most names have; of equals, one with a number.
std::string commonest_pattern(std::span<const NumberedName> names);

}  // namespace dynmesh
