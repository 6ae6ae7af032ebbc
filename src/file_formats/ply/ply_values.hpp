// The data of a PLY file as a run of numbers, whether it is text or binary.
#pragma once

#include <cmath>
#include <type_traits>

#include "dynmesh/error.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/float_bits.hpp"
#include "file_formats/ply/ply_header.hpp"
#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {

class PlyValueReader {
 public:
  /// The data starts at `start`. Text must end with a newline.
  PlyValueReader(std::string_view bytes, std::size_t start, std::optional<std::endian> order,
                 const std::string& name)
      : in_(bytes, name), order_(order), name_(name) {
    in_.move_to(start);
  }

  std::string_view rest() const { return in_.rest(); }
  bool used_decimal_commas() { return in_.used_decimal_commas(); }

  /// Says where a fault in binary data is. In text, each row has its own line.
  void begin_row(const PlyElement& element, std::uint64_t row) {
    element_ = &element;
    row_ = row;
    if (!order_ && !skip_empty_lines()) fail_short();
  }

  void end_row() {
    if (order_) return;
    if (in_.more())
      in_.fail_word("is one value more than the header gives each " + quoted_text(element_->name));
    in_.next_line();
  }

  /// May be NaN or infinite.
  double any_value(NumberType type) {
    if (!order_) {
      const double value = in_.any_number();
      if (is_integer(type) && !holds(type, value)) in_.fail_word("does not fit its integer type");
      return value;
    }
    return with_type(type, [&, order = *order_]<class T>(T) -> double {
      const std::string_view bytes = in_.rest();
      if (bytes.size() < sizeof(T)) fail_short();
      in_.move_to(in_.offset() + sizeof(T));
      if constexpr (std::is_same_v<T, float>)
        return from_float_bits(load<std::uint32_t>(bytes.data(), order));
      return load<T>(bytes.data(), order);
    });
  }

  /// Must be within the limit on coordinates.
  double value(const PlyProperty& property) {
    const double value = any_value(property.type);
    if (std::abs(value) <= limits::coordinate) return value;
    const std::string where = ", in the property " + quoted_text(property.name);
    if (std::isfinite(value)) fail("a value passes the limit of 1e30" + where, ErrorCode::limit);
    fail("a value is NaN or infinite" + where);
  }

  std::size_t list_length(NumberType type) {
    const double length = any_value(type);
    if (length < 0) fail("a list has a negative length");
    if (length > static_cast<double>(rest().size())) fail_short();
    return static_cast<std::size_t>(length);
  }

  void skip(const PlyProperty& property) {
    const std::size_t count = property.length_type ? list_length(*property.length_type) : 1;
    for (std::size_t i = 0; i < count; ++i) any_value(property.type);
  }

  /// Whether anything but blank lines is left.
  bool more() {
    return order_ ? rest().find_first_not_of("\r\n") != std::string_view::npos : skip_empty_lines();
  }

  [[noreturn]] void fail(const std::string& cause, ErrorCode code = ErrorCode::bad_input) const {
    if (!order_) in_.fail(cause, code);
    throw Error(code, name_ + ": " + quoted_text(element_->name) + " " + std::to_string(row_) + ": " + cause);
  }

 private:
  bool skip_empty_lines() {
    while (!in_.done() && !in_.more()) in_.next_line();
    return !in_.done();
  }

  [[noreturn]] void fail_short() const {
    fail("the file ends after " + std::to_string(row_) + " of its " + std::to_string(element_->count) + " " +
         quoted_text(element_->name) + " rows");
  }

  Scanner in_;
  std::optional<std::endian> order_;
  const std::string& name_;
  const PlyElement* element_ = nullptr;
  std::uint64_t row_ = 0;
};

/// Writes text, or little-endian binary.
class PlyValueWriter {
 public:
  PlyValueWriter(std::string& bytes, bool binary) : bytes_(bytes), binary_(binary), row_at_(bytes.size()) {}

  /// An integer `type` must hold the values.
  void values(NumberType type, std::span<const double> values, std::optional<int> decimals = {}) {
    if (!binary_) return append_numbers(bytes_, values, decimals);
    with_type(type, [&]<class T>(T) {
      for (const double value : values) {
        if constexpr (std::is_same_v<T, float>) {
          append_binary(bytes_, to_float_bits(value), std::endian::little);
        } else {
          append_binary(bytes_, static_cast<T>(value), std::endian::little);
        }
      }
    });
  }

  void value(NumberType type, double value) { values(type, {&value, 1}); }

  void end_row() {
    if (binary_) return;
    bytes_.erase(row_at_, 1);  // The space before the first number.
    bytes_ += '\n';
    row_at_ = bytes_.size();
  }

 private:
  std::string& bytes_;
  bool binary_;
  std::size_t row_at_;
};

}  // namespace dynmesh
