// Compresses a sequence in memory with another library, and prints "bpfv kg encode_s decode_s".
//   peers draco CACHE.pc2 TRIANGLES BITS      each frame on its own, as draco_encoder does by default
//   peers meshopt CACHE.pc2 TRIANGLES KG      differences between frames, by meshoptimizer and zstd
// TRIANGLES holds three uint32 indices for each triangle, and is empty for a point cloud.
#include <draco/compression/decode.h>
#include <draco/compression/encode.h>
#include <meshoptimizer.h>
#include <zstd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr int decode_runs = 3;  // The fastest counts, as it does for dynmesh.
constexpr int draco_speed = 3;  // draco_encoder's default compression level of 7.
constexpr int zstd_level = 9;
constexpr std::size_t pc2_header_bytes = 32;

using Bytes = std::vector<unsigned char>;

struct Clip {
  std::size_t vertices = 0;
  std::size_t frames = 0;
  std::vector<float> positions;
  std::vector<std::uint32_t> triangles;
};

struct Result {
  std::size_t bytes = 0;
  std::vector<float> decoded;  ///< In the order of the clip's positions.
  double encode_seconds = 0;
  double decode_seconds = 0;
};

void require(bool condition, const std::string& failure) {
  if (!condition) throw std::runtime_error(failure);
}

template <class Number>
std::vector<Number> read_numbers(const std::string& path, std::size_t offset, std::size_t end) {
  std::vector<Number> numbers((end - offset) / sizeof(Number));
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(reinterpret_cast<char*>(numbers.data()),
            static_cast<std::streamsize>(numbers.size() * sizeof(Number)));
  require(file.good(), "cannot read " + path);
  return numbers;
}

Clip read_clip(const std::string& cache, const std::string& triangles) {
  const auto header = read_numbers<std::uint32_t>(cache, 0, pc2_header_bytes);
  Clip clip{header[4], header[7], {}, {}};
  clip.positions =
      read_numbers<float>(cache, pc2_header_bytes, pc2_header_bytes + 12 * clip.vertices * clip.frames);
  clip.triangles = read_numbers<std::uint32_t>(triangles, 0, std::filesystem::file_size(triangles));
  return clip;
}

template <class Work>
double seconds(int runs, const Work& work) {
  std::chrono::duration<double> best = std::chrono::hours(24);
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  return best.count();
}

/// The sum of squared distances from each frame's centroid: the denominator of the KG error.
double spread(const Clip& clip) {
  double total = 0;
  for (std::size_t row = 0; row < 3 * clip.frames; ++row) {
    const float* axis = &clip.positions[row / 3 * 3 * clip.vertices + row % 3];
    double mean = 0;
    for (std::size_t vertex = 0; vertex < clip.vertices; ++vertex) mean += axis[3 * vertex];
    mean /= static_cast<double>(clip.vertices);
    for (std::size_t vertex = 0; vertex < clip.vertices; ++vertex)
      total += std::pow(axis[3 * vertex] - mean, 2);
  }
  return total;
}

double kg_error(const Clip& clip, const std::vector<float>& decoded) {
  require(decoded.size() == clip.positions.size(), "the peer lost vertices");
  double total = 0;
  for (std::size_t index = 0; index < decoded.size(); ++index) {
    total += std::pow(double{decoded[index]} - clip.positions[index], 2);
  }
  return 100 * std::sqrt(total / spread(clip));
}

void draco_encode(const Clip& clip, std::size_t frame, int bits, bool keep_order,
                  draco::EncoderBuffer& buffer) {
  const auto vertices = static_cast<std::uint32_t>(clip.vertices);
  draco::Mesh mesh;
  mesh.set_num_points(vertices);
  draco::GeometryAttribute position;
  position.Init(draco::GeometryAttribute::POSITION, nullptr, 3, draco::DT_FLOAT32, false, 12, 0);
  mesh.attribute(mesh.AddAttribute(position, true, vertices))
      ->buffer()
      ->Write(0, &clip.positions[3 * clip.vertices * frame], 12 * clip.vertices);
  draco::Encoder encoder;
  encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, bits);
  encoder.SetSpeedOptions(draco_speed, draco_speed);
  if (keep_order) encoder.SetEncodingMethod(draco::POINT_CLOUD_SEQUENTIAL_ENCODING);
  for (std::size_t corner = 0; !keep_order && corner < clip.triangles.size(); corner += 3) {
    const auto point = [&](std::size_t next) { return draco::PointIndex(clip.triangles[corner + next]); };
    mesh.AddFace({point(0), point(1), point(2)});
  }
  const draco::Status status = mesh.num_faces() > 0 ? encoder.EncodeMeshToBuffer(mesh, &buffer)
                                                    : encoder.EncodePointCloudToBuffer(mesh, &buffer);
  require(status.ok(), status.error_msg_string());
}

/// Decodes the faces too, where there are any.
std::unique_ptr<draco::PointCloud> draco_decode(const draco::EncoderBuffer& encoded) {
  draco::DecoderBuffer buffer;
  buffer.Init(encoded.data(), encoded.size());
  auto decoded = draco::Decoder().DecodePointCloudFromBuffer(&buffer);
  require(decoded.ok(), decoded.status().error_msg_string());
  return std::move(decoded).value();
}

Result run_draco(const Clip& clip, int bits) {
  Result result;
  std::vector<draco::EncoderBuffer> frames(clip.frames);
  result.encode_seconds = seconds(1, [&] {
    for (std::size_t frame = 0; frame < clip.frames; ++frame)
      draco_encode(clip, frame, bits, false, frames[frame]);
  });
  result.decode_seconds =
      seconds(decode_runs, [&] { std::for_each(frames.begin(), frames.end(), draco_decode); });
  result.decoded.resize(clip.positions.size());
  for (std::size_t frame = 0; frame < clip.frames; ++frame) {
    result.bytes += frames[frame].size();
    // Draco renumbers the vertices, so the error comes from the same quantisation coded in order.
    draco::EncoderBuffer ordered;
    draco_encode(clip, frame, bits, true, ordered);
    const auto points = draco_decode(ordered);
    for (std::uint32_t vertex = 0; vertex < clip.vertices; ++vertex) {
      points->attribute(0)->GetMappedValue(draco::PointIndex(vertex),
                                           &result.decoded[3 * (frame * clip.vertices + vertex)]);
    }
  }
  return result;
}

/// Puts the clip in the order that meshoptimizer's coders are made for.
void optimise_order(Clip& clip) {
  std::vector<std::uint32_t>& triangles = clip.triangles;
  meshopt_optimizeVertexCache(triangles.data(), triangles.data(), triangles.size(), clip.vertices);
  std::vector<std::uint32_t> remap(clip.vertices);
  std::size_t used =
      meshopt_optimizeVertexFetchRemap(remap.data(), triangles.data(), triangles.size(), clip.vertices);
  for (std::uint32_t& index : remap) index = index == ~0U ? used++ : index;
  meshopt_remapIndexBuffer(triangles.data(), triangles.data(), triangles.size(), remap.data());
  for (std::size_t frame = 0; frame < clip.frames; ++frame) {
    float* positions = &clip.positions[3 * clip.vertices * frame];
    meshopt_remapVertexBuffer(positions, positions, clip.vertices, 12, remap.data());
  }
}

Result run_meshopt(Clip& clip, double kg) {
  optimise_order(clip);
  const std::size_t count = clip.positions.size();
  const std::size_t stride = 3 * clip.vertices;
  // Rounding to a grid has a mean squared error of a twelfth of the squared step.
  const double step = kg / 100 * std::sqrt(12 * spread(clip) / static_cast<double>(count));
  std::vector<std::int32_t> grid(count);
  Bytes plain(meshopt_encodeVertexBufferBound(count / 3, 12) +
              meshopt_encodeIndexBufferBound(clip.triangles.size(), clip.vertices));
  Bytes packed(ZSTD_compressBound(plain.size()));
  std::size_t index_bytes = 0;
  Result result;
  result.encode_seconds = seconds(1, [&] {
    for (std::size_t index = 0; index < count; ++index)
      grid[index] = std::lround(clip.positions[index] / step);
    for (std::size_t index = count; index-- > stride;) grid[index] -= grid[index - stride];
    index_bytes =
        meshopt_encodeIndexBuffer(plain.data(), plain.size(), clip.triangles.data(), clip.triangles.size());
    plain.resize(index_bytes + meshopt_encodeVertexBuffer(&plain[index_bytes], plain.size() - index_bytes,
                                                          grid.data(), count / 3, 12));
    result.bytes = ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), zstd_level);
  });
  result.decoded.resize(count);
  result.decode_seconds = seconds(decode_runs, [&] {
    require(ZSTD_decompress(plain.data(), plain.size(), packed.data(), result.bytes) == plain.size() &&
                meshopt_decodeIndexBuffer(clip.triangles.data(), clip.triangles.size(), plain.data(),
                                          index_bytes) == 0 &&
                meshopt_decodeVertexBuffer(grid.data(), count / 3, 12, &plain[index_bytes],
                                           plain.size() - index_bytes) == 0,
            "meshoptimizer could not decode its own output");
    for (std::size_t index = stride; index < count; ++index) grid[index] += grid[index - stride];
    for (std::size_t index = 0; index < count; ++index)
      result.decoded[index] = static_cast<float>(grid[index] * step);
  });
  return result;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  require(words.size() == 4 && (words[0] == "draco" || words[0] == "meshopt"),
          "usage: peers draco|meshopt CACHE.pc2 TRIANGLES BITS|KG");
  Clip clip = read_clip(words[1], words[2]);
  const Result result =
      words[0] == "draco" ? run_draco(clip, std::stoi(words[3])) : run_meshopt(clip, std::stod(words[3]));
  std::cout << 8 * static_cast<double>(result.bytes) / static_cast<double>(clip.vertices * clip.frames) << ' '
            << kg_error(clip, result.decoded) << ' ' << result.encode_seconds << ' ' << result.decode_seconds
            << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
