#include "file_formats/text/encoding.hpp"

#include <string_view>

#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t none = std::string::npos;

void append_utf8(std::string& text, std::uint32_t point) {
  if (point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) point = 0xFFFD;
  const int tail = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
  constexpr std::uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[tail] | point >> 6 * tail);
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (point >> 6 * i & 0x3F));
}

/// Converts `text` if it starts with a byte-order mark or an ASCII character in units of this kind.
template <class Unit>
bool convert_from(std::string& text, std::endian order) {
  const std::size_t count = text.size() / sizeof(Unit);
  const auto unit = [&](std::size_t i) -> std::uint32_t {
    return load<Unit>(&text[i * sizeof(Unit)], order);
  };
  if (count == 0 || (unit(0) != 0xFEFF && (unit(0) == 0 || unit(0) >= 0x80))) return false;
  std::string converted;
  converted.reserve(count + 1);
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t point = unit(i);
    if (point >> 10 == 0x36 && i + 1 < count && unit(i + 1) >> 10 == 0x37) {
      point = 0x10000 + ((point & 0x3FF) << 10 | (unit(++i) & 0x3FF));
    }
    append_utf8(converted, point);
  }
  text = std::move(converted);
  return true;
}

/// A comment may end with a Windows folder, whose backslash must not swallow the next line.
void join_continued_lines(std::string& text) {
  const std::string_view view = text;
  for (std::size_t at = view.find('\\'); at != none; at = view.find('\\', at)) {
    const std::size_t end = view.find('\n', at);
    const std::size_t start = view.find_last_of("\n\v", at) + 1;
    const std::size_t last = view.find_last_not_of(" \t\r", end - 1);
    if (view[last] == '\\' && view.substr(start, end - start).find('#') == none) {
      text[last] = ' ';
      if (end + 1 < text.size()) text[end] = continued_line;
    }
    at = end;
  }
}

/// DOS ends a file with Ctrl-Z, and ZBrush with one NUL. A run of NULs stays, since that is what a crash
/// leaves where data should be.
void drop_end_mark(std::string& text) {
  const std::size_t last = text.find_last_not_of(" \t\r\n");
  if (last != none && (text[last] == '\x1A' || text[last] == '\0')) text.resize(last);
}

[[noreturn]] void fail_at(std::string_view text, const std::string& file, std::size_t offset,
                          const std::string& cause, ErrorCode code = ErrorCode::bad_input) {
  Scanner scanner(text, file);
  scanner.move_to(offset);
  scanner.fail(cause, code);
}

}  // namespace

void convert_to_utf8(std::string& text) {
  using enum std::endian;
  if (!convert_from<std::uint32_t>(text, little) && !convert_from<std::uint32_t>(text, big) &&
      !convert_from<std::uint16_t>(text, little)) {
    convert_from<std::uint16_t>(text, big);
  }
  std::size_t marks = 0;  // Some editors add one at each save.
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
}

void prepare_lines(std::string& text, const std::string& file, Backslash backslash) {
  drop_end_mark(text);
  if (!text.ends_with('\n')) text += '\n';
  for (std::size_t at = text.find('\r'); at != none; at = text.find('\r', at + 1)) {
    if (text[at + 1] != '\n') text[at] = '\n';
  }
  if (backslash == Backslash::continues_line) join_continued_lines(text);
  if (const std::size_t nul = text.find('\0'); nul != none) {
    fail_at(text, file, nul, "there is a NUL byte, so the file is damaged or is not text");
  }
  for (std::size_t start = 0; text.size() - start > limits::line_bytes;) {
    const std::size_t end = text.rfind('\n', start + limits::line_bytes);
    if (end == none || end < start) {
      fail_at(text, file, start,
              "the line passes the limit of " + std::to_string(limits::line_bytes) + " bytes",
              ErrorCode::limit);
    }
    start = end + 1;
  }
}

}  // namespace dynmesh
