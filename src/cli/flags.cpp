#include "cli/flags.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

constexpr std::uint32_t any_count = std::numeric_limits<std::uint32_t>::max();

template <class Number>
bool read_whole(const std::string& text, Number& number) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end;
}

std::uint64_t parse_size(const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::string unit = lower_case(text.substr(digits));
  double bytes = 0;
  if (read_whole(text.substr(0, digits), bytes) && bytes > 0) {
    for (const std::string prefix : {"", "k", "m", "g", "t"}) {
      if (unit == prefix || unit == prefix + "b" || unit == prefix + "ib") {
        return static_cast<std::uint64_t>(std::min(bytes, 0x1p62));
      }
      bytes *= 1024;
    }
  }
  throw UsageError("'" + text + "' is not a size such as 512M or 2G");
}

FrameRange parse_range(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) throw UsageError("'" + text + "' is not a range such as 10:20, 10: or :20");
  FrameRange range;
  if (colon > 0) range.begin = parse_count(text.substr(0, colon), 0, any_count);
  if (colon + 1 < text.size()) range.end = parse_count(text.substr(colon + 1), 0, any_count);
  if (range.end && *range.end <= range.begin) {
    throw UsageError("'" + text + "' holds no frames; A:B means frames A to B-1");
  }
  return range;
}

}  // namespace

double parse_number(const std::string& text) {
  double number = 0;
  if (read_whole(text, number) && std::isfinite(number)) return number;
  throw UsageError("'" + text + "' is not a number such as 0.05 or 1e-3");
}

std::uint32_t parse_count(const std::string& text, std::uint32_t least, std::uint32_t most) {
  std::uint32_t count = 0;
  if (read_whole(text, count) && count >= least && count <= most) return count;
  throw UsageError("'" + text + "' is not a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most));
}

std::size_t parse_choice(const std::string& text, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), lower_case(text));
  if (found == choices.end()) throw UsageError("'" + text + "' is not one of " + join(choices, ", "));
  return found - choices.begin();
}

Flag switch_flag(std::string name, std::string help, bool& target, bool value) {
  return {std::move(name), "", std::move(help), [&target, value](const std::string&) { target = value; }};
}

Flag number_flag(std::string name, std::string value, std::string help, std::optional<double>& target) {
  return {std::move(name), std::move(value), std::move(help),
          [&target](const std::string& text) { target = parse_number(text); }};
}

Flag count_flag(std::string name, std::string help, std::optional<std::uint32_t>& target) {
  return {std::move(name), "N", std::move(help),
          [&target](const std::string& text) { target = parse_count(text, 0, any_count); }};
}

Flag file_flag(std::string name, std::string help, std::optional<std::filesystem::path>& target) {
  return {std::move(name), "FILE", std::move(help), [&target](const std::string& text) {
            if (text.empty()) throw UsageError("the name is empty");
            target = text;
          }};
}

Flag noting(Flag flag, bool& given) {
  flag.set = [set = std::move(flag.set), &given](const std::string& text) {
    set(text);
    given = true;
  };
  return flag;
}

const std::filesystem::path& OutputOptions::required_path() const {
  if (!path) throw UsageError("say where to write, with -o");
  return *path;
}

Flag output_flag(std::string value, std::string help, OutputOptions& target) {
  Flag flag = file_flag("--output", std::move(help), target.path);
  flag.value = std::move(value);
  flag.short_name = "-o";
  return flag;
}

Flag force_flag(bool& target) {
  Flag flag = switch_flag("--force", "Replace files that exist", target);
  flag.short_name = "-f";
  return flag;
}

Flag frames_flag(std::string help, FrameRange& target) {
  return {"--frames", "A:B", std::move(help),
          [&target](const std::string& text) { target = parse_range(text); }};
}

Flag object_flag(std::vector<std::string>& target) {
  Flag flag{"--object", "GLOB", "Only the objects whose paths match; may be repeated",
            [&target](const std::string& text) { target.push_back(text); }};
  flag.repeats = true;
  return flag;
}

Flag memory_flag(std::string help, std::uint64_t& target) {
  return {"--memory", "SIZE", std::move(help),
          [&target](const std::string& text) { target = parse_size(text); }};
}

Flag decoder_memory_flag(std::uint64_t& target) {
  return memory_flag("Refuse a .dmc that needs more memory; default 16G", target);
}

Flag normals_flag(bool& keep) {
  return choice_flag<bool>("--normals", "WHAT", "Whether decoded frames have the input's normals rebuilt",
                           {{"keep", true}, {"drop", false}}, keep);
}

Flag fps_flag(std::string help, double& target, bool& given) {
  return {"--fps", "RATE", std::move(help), [&target, &given](const std::string& text) {
            given = true;
            target = parse_number(text);
            if (target <= 0) throw UsageError("the rate must be above 0");
          }};
}

Flag clip_flag(ReadOptions& target) {
  return {"--clip", "NAME", "glTF animation, by name or index, or all; default the first",
          [&target](const std::string& text) { target.clip = text; }};
}

Flag sampling_flag(ReadOptions& target) {
  return fps_flag("Frame rate, at which glTF is sampled; default 24", target.fps, target.fps_given);
}

}  // namespace dynmesh::cli
