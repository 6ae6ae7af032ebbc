// What the encoder is asked to do.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/error.hpp"

namespace dynmesh {

/// The temporal model. `lossless` is only reported; ask for it with `EncodeSettings::lossless`. So is
/// `framewise`, which codes frames one after another where their faces change too much for any model.
enum class Method : std::uint8_t { automatic, pca, stream, poses, wavelet, lossless, framewise };
enum class Predictor : std::uint8_t { average, weighted, lsp, rbf, blend, parallelogram };
enum class Traversal : std::uint8_t { s0, s1, s2, s3 };
enum class GateCost : std::uint8_t { length, entropy };

/// The command line's spelling.
std::string_view name(Method method);
std::string_view name(Predictor predictor);

enum class Treatment : std::uint8_t { exact, drop, bounded };

/// What to do with one attribute.
struct AttributeSetting {
  std::string name;
  Treatment treatment = Treatment::exact;
  double max_error = 0;  ///< If it is bounded, each value stays within this of the original.
};

/// Consecutive frames that share their faces.
struct Run {
  std::uint32_t first_frame = 0;  ///< Counted from the first frame that was pushed.
  /// Entry i is the input index of decoded vertex i. It is valid during the call only.
  std::span<const std::uint32_t> vertex_map;
};

struct EncodeSettings {
  // Targets. `max_error` may accompany `kg` or `sted`; the others exclude each other. With none, the
  // KG error is at most 0.05, and each part of the scene gets the precision that its own size, edges and
  // motion need.
  std::optional<double> kg;         ///< KG error in percent.
  std::optional<double> sted;       ///< STED error. It needs edges.
  std::optional<double> max_error;  ///< Distance in model units, for every vertex and frame.
  std::optional<double> bpfv;       ///< Bits per vertex per frame of the whole file.
  bool lossless = false;

  int effort = 5;        ///< 1 is fastest and 9 smallest.
  bool reorder = false;  ///< Vertices and faces may be renumbered.
  Method method = Method::automatic;
  std::optional<Predictor> predictor;  ///< Chosen by effort if unset.
  std::optional<Traversal> traversal;  ///< `parallelogram` only; S2 if unset.
  std::optional<GateCost> gate_cost;   ///< `parallelogram` only; entropy if unset.

  std::optional<std::uint32_t> block;         ///< `stream`, `wavelet`: frames per block; 32 if unset.
  std::optional<std::uint32_t> key_interval;  ///< `stream`, `wavelet`: blocks per key block; 16 if unset.
  /// `stream`: a fixed number of components (BAOI). If unset, it follows the target (QAOI).
  std::optional<std::uint32_t> rank;
  std::optional<std::uint32_t> power;       ///< `stream`: power of the tracked matrix; 1 if unset.
  std::optional<std::uint32_t> iterations;  ///< `stream`: per block; 2 if unset, 0 decomposes directly.
  /// Pose clusters for `poses`, and spatial clusters for the others. If unset, `stream` and `wavelet` use
  /// 1 and the rest choose by trial.
  std::optional<std::uint32_t> clusters;
  bool lcps = true;          ///< `poses`: predict later fragments from similar poses, not by LPC alone.
  bool compensation = true;  ///< `wavelet`: subtract each cluster's displacement.

  std::uint64_t memory = std::uint64_t{2} << 30;  ///< Working memory in bytes.
  unsigned threads = 0;                           ///< 0 uses every core. The output does not depend on it.
  WarningHandler warn;
  /// The folder for frames that do not fit in `memory`. By default it is the first of $TMPDIR, /var/tmp, /tmp
  /// and the current folder that is on a disk. The file has no name, and is gone once the process ends.
  std::optional<std::filesystem::path> temp;
  /// Receives the frames that are done so far, in fractions. It may be called on any thread, one call at a
  /// time.
  std::function<void(double)> progress;

  /// Each floating-point attribute that changes may be off by an RMS of this percentage of its standard
  /// deviation. If unset, attributes are exact.
  std::optional<double> attribute_error;
  std::vector<AttributeSetting> attributes;  ///< These take precedence.
  /// Under `reorder`, receives each run in order, on the caller's thread, once its order has been chosen.
  std::function<void(const Run&)> on_run;
};

/// Throws UsageError for a value out of range or settings that contradict each other.
void validate(const EncodeSettings& settings);

}  // namespace dynmesh
