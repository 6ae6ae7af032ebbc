#include "cli/console.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <mutex>

#include "cli/text.hpp"
#include "dynmesh/error.hpp"
#include "platform/terminal.hpp"

namespace dynmesh::cli {
namespace {

class Console {
 public:
  Console() { logger_.set_pattern("%v"); }

  spdlog::logger& logger() { return logger_; }

  void log(spdlog::level::level_enum level, const char* prefix, const std::string& message) {
    if (!logger_.should_log(level)) return;
    const std::string line = prefix + printable(message);
    show_status("");
    logger_.log(level, spdlog::string_view_t(line));
  }

  /// Overwrites with spaces rather than an escape code, which not every terminal knows.
  void show_status(std::string text) {
    const std::lock_guard lock(mutex_);
    if (text.empty() && status_width_ == 0) return;
    if (const auto width = terminal_width(stderr)) text = text.substr(0, *width - 1);
    std::fprintf(stderr, "\r%-*s\r", status_width_, text.c_str());
    status_width_ = static_cast<int>(text.size());
  }

 private:
  spdlog::logger logger_{"dynmesh", std::make_shared<spdlog::sinks::stderr_sink_mt>()};
  std::mutex mutex_;
  int status_width_ = 0;
};

Console& console() {
  static Console instance;
  return instance;
}

}  // namespace

void set_verbosity(Verbosity verbosity) {
  constexpr std::array levels = {spdlog::level::err, spdlog::level::warn, spdlog::level::info,
                                 spdlog::level::debug};
  console().logger().set_level(levels[static_cast<std::size_t>(verbosity)]);
}

void log_error(const std::string& message) { console().log(spdlog::level::err, "dynmesh: error: ", message); }

void log_warning(const std::string& message) {
  console().log(spdlog::level::warn, "dynmesh: warning: ", message);
}

void log_summary(const std::string& message) { console().log(spdlog::level::info, "", message); }

void log_detail(const std::string& message) { console().log(spdlog::level::debug, "", message); }

bool details_wanted() { return console().logger().should_log(spdlog::level::debug); }

bool status_line_wanted() {
  return console().logger().should_log(spdlog::level::info) && is_terminal(stderr);
}

void show_status_line(const std::string& text) { console().show_status(text); }

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error(ErrorCode::io, std::string("cannot write to standard output: ") + std::strerror(errno));
  }
}

}  // namespace dynmesh::cli
