// Results go to standard output; the log and the status line share standard error.
#pragma once

#include <string>
#include <string_view>

namespace dynmesh::cli {

/// Each shows what the ones before it show.
enum class Verbosity { errors, warnings, summary, details };

void set_verbosity(Verbosity verbosity);

// Each logs one line, with any control characters made visible.
void log_error(const std::string& message);
void log_warning(const std::string& message);
void log_summary(const std::string& message);
void log_detail(const std::string& message);

bool details_wanted();

/// Standard error is a terminal, and the user has not asked for quiet.
bool status_line_wanted();
/// Replaces the line below the log; empty text removes it. Any thread may call this.
void show_status_line(const std::string& text);

/// Writes to standard output. Throws Error if that fails.
void print(std::string_view text);

}  // namespace dynmesh::cli
