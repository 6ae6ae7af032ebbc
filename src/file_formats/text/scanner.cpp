#include "file_formats/text/scanner.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "dynmesh/error.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh {

void Scanner::find_line_end() { move_to(text_.find('\n', offset())); }

std::string_view Scanner::rest_of_line() {
  more();
  const char* start = at_;
  find_line_end();
  const char* end = at_;
  while (end > start && is_blank(end[-1])) --end;
  return {start, static_cast<std::size_t>(end - start)};
}

// Digits and a power of ten that are both exact doubles give the nearest double in one division
// (Clinger 1990). That covers nearly all that exporters write.
double Scanner::any_number() {
  if (!more()) fail("the line ends where a number should be");
  const char* at = at_;
  const bool negative = *at == '-';
  at += negative;
  const char* first = at;
  std::uint64_t digits = 0;
  for (; is_digit(*at); ++at) digits = digits * 10 + (*at - '0');
  std::ptrdiff_t count = at - first;
  std::ptrdiff_t decimals = 0;
  if (*at == '.') {
    saw_point_ = true;
    first = ++at;
    for (; is_digit(*at); ++at) digits = digits * 10 + (*at - '0');
    decimals = at - first;
    count += decimals;
  }
  if (count == 0 || count > 19 || digits >> 53 != 0 || !is_space(*at)) return unusual_number();
  at_ = at;
  const double size = static_cast<double>(static_cast<std::int64_t>(digits)) / powers_of_ten[decimals];
  return negative ? -size : size;
}

// Microsoft's older C libraries print 1.#INF00, -1.#IND00 and 1.#QNAN0, which would pass for 1. and a
// comment. With few decimals they round the letters, to 1.#J or 1.#R, which no longer say which it was.
std::optional<double> Scanner::microsoft_non_finite(std::string_view start) {
  const bool negative = start.starts_with('-');
  if (negative || start.starts_with('+')) start.remove_prefix(1);
  if ((start != "1." && start != "1,") || *at_ != '#') return std::nullopt;
  if (std::string_view("IJQRS").find(at_[1]) == std::string_view::npos) return std::nullopt;
  ++at_;
  using Limits = std::numeric_limits<double>;
  const double size = word().starts_with("INF") ? Limits::infinity() : Limits::quiet_NaN();
  return negative ? -size : size;
}

double Scanner::unusual_number() {
  std::string_view text = word();
  if (const std::optional<double> value = microsoft_non_finite(text)) return *value;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string with_point;
  if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
    if (!is_digit(text.data()[comma + 1]) || text.find_first_of(",.", comma + 1) != std::string_view::npos) {
      fail_word("is not a number: a comma can stand for the decimal point, but cannot separate anything");
    }
    if (!first_comma_) first_comma_ = offset();
    with_point = text;
    with_point[comma] = '.';
    text = with_point;
  }
  double value = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (failure == std::errc::result_out_of_range) fail_word("is out of range");
  if (failure != std::errc() || end != text.data() + text.size()) fail_word("is not a number");
  return value;
}

double Scanner::number() {
  const double value = any_number();
  if (std::abs(value) <= limits::coordinate) return value;
  if (std::isfinite(value)) fail_word("passes the limit of 1e30", ErrorCode::limit);
  fail_word("is not a finite number (NaN or infinity)");
}

bool Scanner::used_decimal_commas() {
  if (!first_comma_) return false;
  if (!saw_point_) return true;
  move_to(*first_comma_);
  fail_word("has a decimal comma or a thousands separator, but other numbers have decimal points");
}

std::string Scanner::place() const {
  const std::string_view before = text_.substr(0, std::min(offset(), text_.size() - 1));
  const auto breaks = std::count_if(before.begin(), before.end(),
                                    [](char letter) { return letter == '\n' || letter == continued_line; });
  return file_ + ":" + std::to_string(breaks + 1);
}

void Scanner::fail(const std::string& cause, ErrorCode code) const {
  throw Error(code, place() + ": " + cause);
}

void Scanner::fail_word(const std::string& cause, ErrorCode code) const {
  std::size_t start = offset();
  std::size_t end = start;
  while (start > 0 && !is_space(text_[start - 1])) --start;
  while (end < text_.size() && !is_space(text_[end])) ++end;
  fail(quoted_text(text_.substr(start, end - start)) + " " + cause, code);
}

}  // namespace dynmesh
