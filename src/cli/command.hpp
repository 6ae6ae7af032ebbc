// The command line as data. The parser, the help, the man page and shell completion all come from it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace dynmesh::cli {

using Paths = std::vector<std::filesystem::path>;

struct Flag {
  std::string name;   ///< Such as "--output".
  std::string value;  ///< What the help calls its value, such as "FILE"; empty for a switch.
  std::string help;
  /// Receives the value, or for a switch how often it was given. Throws UsageError for a bad value.
  std::function<void(const std::string&)> set;
  std::string short_name = {};
  std::vector<std::string> choices = {};
  bool repeats = false;  ///< `set` receives every value that is given, and not only the last.

  bool takes_path() const { return value == "FILE" || value == "PATH"; }
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

struct Example {
  std::string purpose;
  std::string line;
};

struct Command {
  std::string name;
  std::string operands;  ///< As the usage line shows them.
  std::size_t min_operands = 0;
  bool more_operands = false;
  std::string summary;
  std::string details;  ///< Wrapped for the help.
  std::vector<FlagGroup> groups = {};
  std::vector<Example> examples;
  std::function<void(const Paths& operands)> run;
};

struct Program {
  std::string summary;
  FlagGroup common;  ///< Every command takes these.
  std::vector<Command> commands;
  std::vector<Example> examples;
};

/// What the flags that every command takes have set.
struct CommonOptions {
  unsigned threads = 0;
};

// Each command refers to its argument, which must outlive it.
Command encode_command(const CommonOptions& common);
Command decode_command(const CommonOptions& common);
Command eval_command(const CommonOptions& common);
Command info_command();
Command verify_command(const CommonOptions& common);
Command concat_command();
Command completion_command(const Program& program);
Command manual_command(const Program& program);

}  // namespace dynmesh::cli
