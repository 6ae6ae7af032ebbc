#include "cli/parser.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "dynmesh/error.hpp"

namespace dynmesh::cli {
namespace {

void add_flags(CLI::App& app, const FlagGroup& group) {
  for (const Flag& flag : group.flags) {
    const auto set = [&flag](const CLI::results_t& values) {
      try {
        // CLI11 records "true" for a bare switch, and would let --lossless=no switch it on too.
        if (flag.value.empty() && values.back() != "true") throw UsageError("it takes no value");
        for (std::size_t i = 0; flag.repeats && i + 1 < values.size(); ++i) flag.set(values[i]);
        flag.set(flag.value.empty() ? std::to_string(values.size()) : values.back());
      } catch (const UsageError& error) {
        throw UsageError(flag.name + ": " + error.what());
      }
      return true;
    };
    const std::string names = flag.short_name.empty() ? flag.name : flag.short_name + "," + flag.name;
    CLI::Option* option = app.add_option(names, CLI::callback_t(set));
    if (flag.value.empty()) option->expected(0);
    option->take_all();
  }
}

/// The command is the first word that names one; only common flags may come before it.
auto find_command(const Program& program, const std::vector<std::string>& arguments) {
  for (auto word = arguments.begin(); word != arguments.end(); ++word) {
    for (const Command& command : program.commands) {
      if (command.name == *word) return std::pair(&command, word);
    }
  }
  return std::pair(static_cast<const Command*>(nullptr), arguments.end());
}

/// CLI11 takes "-1.obj", a frame with a negative number, for an operand too.
bool looks_like_flag(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

}  // namespace

void parse(const Program& program, const std::vector<std::string>& arguments, Invocation& invocation) {
  const auto [command, command_word] = find_command(program, arguments);
  invocation.command = command;
  // Only the chosen command's flags are set up, which keeps start-up short.
  CLI::App app;
  app.set_help_flag();
  add_flags(app, program.common);
  std::vector<std::string> words = arguments;
  if (command != nullptr) {
    for (const FlagGroup& group : command->groups) add_flags(app, group);
    words.erase(words.begin() + (command_word - arguments.begin()));
  }
  // Operands are taken as extras: as positionals, CLI11 would read a folder named "[a]" as a list.
  app.allow_extras();
  std::reverse(words.begin(), words.end());
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  bool flags_ended = false;
  for (const std::string& word : app.remaining()) {
    if (!flags_ended && word == "--") {
      flags_ended = true;
    } else if (!flags_ended && looks_like_flag(word)) {
      throw UsageError("there is no flag " + word);
    } else if (word.empty()) {
      throw UsageError("an operand is empty");
    } else {
      invocation.operands.emplace_back(word);
    }
  }
}

}  // namespace dynmesh::cli
