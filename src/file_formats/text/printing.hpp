// Numbers and names as text, in any locale.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace dynmesh {

inline constexpr int normal_decimals = 4;  ///< As Blender writes: 0.006 degrees.

/// Appends a space before each value. With `decimals` it rounds and drops trailing zeros; without,
/// it prints the shortest text that reads back as the same double.
void append_numbers(std::string& text, std::span<const double> values, std::optional<int> decimals = {});

/// The same for the x, y and z of a unit normal.
void append_normal(std::string& text, const float* normal);

/// With the shortest text that reads back as the same floats.
void append_exact_normal(std::string& text, const float* normal);

void append_integer(std::string& text, std::uint64_t value);

/// Three significant digits, for a message.
std::string rough_number(double value);

/// `text` with nothing that would end its line early or continue it into the next.
std::string on_one_line(std::string_view text);

}  // namespace dynmesh
