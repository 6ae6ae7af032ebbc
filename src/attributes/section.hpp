// The attribute section of a segment: lossy channels, stored normals, and a note on each attribute that
// changes. It wraps the segment's records, under a tool of their own, so a segment that has none pays
// nothing. The spans point at bytes that someone else owns. FROZEN.
#pragma once

#include "attributes/names.hpp"
#include "base/fixed_width.hpp"
#include "container/segment_body.hpp"

namespace dynmesh {

/// A frame's prediction may use this many frames of positions.
inline constexpr std::size_t window_frames = 5;

// What a prediction adds up, as wire numbers.
inline constexpr std::uint8_t constant_input = 0;
inline constexpr std::uint8_t mesh_value_input = 1;
inline constexpr std::uint8_t first_position_input = 2;  ///< x, y and z in the frame itself.
inline constexpr std::uint8_t first_step_input = 5;      ///< x, y and z of each step within the window.
inline constexpr std::uint8_t input_count = first_step_input + 3 * (window_frames - 1);

struct Term {
  std::uint8_t input = constant_input;
  float weight = 0;
};

/// One number of each row of a channel.
struct SignalColumn {
  std::uint32_t channel = 0;
  std::uint32_t column = 0;
  float unit = 1;  ///< What 1 in the signal's model is worth.
  double low = 0;  ///< The range that values are kept within.
  double high = 0;
  std::uint32_t decimals = 0;  ///< One more than values are rounded to; 0 if they are not.
  ByteSpan held;               ///< Labels for the rows that keep the mesh's value; empty if none does.
  /// By the frame's place in its window. Only the frames at a segment's ends are not in the middle.
  std::array<std::vector<Term>, window_frames> terms = {};

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(channel, limits::channels, "a signal's channel");
    stream.number(column, most_width - 1, "a signal's column");
    stream.fixed(unit);
    stream.fixed(low);
    stream.fixed(high);
    stream.number(decimals, most_decimals + 1, "the number of decimals");
    stream.block(held);
    for (std::vector<Term>& list : terms) {
      std::size_t count = list.size();
      stream.number(count, input_count, "the number of terms");
      list.resize(count);
      for (Term& term : list) {
        stream.number(term.input, input_count - 1, "a term's input");
        stream.fixed(term.weight);
      }
    }
  }
};

/// Which of a signal's rows are one point, and which points are neighbours. These are wire numbers.
enum class SignalPoints : std::uint8_t { rows, of_positions, nearest };

template <class Stream, class Item>
void layout_list(Stream& stream, std::vector<Item>& items, std::size_t most, const char* what) {
  std::size_t count = items.size();
  stream.number(count, most, what);
  items.resize(count);
  for (Item& item : items) item.layout(stream);
}

/// Up to four columns that share a temporal model.
struct SignalBody {
  Domain domain = Domain::vertices;
  std::vector<SignalColumn> columns;
  SignalPoints points = SignalPoints::rows;
  Predictor predictor = Predictor::blend;
  ByteSpan model;  ///< A segment's body with only clusters and patches; empty where the prediction is enough.
  std::uint64_t correction_count = 0;
  ByteSpan corrections;
  std::uint64_t exception_count = 0;
  ByteSpan exceptions;
  std::uint32_t checksum = 0;  ///< Of the decoded values.

  template <class Stream>
  void layout(Stream& stream) {
    constexpr std::uint64_t most_values =
        std::uint64_t{limits::corners} * limits::segment_frames * most_width;
    stream.number(domain, 1, "a signal's domain");
    layout_list(stream, columns, most_width, "a signal's width");
    if (columns.empty()) throw_damaged("a signal has no columns");
    tool_field(stream, points, SignalPoints::nearest, "kind of points");
    wire_field(stream, predictor, wire_predictors, "predictor");
    stream.block(model);
    stream.number(correction_count, most_values, "the number of corrections");
    if (correction_count > 0) stream.block(corrections);
    stream.number(exception_count, most_values, "the number of exceptions");
    if (exception_count > 0) stream.block(exceptions);
    stream.fixed(checksum);
  }
};

/// What `info` says of one attribute. Decoding does not use it.
struct AttributeNote {
  ByteSpan name;
  std::uint64_t bytes = 0;
  float max_error = 0;  ///< As the encoder measured it, like `rms`.
  float rms = 0;

  template <class Stream>
  void layout(Stream& stream) {
    stream.block(name);
    stream.number(bytes, std::uint64_t{1} << 48, "an attribute's size");
    bool lossy = max_error != 0;
    stream.number(lossy, 1, "the flag for a lossy attribute");
    if (!lossy) return;
    stream.fixed(max_error);
    stream.fixed(rms);
  }
};

/// The normals of consecutive frames, which decode without any others.
struct NormalGroup {
  ByteSpan normals;
  std::uint32_t checksum = 0;

  template <class Stream>
  void layout(Stream& stream) {
    stream.block(normals);
    stream.fixed(checksum);
  }
};

struct AttributeSection {
  static constexpr std::uint8_t records_tool = 2;

  ByteSpan records;  ///< The segment's other records.
  std::vector<AttributeNote> notes;
  std::vector<SignalBody> signals;
  std::vector<NormalGroup> normal_groups;
  std::uint32_t normal_group_frames = 0;
  bool exact_normals = false;

  bool needs_positions() const { return !signals.empty() || !normal_groups.empty(); }

  template <class Stream>
  void layout(Stream& stream) {
    std::uint8_t tool = records_tool;
    stream.number(tool, 255, "a tool identifier");
    stream.block(records);
    layout_list(stream, notes, std::size_t{2} * limits::channels + 1, "the number of attributes");
    layout_list(stream, signals, std::size_t{2} * limits::channels, "the number of signals");
    layout_list(stream, normal_groups, limits::segment_frames, "the number of groups of normals");
    if (normal_groups.empty()) return;
    stream.number(normal_group_frames, limits::segment_frames, "the length of a group of normals");
    stream.number(exact_normals, 1, "the flag for exact normals");
  }
};

/// Takes any segment's records. Those of another tool give an empty section that holds them.
inline AttributeSection read_attribute_section(FormatVersion version, ByteSpan records) {
  if (version != FormatVersion::v1 && !records.empty() && records[0] == AttributeSection::records_tool)
    return from_bytes<AttributeSection>(records);
  AttributeSection section;
  section.records = records;
  return section;
}

}  // namespace dynmesh
