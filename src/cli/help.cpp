#include "cli/help.hpp"

#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void add_group(Rows& rows, const FlagGroup& group) {
  rows.insert(rows.end(), {{}, {group.title + ":"}});
  for (const Flag& flag : group.flags) {
    rows.push_back({"  " + signature(flag), flag.help});
    if (!flag.choices.empty()) rows.push_back({"", "(" + join(flag.choices, ", ") + ")"});
  }
}

std::string examples_text(const std::vector<Example>& examples) {
  std::string text = "\nExamples:\n";
  for (const Example& example : examples) text += "  # " + example.purpose + "\n  " + example.line + "\n";
  return text;
}

}  // namespace

std::string signature(const Flag& flag) {
  return (flag.short_name.empty() ? "" : flag.short_name + ", ") + flag.name +
         (flag.value.empty() ? "" : " " + flag.value);
}

std::string program_help(const Program& program) {
  Rows rows = {{"Commands:"}};
  for (const Command& command : program.commands) rows.push_back({"  " + command.name, command.summary});
  add_group(rows, program.common);
  return "Usage: dynmesh COMMAND [FLAGS] ...\n\n" + program.summary + ".\n\n" + table(rows) +
         examples_text(program.examples) + "\n'dynmesh COMMAND --help' describes a command.\n";
}

std::string command_help(const Program& program, const Command& command) {
  Rows rows;
  for (const FlagGroup& group : command.groups) add_group(rows, group);
  add_group(rows, program.common);
  return "Usage: dynmesh " + command.name + " [FLAGS] " + command.operands + "\n\n" + command.summary +
         ".\n" + command.details + "\n" + table(rows) + examples_text(command.examples);
}

}  // namespace dynmesh::cli
