// Words and numbers of OBJ and PLY text, in any locale.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/quoted_text.hpp"
#include "dynmesh/error.hpp"

namespace dynmesh {

/// Stands for the end of a line that a backslash continues: a blank that still counts as a line.
inline constexpr char continued_line = '\v';

/// The powers of ten that a double holds exactly.
inline constexpr std::array<double, 23> powers_of_ten = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                         1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                         1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }
constexpr bool is_blank(char letter) { return letter != '\n' && is_space(letter); }

/// A cursor in text that ends with a newline. That newline stops every loop, so none checks a length.
class Scanner {
 public:
  Scanner(std::string_view text, std::string file) : text_(text), at_(text.data()), file_(std::move(file)) {}

  bool done() const { return offset() == text_.size(); }
  std::size_t offset() const { return at_ - text_.data(); }
  void move_to(std::size_t offset) { at_ = text_.data() + offset; }
  std::string_view rest() const { return text_.substr(offset()); }

  /// Skips blanks, and tells whether anything but a comment is left on the line.
  bool more() {
    while (is_blank(*at_)) ++at_;
    return *at_ != '\n' && *at_ != '#';
  }
  bool at_word_end() const { return ends_word(*at_); }
  bool at_digits() const { return is_digit(*at_) || *at_ == '-' || *at_ == '+'; }
  bool take(char letter) {
    if (*at_ != letter) return false;
    ++at_;
    return true;
  }
  /// Empty at a comment or the end of the line.
  std::string_view word() {
    more();
    const char* start = at_;
    while (!at_word_end()) ++at_;
    return {start, static_cast<std::size_t>(at_ - start)};
  }
  /// What is left of the line, with any comment, and no blank at either end.
  std::string_view rest_of_line();
  void next_line() {
    if (*at_ != '\n') find_line_end();
    ++at_;
  }

  /// The nearest double to the next word, which may be NaN or infinite.
  double any_number();
  /// The same, but it must be within the limit on coordinates.
  double number();
  /// A signed whole number, which may be followed by anything.
  std::int64_t integer() {
    const bool negative = take('-');
    if (!negative) take('+');
    if (!is_digit(*at_)) fail_word("is not a whole number");
    std::int64_t value = 0;
    for (; is_digit(*at_); ++at_) {
      value = value * 10 + (*at_ - '0');
      if (value >> 40 != 0) fail_word("is too large");
    }
    return negative ? -value : value;
  }

  /// Whether numbers had decimal commas. Throws if others had points, as then a comma may mean anything.
  bool used_decimal_commas();

  /// "file:line" of the cursor.
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause, ErrorCode code = ErrorCode::bad_input) const;
  /// Fails with the word around the cursor in front of `cause`.
  [[noreturn]] void fail_word(const std::string& cause, ErrorCode code = ErrorCode::bad_input) const;

 private:
  static constexpr bool ends_word(char letter) { return is_space(letter) || letter == '#'; }
  void find_line_end();
  double unusual_number();
  std::optional<double> microsoft_non_finite(std::string_view start);

  std::string_view text_;
  const char* at_;
  std::string file_;
  bool saw_point_ = false;
  std::optional<std::size_t> first_comma_;
};

}  // namespace dynmesh
