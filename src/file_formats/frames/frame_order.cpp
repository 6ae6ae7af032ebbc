#include "file_formats/frames/frame_order.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>

#include "file_formats/frames/name_numbers.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_named = 5;

struct Name : NumberedName {
  fs::path path;
};

/// What is compared of each file: no extension, and no folder unless folders differ.
std::vector<std::string> compared_texts(const std::vector<fs::path>& files) {
  const bool one_folder = std::all_of(files.begin(), files.end(), [&](const fs::path& file) {
    return file.parent_path().lexically_normal() == files[0].parent_path().lexically_normal();
  });
  std::vector<std::string> texts;
  texts.reserve(files.size());
  for (const fs::path& file : files) {
    texts.push_back(
        (one_folder ? file.stem() : (file.parent_path() / file.stem()).lexically_normal()).string());
  }
  return texts;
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
  append_numbers(text, {&value, 1}, std::abs(value) < 1 ? 12 : 6);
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
  std::vector<NumberedName> numbered = read_numbers(compared_texts(files));
  const std::string pattern = commonest_pattern(numbered);
  std::vector<Name> names;
  names.reserve(files.size());
  for (std::size_t i = 0; i < files.size(); ++i) names.push_back({std::move(numbered[i]), files[i]});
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
