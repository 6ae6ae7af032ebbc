// Completion scripts for bash and zsh.
#include "cli/console.hpp"
#include "cli/flags.hpp"
#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

std::vector<Flag> all_flags(const Program& program, const Command& command) {
  std::vector<Flag> flags = program.common.flags;
  for (const FlagGroup& group : command.groups)
    flags.insert(flags.end(), group.flags.begin(), group.flags.end());
  return flags;
}

std::vector<std::string> spellings(const Flag& flag) {
  if (flag.short_name.empty()) return {flag.name};
  return {flag.short_name, flag.name};
}

std::string bash_case(const Program& program, const Command& command) {
  std::string text = "    " + command.name + ")\n      case $previous in\n";
  std::vector<std::string> names;
  for (const Flag& flag : all_flags(program, command)) {
    names.push_back(join(spellings(flag), " "));
    if (flag.value.empty()) continue;
    text += "        " + join(spellings(flag), "|") + ") ";
    text += flag.takes_path() ? "return ;;\n" : "words='" + join(flag.choices, " ") + "' ;;\n";
  }
  return text + "        *) [[ $current == -* ]] || return; words='" + join(names, " ") +
         "' ;;\n      esac ;;\n";
}

std::string bash_script(const Program& program) {
  std::string cases;
  std::string first_words;
  for (const Command& command : program.commands) {
    cases += bash_case(program, command);
    first_words += command.name + " ";
  }
  return R"(# Completion of dynmesh for bash. Returning no words falls back to file names.
_dynmesh() {
  local current=$2 previous=$3 command='' word words
  COMPREPLY=()
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $word == [a-z]* ]]; then command=$word; break; fi
  done
  case $command in
)" + cases +
         "    *) words='" + first_words + R"(--help --version' ;;
  esac
  compopt +o default 2>/dev/null
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _dynmesh dynmesh
)";
}

/// Text for a description inside single quotes.
std::string zsh_description(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == ':' || letter == '[' || letter == ']') escaped += '\\';
    escaped += letter == '\'' ? "'\\''" : std::string(1, letter);
  }
  return escaped;
}

std::string zsh_flags(const std::vector<Flag>& flags) {
  std::string text;
  for (const Flag& flag : flags) {
    const std::string words = flag.choices.empty() ? " " : "(" + join(flag.choices, " ") + ")";
    const std::string value =
        ":" + zsh_description(flag.value) + ":" + (flag.takes_path() ? "_files" : words);
    for (const std::string& name : spellings(flag)) {
      text += " \\\n    '" + name + "[" + zsh_description(flag.help) + "]" +
              (flag.value.empty() ? "" : value) + "'";
    }
  }
  return text;
}

std::string zsh_script(const Program& program) {
  std::string commands;
  std::string cases;
  for (const Command& command : program.commands) {
    commands += "  '" + command.name + ":" + zsh_description(command.summary) + "'\n";
    cases += "  " + command.name + ") _arguments" + zsh_flags(all_flags(program, command)) +
             " \\\n    '*:file:_files' ;;\n";
  }
  return "#compdef dynmesh\n\nlocal state line\nlocal -a subcommands=(\n" + commands + ")\n_arguments" +
         zsh_flags(program.common.flags) + R"( \
    '1:command:{_describe command subcommands}' '*::operand:->operand' && return
[[ $state == operand ]] || return
case $words[1] in
)" + cases +
         "esac\n";
}

}  // namespace

Command completion_command(const Program& program) {
  return {.name = "completion",
          .operands = "bash|zsh",
          .min_operands = 1,
          .summary = "Print a shell's completion script",
          .details = "Installing dynmesh installs both.",
          .examples = {{"Complete in this bash session", "source <(dynmesh completion bash)"}},
          .run = [&program](const Paths& shell) {
            const bool bash = parse_choice(shell[0].string(), {"bash", "zsh"}) == 0;
            print(bash ? bash_script(program) : zsh_script(program));
          }};
}

}  // namespace dynmesh::cli
