#include "file_formats/frames/frame_order.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <tuple>

#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

constexpr char number_mark = '\0';  // In no file name.
constexpr std::size_t most_named = 5;
constexpr const char* digits = "0123456789";

struct Name {
  fs::path path;
  std::string text;                  ///< What is compared: no extension, and no folder unless folders differ.
  std::string pattern;               ///< `text` with a mark for each number.
  std::vector<long double> numbers;  ///< Wide enough for a time stamp in nanoseconds.
};

bool is_letter_or_digit(char letter) {
  return is_digit(letter) || (letter & 0x80) != 0 || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
}

/// What stands before each number that has no dash in front of it.
std::set<std::string> plain_prefixes(const std::vector<Name>& names) {
  std::set<std::string> prefixes;
  for (const Name& name : names) {
    for (std::size_t at = 1; at < name.text.size(); ++at) {
      const char before = name.text[at - 1];
      if (is_digit(name.text[at]) && !is_digit(before) && before != '-')
        prefixes.insert(name.text.substr(0, at));
    }
  }
  return prefixes;
}

/// The dash of "run-3" joins words. It is a minus sign in "-3" and "run_-3", or if there is a "run2".
void split(Name& name, const std::set<std::string>& prefixes) {
  const std::string& text = name.text;
  for (std::size_t at = 0; at < text.size();) {
    const bool negative =
        text[at] == '-' && is_digit(text[at + 1]) &&
        (at == 0 || !is_letter_or_digit(text[at - 1]) || prefixes.contains(text.substr(0, at)));
    if (!negative && !is_digit(text[at])) {
      name.pattern += text[at++];
      continue;
    }
    long double number = 0;
    for (at += negative; is_digit(text[at]); ++at) number = number * 10 + (text[at] - '0');
    name.pattern += number_mark;
    name.numbers.push_back(negative ? -number : number);
  }
}

/// Reads "sim.1", "sim.1.25", "sim.1.5" and "sim.2" as times. It leaves names alone if only the digits
/// after the point vary, or if two times would be equal, as for "take1.1" and "take1.10".
void join_subframes(std::vector<Name>& names) {
  const std::string ending{number_mark, '.', number_mark};
  std::set<long double> wholes;
  std::vector<Name> joined;
  for (const Name& name : names) {
    if (name.pattern.ends_with(ending)) wholes.insert(name.numbers[name.numbers.size() - 2]);
  }
  if (wholes.empty()) return;
  for (Name name : names) {
    if (name.pattern.ends_with(ending)) {
      const auto decimals = static_cast<int>(name.text.size() - name.text.find_last_not_of(digits) - 1);
      const long double fraction = name.numbers.back() / std::pow(10.0L, decimals);
      name.numbers.pop_back();
      name.numbers.back() += std::copysign(fraction, name.numbers.back());
      name.pattern.resize(name.pattern.size() - 2);
    } else if (name.pattern.ends_with(number_mark)) {
      wholes.insert(name.numbers.back());
    }
    joined.push_back(std::move(name));
  }
  std::set<std::pair<std::string, std::vector<long double>>> distinct;
  for (const Name& name : joined) distinct.emplace(name.pattern, name.numbers);
  if (wholes.size() > 1 && distinct.size() == joined.size()) names = std::move(joined);
}

std::vector<Name> parse_names(const std::vector<fs::path>& files) {
  const bool one_folder = std::all_of(files.begin(), files.end(), [&](const fs::path& file) {
    return file.parent_path().lexically_normal() == files[0].parent_path().lexically_normal();
  });
  std::vector<Name> names;
  names.reserve(files.size());
  for (const fs::path& file : files) {
    const fs::path text = one_folder ? file.stem() : (file.parent_path() / file.stem()).lexically_normal();
    names.push_back({file, text.string(), "", {}});
  }
  const std::set<std::string> prefixes = plain_prefixes(names);
  for (Name& name : names) split(name, prefixes);
  join_subframes(names);
  return names;
}

/// The pattern that most names have; of equals, one with a number.
std::string commonest_pattern(const std::vector<Name>& names) {
  std::map<std::string, std::size_t> scores;
  for (const Name& name : names) scores.try_emplace(name.pattern, !name.numbers.empty()).first->second += 2;
  const auto lower = [](const auto& a, const auto& b) { return a.second < b.second; };
  return std::max_element(scores.begin(), scores.end(), lower)->first;
}

/// Passes on the first few warnings of one kind, and then how many more there are.
void warn_of(const std::vector<std::string>& cases, const char* kind, const WarningHandler& warn) {
  for (std::size_t i = 0; i < std::min(cases.size(), most_named); ++i) warn(cases[i]);
  if (cases.size() > most_named)
    warn("there are " + std::to_string(cases.size() - most_named) + " more " + kind);
}

std::string number_text(long double number) {
  std::string text;
  const double value = static_cast<double>(number);
  append_numbers(text, {&value, 1}, 6);
  return text.substr(1);
}

void check_numbers(std::span<const Name> names, const WarningHandler& warn) {
  // The frame number is the one that changes most often.
  std::vector<std::size_t> changes(names[0].numbers.size());
  for (std::size_t i = 1; i < names.size(); ++i) {
    for (std::size_t k = 0; k < changes.size(); ++k)
      changes[k] += names[i].numbers[k] != names[i - 1].numbers[k];
  }
  const std::size_t column = std::max_element(changes.begin(), changes.end()) - changes.begin();
  const auto step_to = [&](std::size_t i) { return names[i].numbers[column] - names[i - 1].numbers[column]; };
  const auto same_prefix = [&](std::size_t i) {
    return std::equal(&names[i].numbers[0], &names[i].numbers[column], &names[i - 1].numbers[0]);
  };
  long double step = 0;
  for (std::size_t i = 1; i < names.size() && !changes.empty(); ++i) {
    if (same_prefix(i) && step_to(i) > 0 && (step == 0 || step_to(i) < step)) step = step_to(i);
  }
  const auto pair = [&](std::size_t i) {
    return names[i - 1].path.string() + " and " + names[i].path.string();
  };
  std::vector<std::string> faults;
  bool stride_named = step <= 1;
  for (std::size_t i = 1; i < names.size(); ++i) {
    if (names[i].numbers == names[i - 1].numbers) {
      faults.push_back(pair(i) + " have the same frame number; both are kept");
    } else if (!same_prefix(i)) {
      faults.push_back(pair(i) + " differ in more than the frame number; they are kept in this order");
    } else if (step_to(i) > 1.5 * step) {
      std::string missing = number_text(names[i - 1].numbers[column] + step);
      missing +=
          step_to(i) < 2.5 * step ? " is" : " to " + number_text(names[i].numbers[column] - step) + " are";
      faults.push_back("there is a gap in the frame numbers between " + pair(i) + ": " + missing +
                       " missing");
    } else if (!stride_named) {
      stride_named = true;
      warn("the frame numbers leave gaps: they go up by " + number_text(step) + ", as between " + pair(i));
    }
  }
  warn_of(faults, "gaps or repeats in the frame numbers", warn);
}

}  // namespace

void sort_frames(std::vector<fs::path>& files, const WarningHandler& warn) {
  if (files.size() < 2) return;
  std::vector<Name> names = parse_names(files);
  const std::string pattern = commonest_pattern(names);
  const auto fits = [&](const Name& name) { return name.pattern == pattern; };
  std::sort(names.begin(), names.end(), [&](const Name& a, const Name& b) {
    if (fits(a) != fits(b)) return fits(a);
    return std::tie(a.pattern, a.numbers, a.path) < std::tie(b.pattern, b.numbers, b.path);
  });
  for (std::size_t i = 0; i < names.size(); ++i) files[i] = names[i].path;
  if (!warn) return;
  const auto fitting = static_cast<std::size_t>(std::count_if(names.begin(), names.end(), fits));
  check_numbers(std::span(names).first(fitting), warn);
  std::vector<std::string> strays;
  for (std::size_t i = fitting; i < names.size(); ++i) {
    strays.push_back(files[i].string() + " does not fit the pattern of " + files[0].filename().string() +
                     "; it is kept at the end, as frame " + std::to_string(i));
  }
  warn_of(strays, "files that do not fit the pattern", warn);
}

}  // namespace dynmesh
