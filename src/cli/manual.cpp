// The man page, in roff.
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

constexpr const char* closing_sections = R"(.SH OUTPUT
Results go to standard output. Warnings, the summary line and, on a terminal, progress go to standard error.
A file gets its name only when it is complete, and replaces an existing file only with
.BR \-f .
.SH EXIT STATUS
.TP
.B 0
Success.
.TP
.B 1
Bad data, failed input or output, or an error above
.BR \-\-fail\-above .
.TP
.B 2
Bad usage.
.SH SEE ALSO
The manual in
.IR /usr/share/doc/dynmesh ,
or in the
.I docs
folder of the source.
)";

/// Lines of text that roff shows as they are.
std::string literal(const std::string& text) {
  std::string escaped = "\\&";
  for (const char letter : text) {
    if (letter == '-' || letter == '\\') escaped += '\\';
    escaped += letter;
    if (letter == '\n') escaped += "\\&";
  }
  return escaped + '\n';
}

std::string flag_list(const FlagGroup& group) {
  std::string text;
  for (const Flag& flag : group.flags) {
    const std::string choices = flag.choices.empty() ? "" : " One of: " + join(flag.choices, ", ") + ".";
    text += ".TP\n.B " + literal(signature(flag)) + literal(flag.help + "." + choices);
  }
  return text;
}

std::string example_list(const std::vector<Example>& examples) {
  std::string text;
  for (const Example& example : examples) {
    text += ".PP\n" + literal(example.purpose + ":") + ".RS 2\n.EX\n" + literal(example.line) + ".EE\n.RE\n";
  }
  return text;
}

std::string man_page(const Program& program) {
  std::string page = ".TH DYNMESH 1 \"\" \"dynmesh " DYNMESH_VERSION
                     "\"\n.nh\n.ad l\n.SH NAME\ndynmesh \\- " +
                     lower_case(program.summary) + "\n.SH SYNOPSIS\n";
  for (const Command& command : program.commands) {
    page += ".B dynmesh " + command.name + "\n" + literal("[FLAGS] " + command.operands) + ".br\n";
  }
  page += ".SH EXAMPLES\n" + example_list(program.examples) + ".SH FLAGS OF EVERY COMMAND\n" +
          flag_list(program.common) + ".SH COMMANDS\n";
  for (const Command& command : program.commands) {
    page += ".SS " + command.name + "\n" + literal(command.summary + ".\n" + command.details);
    for (const FlagGroup& group : command.groups) page += flag_list(group);
    page += example_list(command.examples);
  }
  return page + closing_sections;
}

}  // namespace

Command manual_command(const Program& program) {
  return {.name = "manual",
          .operands = "",
          .summary = "Print the man page",
          .details = "Installing dynmesh installs it too.",
          .examples = {{"Read it without installing", "dynmesh manual | man -l -"}},
          .run = [&program](const Paths&) { print(man_page(program)); }};
}

}  // namespace dynmesh::cli
