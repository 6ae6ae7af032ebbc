#include "file_formats/frames/name_numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <string_view>

#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

constexpr char number_mark = '\0';  // In no file name.
constexpr std::size_t most_exponent_digits = 3;

/// Each unit of time with its power of ten.
constexpr std::array<std::pair<std::string_view, int>, 6> time_units{
    {{"ns", -9}, {"us", -6}, {"\xC2\xB5s", -6}, {"ms", -3}, {"sec", 0}, {"s", 0}}};

/// How digits are read: every run as a counter, or as real numbers. With `after_counter`, a fraction needs
/// two runs in front of it, so that "sim2.1" is frame 1 of sim2, as it must be beside "sim2.1.5".
enum class Notation { counters, reals, after_counter };

/// A number and how it was spelled.
struct Spelling {
  long double value = 0;
  std::string_view whole;  ///< With its sign.
  std::string_view fraction;
  bool signed_exponent = false;
  bool has_unit = false;
};

struct Reading {
  std::vector<NumberedName> names;
  std::vector<std::vector<Spelling>> spellings;
};

bool is_letter_or_digit(char letter) {
  return is_digit(letter) || (letter & 0x80) != 0 || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
}

long double counter_value(std::string_view digits, long double before = 0) {
  for (const char digit : digits) before = before * 10 + (digit - '0');
  return before;
}

/// What stands before each number that has a plus sign or no sign.
std::set<std::string, std::less<>> plain_prefixes(std::span<const std::string> names) {
  std::set<std::string, std::less<>> prefixes;
  for (const std::string& name : names) {
    for (std::size_t at = 1; at < name.size(); ++at) {
      const char before = name[at - 1];
      if (is_digit(name[at]) && !is_digit(before) && before != '-')
        prefixes.insert(name.substr(0, at - (before == '+')));
    }
  }
  return prefixes;
}

class NameSplitter {
 public:
  NameSplitter(std::string_view text, Notation notation, const std::set<std::string, std::less<>>& prefixes)
      : text_(text), notation_(notation), prefixes_(prefixes) {}

  void add_to(Reading& reading) {
    NumberedName& name = reading.names.emplace_back();
    std::vector<Spelling>& spellings = reading.spellings.emplace_back();
    while (at_ < text_.size()) {
      if (!is_digit(text_[at_]) && !at_sign()) {
        name.pattern += text_[at_++];
        continue;
      }
      spellings.push_back(read_number());
      name.numbers.push_back(spellings.back().value);
      name.pattern += number_mark;
    }
  }

 private:
  char letter(std::size_t at) const { return at < text_.size() ? text_[at] : ' '; }

  std::string_view digits_at(std::size_t at) const {
    std::size_t end = at;
    while (is_digit(letter(end))) ++end;
    return end == at ? std::string_view() : text_.substr(at, end - at);
  }

  /// The dash of "run-3" joins words. It is a minus sign in "-3" and "run_-3", or if there is a "run2".
  bool at_sign() const {
    if (!is_digit(letter(at_ + 1)) || (text_[at_] != '-' && text_[at_] != '+')) return false;
    return at_ == 0 || !is_letter_or_digit(text_[at_ - 1]) || prefixes_.contains(text_.substr(0, at_));
  }

  /// Of runs of digits that dots join, only the last can be a fraction.
  std::string_view take_fraction(std::size_t number_start) {
    if (letter(at_) != '.') return {};
    const std::string_view digits = digits_at(at_ + 1);
    const std::size_t end = at_ + 1 + digits.size();
    const bool follows_counter =
        number_start >= 2 && text_[number_start - 1] == '.' && is_digit(text_[number_start - 2]);
    if (digits.empty() || (letter(end) == '.' && is_digit(letter(end + 1))) ||
        (notation_ == Notation::after_counter && !follows_counter)) {
      return {};
    }
    at_ = end;
    return digits;
  }

  int take_exponent(Spelling& number) {
    if (letter(at_) != 'e' && letter(at_) != 'E') return 0;
    const char sign = letter(at_ + 1);
    const bool has_sign = sign == '-' || sign == '+';
    const std::string_view digits = digits_at(at_ + 1 + has_sign);
    if (digits.empty() || digits.size() > most_exponent_digits) return 0;
    at_ += 1 + has_sign + digits.size();
    number.signed_exponent = has_sign;
    return static_cast<int>(counter_value(digits)) * (sign == '-' ? -1 : 1);
  }

  int take_unit(Spelling& number) {
    for (const auto& [unit, power] : time_units) {
      if (!text_.substr(at_).starts_with(unit) || is_letter_or_digit(letter(at_ + unit.size()))) continue;
      at_ += unit.size();
      number.has_unit = true;
      return power;
    }
    return 0;
  }

  Spelling read_number() {
    const std::size_t start = at_;
    at_ += !is_digit(text_[at_]);
    const std::string_view digits = digits_at(at_);
    at_ += digits.size();
    Spelling number;
    number.whole = text_.substr(start, at_ - start);
    int power = 0;
    if (notation_ != Notation::counters) {
      number.fraction = take_fraction(start);
      power = take_exponent(number) - static_cast<int>(number.fraction.size());
      power += take_unit(number);
    }
    // One division by an exact power gives "0.10" and "1e-1" the same value.
    const long double mantissa = counter_value(number.fraction, counter_value(digits));
    const long double scale = power == 0 ? 1 : std::pow(10.0L, std::abs(power));
    number.value = (power < 0 ? mantissa / scale : mantissa * scale) * (text_[start] == '-' ? -1 : 1);
    return number;
  }

  std::string_view text_;
  Notation notation_;
  const std::set<std::string, std::less<>>& prefixes_;
  std::size_t at_ = 0;
};

std::size_t count_fitting(const Reading& reading) {
  const std::string pattern = commonest_pattern(reading.names);
  return std::count_if(reading.names.begin(), reading.names.end(),
                       [&](const NumberedName& name) { return name.pattern == pattern; });
}

std::size_t count_distinct(const Reading& reading) {
  std::set<std::pair<std::string, std::vector<long double>>> distinct;
  for (const NumberedName& name : reading.names) distinct.emplace(name.pattern, name.numbers);
  return distinct.size();
}

/// The largest step between the values over the smallest, which is 1 for evenly spaced frames.
long double unevenness(const std::set<long double>& values) {
  long double least = std::numeric_limits<long double>::infinity();
  long double most = 0;
  for (auto value = values.begin(); value != values.end() && std::next(value) != values.end(); ++value) {
    least = std::min(least, *std::next(value) - *value);
    most = std::max(most, *std::next(value) - *value);
  }
  return most > 0 ? most / least : 1;
}

/// Whether the numbers at one place in the names are times. The doubtful case is that only the digits after
/// the point vary: "0.05, 0.1, 0.15" are times, but "shot2.9, shot2.10" count frames.
bool are_times(std::span<const Spelling> column) {
  const auto any = [&](auto test) { return std::any_of(column.begin(), column.end(), test); };
  const Spelling& first = column.front();
  if (!any([&](const Spelling& number) { return number.value != first.value; })) return false;
  if (any([](const Spelling& number) { return number.signed_exponent || number.has_unit; })) return true;
  if (!any([](const Spelling& number) { return !number.fraction.empty(); })) return false;
  if (any([&](const Spelling& number) { return number.whole != first.whole; })) return true;
  const bool below_one = std::abs(first.value) < 1;
  if (!any([&](const Spelling& number) { return number.fraction.size() != first.fraction.size(); }))
    return below_one;
  // A time that is printed with as few digits as it needs never ends with 0, and a counter that outgrows its
  // width passes through 10 or 100.
  if (any([](const Spelling& number) { return number.fraction.size() > 1 && number.fraction.back() == '0'; }))
    return false;
  if (below_one) return true;
  std::set<long double> times;
  std::set<long double> counters;
  for (const Spelling& number : column) {
    times.insert(number.value);
    counters.insert(counter_value(number.fraction));
  }
  constexpr long double margin = 1.001L;  // Rounding must not decide a tie.
  return margin * unevenness(times) < unevenness(counters);
}

bool has_times(const Reading& reading) {
  const std::string pattern = commonest_pattern(reading.names);
  std::vector<std::vector<Spelling>> columns(std::count(pattern.begin(), pattern.end(), number_mark));
  for (std::size_t i = 0; i < reading.names.size(); ++i) {
    if (reading.names[i].pattern != pattern) continue;
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].push_back(reading.spellings[i][k]);
  }
  return std::any_of(columns.begin(), columns.end(), are_times);
}

}  // namespace

std::vector<NumberedName> read_numbers(std::span<const std::string> names) {
  const auto prefixes = plain_prefixes(names);
  const auto read = [&](Notation notation) {
    Reading reading;
    for (const std::string& name : names) NameSplitter(name, notation, prefixes).add_to(reading);
    return reading;
  };
  Reading best = read(Notation::counters);
  for (const Notation notation : {Notation::reals, Notation::after_counter}) {
    Reading reading = read(notation);
    // As times, "take1.1" and "take1.10" would be the same frame.
    if (count_distinct(reading) < count_distinct(best)) continue;
    const std::size_t fitting = count_fitting(reading);
    const std::size_t to_beat = count_fitting(best);
    if (fitting > to_beat || (fitting == to_beat && notation == Notation::reals && has_times(reading)))
      best = std::move(reading);
  }
  return std::move(best.names);
}

std::string commonest_pattern(std::span<const NumberedName> names) {
  std::map<std::string, std::size_t> scores;
  for (const NumberedName& name : names)
    scores.try_emplace(name.pattern, !name.numbers.empty()).first->second += 2;
  const auto lower = [](const auto& a, const auto& b) { return a.second < b.second; };
  return std::max_element(scores.begin(), scores.end(), lower)->first;
}

}  // namespace dynmesh
