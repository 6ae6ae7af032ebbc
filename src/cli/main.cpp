#include <exception>
#include <new>

#include "cli/console.hpp"
#include "cli/flags.hpp"
#include "cli/help.hpp"
#include "cli/parser.hpp"
#include "platform/process.hpp"

namespace dynmesh::cli {
namespace {

constexpr int exit_bad_data = 1;
constexpr int exit_bad_usage = 2;
constexpr std::uint32_t most_threads = 1024;

class Application {
 public:
  Application() {
    program_.summary = "Compress animated meshes with fixed connectivity";
    program_.common = common_flags();
    program_.commands = {encode_command(common_),      decode_command(common_),
                         eval_command(common_),        info_command(),
                         verify_command(common_),      concat_command(),
                         completion_command(program_), manual_command(program_)};
    program_.examples = {{"Compress", "dynmesh encode anim/*.obj -o out.dmc"},
                         {"Restore", "dynmesh decode out.dmc -o frames/"},
                         {"Measure the error", "dynmesh eval --kg anim/ frames/"}};
  }

  void run(const std::vector<std::string>& arguments) {
    parse(program_, arguments, invocation_);
    const auto& [command, operands] = invocation_;
    if (command == nullptr && !help_ && !version_) {
      throw UsageError(operands.empty() ? "name a command, such as encode, decode or eval"
                                        : "there is no command '" + operands[0].string() + "'");
    }
    if (version_) return print("dynmesh " DYNMESH_VERSION "\n");
    if (command == nullptr) return print(program_help(program_));
    if (help_) return print(command_help(program_, *command));
    if (operands.size() < command->min_operands)
      throw UsageError(command->name + " needs " + command->operands);
    if (operands.size() > command->min_operands && !command->more_operands) {
      throw UsageError("did not expect '" + operands[command->min_operands].string() + "'");
    }
    command->run(operands);
  }

  std::string help_hint() const {
    const std::string command = invocation_.command != nullptr ? invocation_.command->name + " " : "";
    return "Try 'dynmesh " + command + "--help'.";
  }

 private:
  FlagGroup common_flags() {
    const auto quiet = [](const std::string& times) {
      set_verbosity(times == "1" ? Verbosity::warnings : Verbosity::errors);
    };
    const auto verbose = [](const std::string&) { set_verbosity(Verbosity::details); };
    const auto threads = [this](const std::string& text) {
      common_.threads = parse_count(text, 0, most_threads);
    };
    Flag help = switch_flag("--help", "Show help with examples", help_);
    help.short_name = "-h";
    return {"General",
            {{"--quiet", "", "No summary or progress; given twice, no warnings either", quiet, "-q"},
             {"--verbose", "", "Also list the segments and sections of a .dmc", verbose, "-v"},
             {"--threads", "N", "Threads to use; by default, or with 0, one per core", threads},
             help,
             switch_flag("--version", "Show the version", version_)}};
  }

  CommonOptions common_;
  bool help_ = false;
  bool version_ = false;
  Program program_;
  Invocation invocation_;
};

int run(const std::vector<std::string>& arguments) {
  Application application;
  try {
    application.run(arguments);
    return 0;
  } catch (const UsageError& error) {
    log_error(error.what());
    log_summary(application.help_hint());
    return exit_bad_usage;
  } catch (const std::bad_alloc&) {
    log_error("out of memory; encoding with a smaller --memory makes both encode and decode need less");
  } catch (const std::exception& error) {
    log_error(error.what());
  }
  return exit_bad_data;
}

}  // namespace
}  // namespace dynmesh::cli

int main(int argc, char** argv) {
  dynmesh::prepare_process();
  return dynmesh::cli::run({argv + 1, argv + argc});
}
