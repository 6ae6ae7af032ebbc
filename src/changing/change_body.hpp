// The sections of a chunk of changes. The spans point at bytes that someone else owns. FROZEN.
#pragma once

#include "changing/row_model.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh::changing {

/// The positions, and every channel that some frame of a chunk has.
inline constexpr std::uint32_t most_signals = 1 + 4 * limits::channels;

struct SignalSections {
  SignalPlan plan;
  ByteSpan rows;
  // These describe an attribute, and decoding does not use them.
  ByteSpan name;
  float rms = 0;
  float max_error = 0;

  template <class Stream>
  void layout(Stream& stream) {
    plan.layout(stream);
    stream.block(rows);
    stream.block(name);
    if (name.empty()) return;
    stream.fixed(rms);
    stream.fixed(max_error);
  }
};

struct ChangeBody {
  std::uint32_t checksum = 0;  ///< Of the positions of the frames that are not plain.
  ByteSpan records;            ///< Empty where a segment comes next, which has them.
  ByteSpan text;
  ByteSpan faces;
  std::vector<SignalSections> signals;  ///< The first is the positions.
  ByteSpan normals;                     ///< Empty if no frame that the chunk codes has its own.
  bool exact_normals = false;

  template <class Stream>
  void layout(Stream& stream) {
    stream.fixed(checksum);
    for (ByteSpan* section : {&records, &text, &faces, &normals}) stream.block(*section);
    if (!normals.empty()) stream.number(exact_normals, 1, "the normals flag");
    std::size_t count = signals.size();
    stream.number(count, most_signals, "the number of signals");
    signals.resize(count);
    for (SignalSections& signal : signals) signal.layout(stream);
    if (count == 0 || signals[0].plan.grids.size() != 3) throw_damaged("a chunk of changes has no positions");
  }
};

}  // namespace dynmesh::changing
