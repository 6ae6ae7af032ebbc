#include <memory>

#include "cli/attribute_flags.hpp"
#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/flags.hpp"
#include "cli/input_size.hpp"
#include "cli/paths.hpp"
#include "cli/progress.hpp"
#include "cli/vertex_map.hpp"
#include "dynmesh/alembic.hpp"
#include "dynmesh/encoder.hpp"
#include "models/models.hpp"
#include "platform/process.hpp"

namespace dynmesh::cli {
namespace {

/// A range shorter than this is markedly larger than its share of the whole sequence would be.
constexpr std::uint32_t least_cheap_range = 100;

struct EncodeOptions {
  OutputOptions output;
  std::optional<std::filesystem::path> vertex_map;
  ReadOptions read;
  EncodeSettings settings;
};

void check(const EncodeOptions& options, const Paths& inputs) {
  validate(options.settings);
  if (options.vertex_map && !options.settings.reorder) throw UsageError("--vertex-map needs --reorder");
  std::error_code ignored;
  if (options.settings.temp && !std::filesystem::is_directory(*options.settings.temp, ignored))
    throw UsageError("--temp: " + options.settings.temp->string() + " is not a folder");
  refuse_terminal(options.output.required_path());
  check_outputs({options.output.path, options.vertex_map}, inputs, {options.read.mesh});
  const EncodeSettings& given = options.settings;
  const bool tunes_model = given.method == Method::pca || given.method == Method::poses || given.clusters ||
                           given.rank || given.power || given.iterations || !given.compensation;
  if (given.lossless && tunes_model) {
    log_warning(
        "--lossless uses no temporal model, so --method and its flags have no effect but to set blocks");
  }
}

/// What the summary adds where the file is much larger than it need be.
std::string advice(const ArchiveInfo& archive, const SequenceInfo& info, const EncodeSettings& settings) {
  if (archive.cut_by_memory) {
    return "; the memory budget cut it into " + std::to_string(archive.segments.size()) +
           " segments, so raise --memory for a smaller file";
  }
  if (info.excerpt && archive.frames < least_cheap_range && !settings.lossless)
    return "; each range learns the shape anew, so longer --frames ranges give a smaller whole";
  return "";
}

void encode_archive(EncodeOptions& options, const std::filesystem::path& input) {
  if (options.vertex_map)
    throw UsageError("an archive keeps the order of its vertices, so it has no --vertex-map");
  std::optional<Progress> progress;
  options.settings.progress = [&](double frames) { progress->update(frames); };
  AlembicEncoder encoder(input, options.read, options.settings);
  OutputFile output(options.output.required_path(), options.output.overwrite);
  progress.emplace("encoding", encoder.frame_count());
  const ArchiveInfo archive = encoder.encode(output.stream());
  output.commit();

  const std::string time = progress->finish();
  const std::uint64_t bytes = file_size(input);
  const std::uint32_t objects = encoder.object_count();
  log_archive_details(archive);
  log_summary(output_name(options.output.required_path()) + ": " + std::to_string(objects) +
              (objects == 1 ? " object, " : " objects, ") + dimensions(archive) + ", " + byte_size(bytes) +
              " -> " + byte_size(archive.bytes) + " (" +
              decimal(static_cast<double>(bytes) / static_cast<double>(archive.bytes), 3) + ":1), " +
              rate_and_error(archive) + ", " + time + advice(archive, {}, options.settings));
}

void encode(EncodeOptions options, const Paths& inputs, unsigned threads) {
  options.read.threads = options.settings.threads = threads;
  options.read.warn = options.settings.warn = log_warning;
  options.read.changing_faces = true;
  options.read.memory = options.settings.memory;
  check(options, inputs);
  reserve_heap(options.settings.memory / 4);
  if (inputs.size() == 1 && is_alembic(inputs[0]) && !is_directory(inputs[0]))
    return encode_archive(options, inputs[0]);
  const auto source = open_sequence(inputs, options.read);
  bound_point_normals(source->info().mesh, options.read, options.settings);
  OutputFile output(options.output.required_path(), options.output.overwrite);
  std::optional<VertexMapOutput> map;
  if (options.vertex_map) {
    map.emplace(*options.vertex_map, options.output.overwrite);
    options.settings.on_run = [&](const Run& run) { map->add(run); };
  }

  Progress progress("encoding", source->info().frame_count);
  const bool counted = source->info().frame_count.has_value();
  if (counted) options.settings.progress = [&](double frames) { progress.update(frames); };
  Encoder encoder(source->info(), options.settings, output.stream());
  InputSize input_size(inputs);
  Frame frame;
  for (std::uint64_t read = 1; source->read(frame); ++read) {
    input_size.add(frame);
    encoder.push(frame);
    if (!counted) progress.update(static_cast<double>(read));
  }
  const ArchiveInfo archive = encoder.finish();
  if (map) {
    if (map->empty()) map->add({0, encoder.vertex_map()});
    map->commit_with(output);
  } else {
    output.commit();
  }

  const std::string time = progress.finish();
  const double ratio = static_cast<double>(input_size.bytes()) / static_cast<double>(archive.bytes);
  warn_of_missing_normals(archive, source->info(), options.read);
  log_archive_details(archive);
  log_summary(output_name(options.output.required_path()) + ": " + dimensions(archive) + ", " +
              input_size.describe() + " -> " + byte_size(archive.bytes) + " (" + decimal(ratio, 3) + ":1), " +
              rate_and_error(archive) + ", " + time + local_error_note(archive) +
              advice(archive, source->info(), options.settings) +
              attribute_advice(archive, source->info().mesh, options.settings));
}

template <class Tool>
std::vector<std::pair<std::string, Tool>> by_name(std::initializer_list<Tool> tools) {
  std::vector<std::pair<std::string, Tool>> choices;
  for (const Tool tool : tools) choices.emplace_back(name(tool), tool);
  return choices;
}

FlagGroup output_flags(EncodeOptions& options) {
  EncodeSettings& settings = options.settings;
  return {
      "Output",
      {output_flag("FILE", "The .dmc file, or - for standard output", options.output),
       force_flag(options.output.overwrite),
       {"--effort", "1..9", "1 is fastest and 9 smallest; default 5",
        [&settings](const std::string& text) {
          settings.effort = static_cast<int>(parse_count(text, 1, 9));
        }},
       switch_flag("--reorder", "Allow renumbering vertices and faces, for a smaller file", settings.reorder),
       file_flag("--vertex-map", "With --reorder: write each decoded vertex's input index",
                 options.vertex_map),
       memory_flag("Working-memory budget, such as 512M; default 2G", settings.memory),
       {"--temp", "DIR", "Folder for frames that do not fit in memory",
        [&settings](const std::string& text) { settings.temp = text; }}}};
}

FlagGroup target_flags(EncodeSettings& settings) {
  return {
      "Targets",
      {number_flag("--kg", "P", "KG error at most P percent", settings.kg),
       number_flag("--sted", "X", "STED error at most X; keeps shading smooth", settings.sted),
       number_flag("--max-error", "D", "No vertex is off by more than D; may join --kg or --sted",
                   settings.max_error),
       number_flag("--bpfv", "B", "At most B bits per vertex per frame in the whole file", settings.bpfv),
       switch_flag("--lossless", "Every position decodes to the number that was read", settings.lossless)}};
}

FlagGroup input_flags(ReadOptions& read) {
  return {"Input",
          {file_flag("--mesh", "Faces for a point cache, or one set for all frame files", read.mesh),
           frames_flag("Only frames A to B-1, counted from 0", read.frames), object_flag(read.objects),
           clip_flag(read), sampling_flag(read)}};
}

FlagGroup method_flags(EncodeSettings& settings) {
  std::vector<std::pair<std::string, Method>> methods = by_name({Method::automatic});
  for (const TemporalModel& model : temporal_models()) methods.emplace_back(model.name, model.method);
  const auto predictors = by_name({Predictor::blend, Predictor::rbf, Predictor::lsp, Predictor::weighted,
                                   Predictor::average, Predictor::parallelogram});
  return {
      "Methods",
      {choice_flag("--method", "NAME", "Temporal model; default auto", methods, settings.method),
       choice_flag("--predictor", "NAME", "Spatial predictor; by default chosen by effort", predictors,
                   settings.predictor),
       choice_flag<Traversal>(
           "--traversal", "NAME", "For parallelogram: gate order; default s2",
           {{"s0", Traversal::s0}, {"s1", Traversal::s1}, {"s2", Traversal::s2}, {"s3", Traversal::s3}},
           settings.traversal),
       choice_flag<GateCost>("--gate-cost", "NAME", "For parallelogram: gate cost; default entropy",
                             {{"length", GateCost::length}, {"entropy", GateCost::entropy}},
                             settings.gate_cost),
       count_flag("--block", "For stream and wavelet: frames per block; default 32", settings.block),
       count_flag("--key-interval", "For stream and wavelet: blocks per key block; default 16",
                  settings.key_interval),
       count_flag("--rank", "For stream: a fixed number of components", settings.rank),
       count_flag("--power", "For stream: power of the tracked matrix; default 1", settings.power),
       count_flag("--iterations", "For stream: per block; default 2; 0 decomposes directly",
                  settings.iterations),
       count_flag("--clusters", "Pose clusters for --method poses; spatial clusters for another named method",
                  settings.clusters),
       switch_flag("--no-lcps", "For poses: do not predict from similar poses", settings.lcps, false),
       switch_flag("--no-compensation", "For wavelet: do not subtract clusters' displacements",
                   settings.compensation, false)}};
}

}  // namespace

Command encode_command(const CommonOptions& common) {
  const auto options = std::make_shared<EncodeOptions>();
  return {.name = "encode",
          .operands = "INPUT... -o OUT.dmc",
          .min_operands = 1,
          .more_operands = true,
          .summary = "Compress a mesh sequence",
          .details =
              "INPUT is OBJ, PLY or STL frame files, a folder of them, a quoted glob, one .pc2,\n"
              ".mdd, .gltf, .glb or .abc file, or - for a PC2 stream on standard input. Frames are\n"
              "sorted by their number, and their faces may change. With no target the KG error\n"
              "is at most 0.05 %, each part gets the precision that its own size, edges and\n"
              "motion need, and no vertex strays by more than a fifth of its edges' length.",
          .groups = {output_flags(*options), target_flags(options->settings),
                     attribute_flags(options->settings, options->read), input_flags(options->read),
                     method_flags(options->settings)},
          .examples = {{"Compress a folder of frames", "dynmesh encode anim/ -o anim.dmc"},
                       {"Compress an Alembic archive with its whole scene",
                        "dynmesh encode shot.abc -o shot.dmc"},
                       {"Keep every vertex of a cache within 0.001 units",
                        "dynmesh encode cloth.pc2 --mesh cloth.obj --max-error 0.001 -o cloth.dmc"},
                       {"Make the smallest file at a KG error of 0.1 %",
                        "dynmesh encode anim/*.obj --kg 0.1 --effort 9 --reorder -o anim.dmc"},
                       {"Compress a simulation while it runs",
                        "simulate | dynmesh encode - --mesh cloth.obj --method stream -o - > cloth.dmc"}},
          .run = [options, &common](const Paths& inputs) { encode(*options, inputs, common.threads); }};
}

}  // namespace dynmesh::cli
