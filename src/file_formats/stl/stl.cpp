#include "file_formats/stl/stl.hpp"

#include <charconv>
#include <cmath>

#include "platform/file.hpp"

namespace dynmesh {
namespace {

constexpr std::string_view comment_keyword = "comment ";

}  // namespace

bool is_stl(const std::filesystem::path& path) { return extension_of(path) == ".stl"; }

std::string title_as_comment(std::string_view title) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string comment(comment_keyword);
  for (const char letter : title) {
    const auto byte = static_cast<unsigned char>(letter);
    if (letter >= ' ' && letter <= '~' && letter != '%') {
      comment += letter;
    } else {
      comment += {'%', digits[byte / 16], digits[byte % 16]};
    }
  }
  return comment;
}

std::string comment_as_title(std::string_view comment) {
  if (comment.starts_with(comment_keyword)) comment.remove_prefix(comment_keyword.size());
  std::string title;
  while (!comment.empty()) {
    const char* text = comment.data();
    unsigned char byte = 0;
    const bool escaped = comment.size() >= 3 && text[0] == '%' &&
                         std::from_chars(text + 1, text + 3, byte, 16).ptr == text + 3;
    title += escaped ? static_cast<char>(byte) : text[0];
    comment.remove_prefix(escaped ? 3 : 1);
  }
  return title;
}

std::array<double, 3> facet_normal(const double* a, const double* b, const double* c) {
  const double u[] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
  const double v[] = {c[0] - a[0], c[1] - a[1], c[2] - a[2]};
  std::array normal = {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
  const double length = std::sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
  if (!(length > 0)) return {};
  // Adding zero turns -0 into 0.
  for (double& value : normal) value = value / length + 0.0;
  return normal;
}

}  // namespace dynmesh
