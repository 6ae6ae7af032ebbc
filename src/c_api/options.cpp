#include "c_api/options.hpp"

#include <cmath>

#include "base/build_features.hpp"
#include "c_api/boundary.hpp"
#include "dynmesh/limits.hpp"

using namespace dynmesh;
using namespace dynmesh::c_api;

namespace {

std::uint32_t whole(double value, std::uint32_t least, std::uint32_t most, const char* name) {
  if (value >= least && value <= most && value == std::floor(value)) return static_cast<std::uint32_t>(value);
  throw UsageError(std::string(name) + " must be a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most));
}

/// The encoder judges its own settings, once it has them all.
void set_number(dynmesh_options& options, dynmesh_option option, double value) {
  constexpr std::uint32_t most_threads = 1024;
  constexpr double most_memory = 0x1p63;
  EncodeSettings& encoder = options.encoder;
  require(has_encoder || option == DYNMESH_OPTION_MEMORY || option == DYNMESH_OPTION_THREADS,
          "this build does not encode");
  switch (option) {
    case DYNMESH_OPTION_MEMORY:
      require(value >= 1, "the memory cap must be at least one byte");
      encoder.memory = options.player.memory = static_cast<std::uint64_t>(std::min(value, most_memory));
      return;
    case DYNMESH_OPTION_THREADS:
      encoder.threads = options.player.threads = whole(value, 0, most_threads, "threads");
      return;
    case DYNMESH_OPTION_KG:
      encoder.kg = value;
      return;
    case DYNMESH_OPTION_STED:
      encoder.sted = value;
      return;
    case DYNMESH_OPTION_MAX_ERROR:
      encoder.max_error = value;
      return;
    case DYNMESH_OPTION_BPFV:
      encoder.bpfv = value;
      return;
    case DYNMESH_OPTION_LOSSLESS:
      encoder.lossless = whole(value, 0, 1, "lossless") == 1;
      return;
    case DYNMESH_OPTION_EFFORT:
      encoder.effort = static_cast<int>(whole(value, 1, 9, "the effort"));
      return;
    case DYNMESH_OPTION_REORDER:
      encoder.reorder = whole(value, 0, 1, "reorder") == 1;
      return;
    case DYNMESH_OPTION_ATTRIBUTE_ERROR:
      encoder.attribute_error = value;
      return;
    case DYNMESH_OPTION_BLOCK:
      encoder.block = whole(value, 1, limits::segment_frames, "the block");
      return;
    case DYNMESH_OPTION_KEY_INTERVAL:
      encoder.key_interval = whole(value, 1, limits::frames, "the key interval");
      return;
    case DYNMESH_OPTION_OVERWRITE:
      options.overwrite = whole(value, 0, 1, "overwrite") == 1;
      return;
    case DYNMESH_OPTION_FRAME_COUNT:
      options.frame_count = whole(value, 1, limits::frames, "the frame count");
      return;
    case DYNMESH_OPTION_FRAME_RATE:
      require(value > 0 && std::isfinite(value), "the frame rate must be a number above 0");
      options.frame_rate = value;
      return;
    case DYNMESH_OPTION_START_FRAME:
      require(std::abs(value) <= limits::frames, "the start frame is out of range");
      options.start_frame = static_cast<float>(value);
      return;
    default:
      throw UsageError("there is no option " + std::to_string(option) + " that takes a number");
  }
}

Method method_named(const std::string& text) {
  std::string known;
  for (const Method method :
       {Method::automatic, Method::pca, Method::stream, Method::poses, Method::wavelet}) {
    if (name(method) == text) return method;
    known.append(" ").append(name(method));
  }
  throw UsageError("the method must be one of:" + known);
}

}  // namespace

dynmesh_status dynmesh_options_create(dynmesh_options** options) {
  return create(options, [] { return new dynmesh_options; });
}

void dynmesh_options_destroy(dynmesh_options* options) { delete options; }

dynmesh_status dynmesh_options_set(dynmesh_options* options, dynmesh_option option, double value) {
  return guarded([&] { set_number(required(options), option, value); });
}

dynmesh_status dynmesh_options_set_text(dynmesh_options* options, dynmesh_option option, const char* text) {
  return guarded([&] {
    if (option == DYNMESH_OPTION_OBJECT) {
      required(options).player.objects.push_back(required_text(text));
    } else if (has_encoder && option == DYNMESH_OPTION_METHOD) {
      required(options).encoder.method = method_named(required_text(text));
    } else if (has_encoder && option == DYNMESH_OPTION_TEMP) {
      required(options).encoder.temp = required_text(text);
    } else {
      throw UsageError("there is no option " + std::to_string(option) + " that takes text");
    }
  });
}

dynmesh_status dynmesh_options_set_attribute(dynmesh_options* options, const char* name, double max_error) {
  return guarded([&] {
    const Treatment treatment = max_error == DYNMESH_ATTRIBUTE_EXACT ? Treatment::exact : Treatment::bounded;
    required(options).encoder.attributes.push_back({required_text(name), treatment, max_error});
  });
}

dynmesh_status dynmesh_options_set_warning_handler(dynmesh_options* options, dynmesh_warning_handler handler,
                                                   void* context) {
  return guarded([&] {
    WarningHandler warn;
    if (handler != nullptr) warn = [=](const std::string& message) { handler(context, message.c_str()); };
    required(options).player.warn = warn;
    options->encoder.warn = warn;
  });
}
