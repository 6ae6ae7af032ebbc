// What can be done with a .dmc without decoding it.
#include "dynmesh/archive.hpp"

#include <algorithm>
#include <memory>

#include "container/segment_walk.hpp"

namespace dynmesh {
namespace {

struct Part {
  const std::string* name;
  std::unique_ptr<ContainerReader> reader;
  std::optional<std::uint32_t> frames;
  bool changing = false;  ///< Its faces are known to change.

  std::uint32_t first() const { return reader->start().first_frame; }
};

template <class Action>
auto naming(const std::string& name, const std::ostream& output, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::io && output.fail()) throw;  // That is no fault of the input.
    throw error.prefixed(name + ": ");
  }
}

bool has_changing_faces(ContainerReader& reader) {
  if (!reader.can_seek()) return false;
  const ContainerReader::Cursor start = reader.cursor();
  std::optional<StoredSegment> segment = reader.next();
  while (segment && !segment->starts_later_run() && segment->mesh == reader.first_mesh())
    segment = reader.next();
  reader.go_to(start);
  return segment.has_value();
}

/// Whole files with a fixed mesh each are more likely to be mixed up than to be one sequence.
void check_same_sequence(const Part& first, const Part& other, bool may_change) {
  StartHead head = other.reader->start();
  if (head.version != first.reader->start().version) {
    const auto format = [](const Part& part) {
      return *part.name + " is format " + std::to_string(static_cast<int>(part.reader->start().version));
    };
    throw Error(format(first) + " and " + format(other) +
                ", so they cannot be joined; encode the older part again, from its originals or its "
                "decoded frames");
  }
  head.first_frame = first.first();
  head.frames = first.reader->start().frames;
  head.vertices = first.reader->start().vertices;
  head.elements = first.reader->start().elements;
  if (head.reordered != first.reader->start().reordered ||
      (!may_change && other.reader->first_mesh()->bytes != first.reader->first_mesh()->bytes)) {
    throw Error(*other.name + " has another mesh than " + *first.name +
                "; encode every part from the same input with --frames, and with the same --reorder");
  }
  if (head != first.reader->start())
    throw Error(*other.name + " has another file format or timing than " + *first.name);
}

}  // namespace

ArchiveInfo inspect_sequence(std::istream& input) {
  ContainerReader container(input);
  Summary summary(container.start());
  walk_segments(
      container, [&](const MeshHead& head, ByteSpan mesh) { summary.add(head, mesh); },
      [&](const StoredSegment&, const SegmentParts& parts) { summary.add(parts); });
  return summary.finish(container.position());
}

ArchiveInfo concat(std::span<const ConcatInput> inputs, std::ostream& output) {
  if (inputs.empty()) throw UsageError("there is nothing to join");
  std::vector<Part> parts;
  for (const ConcatInput& input : inputs) {
    naming(input.name, output, [&] {
      Part& part =
          parts.emplace_back(Part{&input.name, std::make_unique<ContainerReader>(*input.stream), {}});
      part.frames = part.reader->frame_count();
      part.changing = has_changing_faces(*part.reader);
    });
  }
  const bool may_change = parts.front().reader->start().version != FormatVersion::v1 &&
                          std::any_of(parts.begin(), parts.end(),
                                      [](const Part& part) { return part.changing || part.first() > 0; });
  for (const Part& part : parts) check_same_sequence(parts.front(), part, may_change);
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Part& a, const Part& b) { return a.first() < b.first(); });
  const bool ranges = parts.back().first() > 0;

  StartHead start = parts.front().reader->start();
  std::uint64_t total = 0;
  for (const Part& part : parts) total += part.frames.value_or(0);
  if (total > limits::frames)
    throw Error(ErrorCode::limit,
                "the parts have more than " + std::to_string(limits::frames) + " frames in all");
  start.frames =
      std::all_of(parts.begin(), parts.end(), [](const Part& part) { return part.frames; }) ? total : 0;
  ContainerWriter writer(output, start);
  for (const Part& part : parts) {
    const std::uint32_t expected = start.first_frame + writer.frames();
    if (ranges && part.first() != expected) {
      throw Error(*part.name + " starts at frame " + std::to_string(part.first()) +
                  ", but the parts before it end at frame " + std::to_string(expected - 1) +
                  (part.first() > expected ? ": frames are missing" : ": they overlap"));
    }
    naming(*part.name, output, [&] {
      walk_segments(
          *part.reader, [&](const MeshHead& head, ByteSpan mesh) { writer.use_mesh(head, mesh); },
          [&](const StoredSegment&, const SegmentParts& segment) { writer.write(segment); });
    });
  }
  return writer.finish();
}

}  // namespace dynmesh
