#include <algorithm>
#include <cmath>
#include <numeric>

#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/stl/stl.hpp"
#include "file_formats/stl/weld.hpp"
#include "file_formats/text/encoding.hpp"
#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

constexpr double far_cosine = 0.94;       // 20 degrees; rounding and smoothing seldom turn a normal further.
constexpr double far_facet_share = 0.02;  // Slivers put a few normals far off in any mesh.

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::equal(word.begin(), word.end(), keyword.begin(), keyword.end(),
                    [](char letter, char lower) { return (letter | ' ') == lower; });
}

std::uint64_t declared_facets(std::string_view bytes) {
  return load<std::uint32_t>(&bytes[stl_title_bytes], std::endian::little);
}

/// Many binary files start with "solid" too. Their facet count has a zero byte, or else fits their size.
bool is_binary(std::string_view bytes) {
  const bool utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (!utf16 && bytes.substr(0, stl_header_bytes).find('\0') != std::string_view::npos) return true;
  return bytes.size() >= stl_header_bytes &&
         bytes.size() == stl_header_bytes + stl_facet_bytes * declared_facets(bytes);
}

/// Both readers fill `file.positions` with three corners for each facet, and `normals` with one.
class StlParser {
 public:
  explicit StlParser(const std::string& name) { file_.name = name; }

  void read_binary(std::string_view bytes) {
    file_.format = FileFormat::stl_binary;
    file_.position_type = NumberType::float32;
    const std::size_t facets = count_facets(bytes);
    std::string_view title = bytes.substr(0, stl_title_bytes);
    title = title.substr(0, title.find_last_not_of('\0') + 1);
    if (!title.empty()) file_.comments.push_back(title_as_comment(title));
    file_.positions.resize(9 * facets);
    normals_.resize(3 * facets);
    std::vector<double> attributes(facets);
    for (std::size_t facet = 0; facet < facets; ++facet) {
      const char* row = &bytes[stl_header_bytes + stl_facet_bytes * facet];
      const auto number = [&](std::size_t i) { return load<float>(row + 4 * i, std::endian::little); };
      for (std::size_t i = 0; i < 3; ++i) normals_[3 * facet + i] = number(i);
      for (std::size_t i = 0; i < 9; ++i) file_.positions[9 * facet + i] = coordinate(number(3 + i), facet);
      attributes[facet] = load<std::uint16_t>(row + stl_facet_bytes - 2, std::endian::little);
    }
    if (std::all_of(attributes.begin(), attributes.end(), [](double value) { return value == 0; })) return;
    file_.mesh.element_channels.push_back({ChannelKind::other, NumberType::uint16,
                                           std::string(stl_attribute_channel), 1, std::move(attributes)});
  }

  void read_text(std::string_view text) {
    file_.format = FileFormat::stl_ascii;
    Scanner in(text, file_.name);
    bool in_solid = false;
    for (std::string_view word = next_word(in); !word.empty(); word = next_word(in)) {
      if (is_keyword(word, "solid")) {
        const auto facets = static_cast<std::uint32_t>(normals_.size() / 3);
        const std::string name = on_one_line(in.rest_of_line());
        if (facets > 0 || !name.empty())
          file_.mesh.statements.push_back({StatementKind::object, facets, name});
        in_solid = true;
      } else if (in_solid && is_keyword(word, "endsolid")) {
        in.rest_of_line();
        in_solid = false;
      } else if (in_solid && is_keyword(word, "facet")) {
        read_facet(in);
      } else {
        in.fail(quoted_text(word) + " stands where " + (in_solid ? "facet or endsolid" : "solid") +
                " should");
      }
    }
    if (in_solid) file_.warnings.add("endsolid", file_.name + ": endsolid is missing, so it may be cut off");
    if (in.used_decimal_commas()) file_.warnings.add("commas", file_.name + decimal_comma_warning);
  }

  MeshFile finish(const ParseOptions& options) {
    const std::size_t facets = normals_.size() / 3;
    if (facets == 0 && !options.may_be_empty) throw Error(file_.name + ": it has no triangles");
    if (options.keep_normals && !options.positions_only) check_normals();
    Mesh& mesh = file_.mesh;
    mesh.vertex_count = static_cast<std::uint32_t>(3 * facets);
    mesh.kinds.assign(facets, ElementKind::polygon);
    mesh.starts.resize(facets + 1);
    for (std::uint32_t facet = 0; facet <= facets; ++facet) mesh.starts[facet] = 3 * facet;
    mesh.corners.resize(3 * facets);
    std::iota(mesh.corners.begin(), mesh.corners.end(), 0);
    if (options.known == nullptr || !weld_like(file_, options.known->mesh)) weld_by_position(file_);
    return std::move(file_);
  }

 private:
  std::size_t count_facets(std::string_view bytes) {
    if (bytes.size() < stl_header_bytes) throw Error(file_.name + ": it ends within its header");
    const std::size_t body = bytes.size() - stl_header_bytes;
    std::uint64_t facets = declared_facets(bytes);
    if (facets > body / stl_facet_bytes) {
      throw Error(file_.name + ": it declares " + std::to_string(facets) + " triangles, but ends after " +
                  std::to_string(body / stl_facet_bytes));
    }
    // A program that writes to a pipe cannot go back to fill in the count.
    if (facets == 0 && body % stl_facet_bytes == 0) facets = body / stl_facet_bytes;
    if (body > stl_facet_bytes * facets)
      file_.warnings.add("trailer", file_.name + ": what follows the last triangle is not kept");
    if (const auto fault = element_fault(ElementKind::polygon, 3, 3 * facets))
      throw fault->prefixed(file_.name + ": ");
    return facets;
  }

  double coordinate(double value, std::size_t facet) const {
    if (std::abs(value) <= limits::coordinate) return value;
    throw Error(std::isfinite(value) ? ErrorCode::limit : ErrorCode::bad_input,
                file_.name + ": triangle " + std::to_string(facet + 1) + " has a coordinate that is " +
                    (std::isfinite(value) ? "beyond 1e30" : "not a finite number"));
  }

  /// Words may be spread over lines in any way. It is empty at the end, and the cursor stays on the last
  /// line.
  static std::string_view next_word(Scanner& in) {
    while (!in.done() && !in.more()) {
      if (in.rest().find('\n') + 1 == in.rest().size()) return {};
      in.next_line();
    }
    return in.done() ? std::string_view() : in.word();
  }

  static void expect(Scanner& in, std::string_view word, const std::string_view keyword) {
    if (is_keyword(word, keyword)) return;
    in.fail((word.empty() ? "the file ends" : quoted_text(word) + " stands") + " where " +
            std::string(keyword) + " should" + (word.empty() ? " stand" : ""));
  }

  void read_facet(Scanner& in) {
    std::string_view word = next_word(in);
    const bool has_normal = is_keyword(word, "normal");
    for (int axis = 0; axis < 3; ++axis) normals_.push_back(has_normal ? in.any_number() : 0);
    if (has_normal) word = next_word(in);
    expect(in, word, "outer");
    expect(in, next_word(in), "loop");
    for (int corner = 0; corner < 3; ++corner) {
      expect(in, next_word(in), "vertex");
      for (int axis = 0; axis < 3; ++axis) file_.positions.push_back(in.number());
    }
    expect(in, next_word(in), "endloop");
    expect(in, next_word(in), "endfacet");
    if (const auto fault = element_fault(ElementKind::polygon, 3, normals_.size()))
      in.fail(fault->what(), fault->code());
  }

  /// Many programs state every normal as zero, which is no fault.
  void check_normals() {
    double far = 0;
    for (std::size_t at = 0; at < normals_.size(); at += 3) {
      const double* corners = &file_.positions[3 * at];
      const double* stated = &normals_[at];
      const std::array<double, 3> rebuilt = facet_normal(corners, corners + 3, corners + 6);
      const double length = std::sqrt(std::inner_product(stated, stated + 3, stated, 0.0));
      const double along = std::inner_product(stated, stated + 3, rebuilt.begin(), 0.0);
      if (rebuilt != std::array<double, 3>{} && along < far_cosine * length) ++far;
    }
    const double share = far > 0 ? 3 * far / static_cast<double>(normals_.size()) : 0;
    if (share <= far_facet_share) return;
    file_.warnings.add("far normals",
                       file_.name + ": normals are rebuilt from the order of each triangle's corners, and " +
                           rough_number(100 * share) +
                           " % of them differ from the file's by over 20 degrees");
  }

  MeshFile file_;
  std::vector<double> normals_;
};

}  // namespace

MeshFile parse_stl(std::string bytes, const std::string& name, const ParseOptions& options) {
  StlParser parser(name);
  if (is_binary(bytes)) {
    parser.read_binary(bytes);
  } else {
    convert_to_utf8(bytes);
    prepare_lines(bytes, name);
    parser.read_text(bytes);
  }
  return parser.finish(options);
}

}  // namespace dynmesh
