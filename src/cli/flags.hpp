// Flags of each type of value. Each stores into its last argument, which must outlive it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/command.hpp"
#include "dynmesh/files.hpp"

namespace dynmesh::cli {

// These throw UsageError unless the whole text is a value of their kind.
double parse_number(const std::string& text);
std::uint32_t parse_count(const std::string& text, std::uint32_t least, std::uint32_t most);
/// Returns the position of `text` among `choices`.
std::size_t parse_choice(const std::string& text, const std::vector<std::string>& choices);

Flag switch_flag(std::string name, std::string help, bool& target, bool value = true);
Flag number_flag(std::string name, std::string value, std::string help, std::optional<double>& target);
Flag count_flag(std::string name, std::string help, std::optional<std::uint32_t>& target);
Flag file_flag(std::string name, std::string help, std::optional<std::filesystem::path>& target);

template <class Value, class Target>
Flag choice_flag(std::string name, std::string value, std::string help,
                 const std::vector<std::pair<std::string, Value>>& choices, Target& target) {
  std::vector<std::string> words;
  words.reserve(choices.size());
  for (const auto& choice : choices) words.push_back(choice.first);
  const auto set = [choices, words, &target](const std::string& text) {
    target = choices[parse_choice(text, words)].second;
  };
  return {std::move(name), std::move(value), std::move(help), set, "", words};
}

/// Makes `flag` also set `given`, for a command that must tell it from its default.
Flag noting(Flag flag, bool& given);

struct OutputOptions {
  std::optional<std::filesystem::path> path;
  bool overwrite = false;

  /// Throws UsageError if there is none.
  const std::filesystem::path& required_path() const;
};

// Flags that several commands share.
Flag output_flag(std::string value, std::string help, OutputOptions& target);
Flag force_flag(bool& target);
Flag frames_flag(std::string help, FrameRange& target);
Flag object_flag(std::vector<std::string>& target);
Flag memory_flag(std::string help, std::uint64_t& target);
Flag decoder_memory_flag(std::uint64_t& target);
Flag normals_flag(bool& keep);
Flag fps_flag(std::string help, double& target, bool& given);
Flag clip_flag(ReadOptions& target);
Flag sampling_flag(ReadOptions& target);

}  // namespace dynmesh::cli
