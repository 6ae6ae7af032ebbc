#include "dynmesh/settings.hpp"

#include <cmath>

#include "container/segment_body.hpp"
#include "dynmesh/limits.hpp"
#include "models/models.hpp"
#include "models/poses/poses.hpp"

namespace dynmesh {
namespace {

void require(bool condition, const std::string& message) {
  if (!condition) throw UsageError(message);
}

void require_range(const std::optional<std::uint32_t>& value, const char* flag, std::uint32_t least,
                   std::uint32_t most) {
  require(!value || (*value >= least && *value <= most),
          std::string(flag) + " must be from " + std::to_string(least) + " to " + std::to_string(most));
}

}  // namespace

void validate(const EncodeSettings& s) {
  for (const auto& [target, flag] :
       {std::pair(s.kg, "--kg"), {s.sted, "--sted"}, {s.max_error, "--max-error"}, {s.bpfv, "--bpfv"}}) {
    require(!target || (*target > 0 && std::isfinite(*target)),
            std::string(flag) + " must be a number above 0; for no error use --lossless");
  }
  require(s.kg.has_value() + s.sted.has_value() + s.bpfv.has_value() + s.lossless <= 1,
          "give only one of --kg, --sted, --bpfv and --lossless");
  require(!s.max_error || (!s.bpfv && !s.lossless),
          "--max-error goes with --kg or --sted, not with --bpfv or --lossless");
  require(!s.attribute_error || (*s.attribute_error > 0 && std::isfinite(*s.attribute_error)),
          "--attribute-error must be a number above 0; for no error leave it out");
  for (const AttributeSetting& one : s.attributes) {
    require(one.treatment != Treatment::bounded || (one.max_error > 0 && std::isfinite(one.max_error)),
            "--attribute: a bound must be a number above 0; for no error use NAME=exact");
  }
  require(s.effort >= 1 && s.effort <= 9, "--effort must be from 1 to 9");
  require(s.method != Method::lossless, "ask for lossless coding with --lossless, not as a method");
  require(s.method != Method::framewise,
          "framewise coding is chosen where faces change, and not as a method");
  require(!s.lossless || !s.predictor, "--lossless has its own predictor; leave out --predictor");
  require(s.predictor == Predictor::parallelogram || (!s.traversal && !s.gate_cost),
          "--traversal and --gate-cost need --predictor parallelogram");

  const bool blocks = works_in_blocks(s.method);
  require(blocks || (!s.block && !s.key_interval),
          "--block and --key-interval need --method stream or wavelet");
  require(s.method == Method::stream || (!s.rank && !s.power && !s.iterations),
          "--rank, --power and --iterations need --method stream");
  require(s.method != Method::automatic || !s.clusters, "--clusters needs a --method");
  require(s.method == Method::poses || s.lcps, "--no-lcps needs --method poses");
  require(s.method == Method::wavelet || s.compensation, "--no-compensation needs --method wavelet");
  require_range(s.block, "--block", 1, limits::segment_frames);
  require_range(s.key_interval, "--key-interval", 1, limits::frames);
  require_range(s.rank, "--rank", 1, 3 * limits::segment_frames);
  require_range(s.power, "--power", 1, 16);
  require_range(s.iterations, "--iterations", 0, 100);
  require_range(s.clusters, "--clusters", 1, s.method == Method::poses ? most_pose_clusters : most_patches);
}

}  // namespace dynmesh
