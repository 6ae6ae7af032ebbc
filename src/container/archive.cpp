// What can be done with a .dmc without decoding it.
#include "dynmesh/archive.hpp"

#include <algorithm>
#include <memory>

#include "container/container.hpp"

namespace dynmesh {
namespace {

struct Part {
  const std::string* name;
  std::unique_ptr<ContainerReader> reader;
  std::optional<std::uint32_t> frames;

  std::uint32_t first() const { return reader->start().first_frame; }
};

template <class Action>
auto naming(const std::string& name, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw error.prefixed(name + ": ");
  }
}

void check_same_sequence(const Part& first, const Part& other) {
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
  if (other.reader->mesh() != first.reader->mesh()) {
    throw Error(*other.name + " has another mesh than " + *first.name +
                "; encode every part from the same input with --frames, and with the same --reorder");
  }
  if (head != first.reader->start())
    throw Error(*other.name + " has another file format or timing than " + *first.name);
}

}  // namespace

ArchiveInfo inspect(std::istream& input) {
  ContainerReader container(input);
  Summary summary(container.start(), container.mesh().size());
  while (std::optional<StoredSegment> segment = container.next())
    summary.add(segment->head, container.body(*segment));
  return summary.finish(container.position());
}

ArchiveInfo concat(std::span<const ConcatInput> inputs, std::ostream& output) {
  if (inputs.empty()) throw UsageError("there is nothing to join");
  std::vector<Part> parts;
  for (const ConcatInput& input : inputs) {
    naming(input.name, [&] {
      Part& part =
          parts.emplace_back(Part{&input.name, std::make_unique<ContainerReader>(*input.stream), {}});
      part.frames = part.reader->frame_count();
    });
    check_same_sequence(parts.front(), parts.back());
  }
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
  ContainerWriter writer(output, start, parts.front().reader->mesh());
  for (const Part& part : parts) {
    const std::uint32_t expected = start.first_frame + writer.frames();
    if (ranges && part.first() != expected) {
      throw Error(*part.name + " starts at frame " + std::to_string(part.first()) +
                  ", but the parts before it end at frame " + std::to_string(expected - 1) +
                  (part.first() > expected ? ": frames are missing" : ": they overlap"));
    }
    while (auto segment = naming(*part.name, [&] { return part.reader->next(); })) {
      writer.write(segment->head, naming(*part.name, [&] { return part.reader->body(*segment); }));
    }
  }
  return writer.finish();
}

}  // namespace dynmesh
