#include "file_formats/ply/ply_header.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "dynmesh/error.hpp"
#include "file_formats/text/encoding.hpp"
#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

constexpr std::size_t not_found = std::string_view::npos;
constexpr std::size_t most_properties = 4096;  // Gaussian splats, the widest in use, have 62.

/// The classic and the sized names, in the order of NumberType.
constexpr std::array<std::array<std::string_view, 2>, 9> type_names = {{{"float", "float"},
                                                                        {"float", "float32"},
                                                                        {"double", "float64"},
                                                                        {"char", "int8"},
                                                                        {"uchar", "uint8"},
                                                                        {"short", "int16"},
                                                                        {"ushort", "uint16"},
                                                                        {"int", "int32"},
                                                                        {"uint", "uint32"}}};

NumberType type_named(std::string_view name, const Scanner& in) {
  for (std::size_t type = 1; type < type_names.size(); ++type) {
    if (name == type_names[type][0] || name == type_names[type][1]) return static_cast<NumberType>(type);
  }
  in.fail(quoted_text(name) + " is not a PLY number type");
}

std::string name_of(NumberType type) { return std::string(type_names[static_cast<std::size_t>(type)][0]); }

/// Binary data may start with a newline byte, so the header's last line ends as its first one does.
std::size_t header_size(std::string_view bytes, const std::string& name) {
  constexpr std::string_view last_word = "end_header";
  for (std::size_t at = bytes.find(last_word); at != not_found; at = bytes.find(last_word, at + 1)) {
    const std::size_t before = bytes.find_last_not_of(" \t", at - 1);
    if (at == 0 || before == not_found || !is_space(bytes[before])) continue;
    const std::size_t end = bytes.find_first_of("\r\n", at);
    if (end == not_found) return bytes.size();
    const std::string_view first_break = bytes.substr(bytes.find_first_of("\r\n"), 2);
    const bool bare_returns = first_break[0] == '\r' && first_break != "\r\n";
    return end + (!bare_returns && bytes.substr(end, 2) == "\r\n" ? 2 : 1);
  }
  throw Error(name + (bytes.starts_with("ply") ? ": the header has no end_header line"
                                               : ":1: it does not start with 'ply', so it is not PLY"));
}

std::optional<std::endian> read_format(Scanner& in) {
  const std::string_view format = in.word();
  if (format == "binary_little_endian") return std::endian::little;
  if (format == "binary_big_endian") return std::endian::big;
  if (format != "ascii") in.fail(quoted_text(format) + " is not a PLY format");
  return std::nullopt;
}

PlyProperty read_property(Scanner& in) {
  PlyProperty property;
  std::string_view type = in.word();
  if (type == "list") {
    property.length_type = type_named(in.word(), in);
    if (!is_integer(*property.length_type)) in.fail("the length of a list must have an integer type");
    type = in.word();
  }
  property.type = type_named(type, in);
  property.name = in.word();
  if (property.name.empty()) in.fail("the property has no name");
  return property;
}

/// `text` as one line that PLY readers skip. Free text, which some exporters put in a header, gets a keyword.
std::string comment_line(std::string_view text) {
  std::string line(text);
  const auto is_control = [](unsigned char letter) { return letter < ' ' && letter != '\t'; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  const std::string keyword = line.substr(0, line.find_first_of(" \t"));
  return keyword == "comment" || keyword == "obj_info" ? line : "comment " + line;
}

/// A declaration that passed for free text would shift every value after it.
void check_free_text(std::string_view first_word, const Scanner& in) {
  const auto is_odd = [](unsigned char letter) { return letter < ' ' || letter > '~'; };
  if (std::none_of(first_word.begin(), first_word.end(), is_odd)) return;
  if (first_word.find("property") == not_found && first_word.find("element") == not_found) return;
  in.fail(quoted_text(first_word) + " has a character that is not plain ASCII, such as a no-break space");
}

PlyElement read_element(Scanner& in) {
  PlyElement element{std::string(in.word()), 0, {}};
  in.more();
  const std::int64_t count = in.integer();
  if (count < 0 || !in.at_word_end()) in.fail_word("is not a count");
  element.count = count;
  return element;
}

}  // namespace

PlyHeader parse_ply_header(std::string_view bytes, const std::string& name, std::size_t& size) {
  size = header_size(bytes, name);
  std::string text(bytes.substr(0, size));
  prepare_lines(text, name);
  Scanner in(text, name);
  while (!in.more() && in.rest().size() > in.rest().find('\n') + 1) in.next_line();
  if (in.word() != "ply") in.fail("it does not start with 'ply', so it is not PLY");
  PlyHeader header;
  bool has_format = false;
  for (in.next_line(); !in.done(); in.next_line()) {
    const std::size_t line_start = in.offset();
    const std::string_view keyword = in.word();
    if (keyword == "format") {
      header.byte_order = read_format(in);
      has_format = true;
    } else if (keyword == "element") {
      header.elements.push_back(read_element(in));
    } else if (keyword == "property") {
      if (header.elements.empty()) in.fail("a property comes before any element");
      std::vector<PlyProperty>& properties = header.elements.back().properties;
      properties.push_back(read_property(in));
      if (properties.size() > most_properties) {
        in.fail("the element's properties pass the limit of " + std::to_string(most_properties),
                ErrorCode::limit);
      }
    } else if (keyword == "comment" && in.word() == "TextureFile") {
      header.textures.emplace_back(in.rest_of_line());
    } else if (keyword != "end_header") {
      check_free_text(keyword, in);
      in.move_to(line_start);
      if (const std::string_view line = in.rest_of_line(); !line.empty())
        header.comments.push_back(comment_line(line));
    }
  }
  if (!has_format) in.fail("the header has no format line");
  return header;
}

std::string ply_header_text(const PlyHeader& header) {
  std::string text = "ply\nformat ascii";
  if (header.byte_order) {
    text = header.byte_order == std::endian::big ? "ply\nformat binary_big_endian"
                                                 : "ply\nformat binary_little_endian";
  }
  text += " 1.0\n";
  for (const std::string& comment : header.comments) text += comment_line(comment) + '\n';
  for (const std::string& texture : header.textures)
    text += "comment TextureFile " + on_one_line(texture) + '\n';
  for (const PlyElement& element : header.elements) {
    text += "element " + element.name + ' ' + std::to_string(element.count) + '\n';
    for (const PlyProperty& property : element.properties) {
      text += property.length_type ? "property list " + name_of(*property.length_type) + ' ' : "property ";
      text += name_of(property.type) + ' ' + on_one_line(property.name) + '\n';
    }
  }
  return text + "end_header\n";
}

bool holds(NumberType type, double value) {
  return with_type(type, [&]<class T>(T) {
    return value >= std::numeric_limits<T>::lowest() && value <= std::numeric_limits<T>::max() &&
           static_cast<T>(value) == value;
  });
}

}  // namespace dynmesh
