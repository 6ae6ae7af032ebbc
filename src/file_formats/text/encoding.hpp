#pragma once

#include <string>

namespace dynmesh {

/// Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. Other bytes stay as they are.
void convert_to_utf8(std::string& text);

enum class Backslash { plain, continues_line };

/// Ends every line, the last too, with a newline. Throws for a line over the limit, and for a NUL byte
/// other than a single one at the end.
void prepare_lines(std::string& text, const std::string& file, Backslash backslash = Backslash::plain);

}  // namespace dynmesh
