#include "file_formats/gltf/accessor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <span>
#include <type_traits>

#include "dynmesh/limits.hpp"

namespace dynmesh::gltf {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF buffers are copied as they are");

/// What the bookkeeping for one accessor costs, in numbers.
constexpr std::uint64_t accessor_overhead = 64;

/// Where rows of numbers lie.
struct Layout {
  int view;
  std::size_t offset;
  int component_type;
  bool normalised;
  std::size_t rows;
  std::size_t width;
};

template <class T>
std::vector<double> read_as(const tinygltf::Model& model, const Layout& layout) {
  const tinygltf::BufferView& view = item(model.bufferViews, layout.view, "buffer view");
  const std::vector<unsigned char>& buffer = item(model.buffers, view.buffer, "buffer").data;
  if (view.byteOffset > buffer.size() || view.byteLength > buffer.size() - view.byteOffset) {
    throw Error("buffer view " + std::to_string(layout.view) + " runs past the end of its buffer");
  }
  const std::size_t row_bytes = layout.width * sizeof(T);
  const std::size_t stride = view.byteStride == 0 ? row_bytes : view.byteStride;
  if (stride < row_bytes) throw Error("its rows overlap");
  if (layout.offset > view.byteLength ||
      (layout.rows - 1) * stride + row_bytes > view.byteLength - layout.offset) {
    throw Error("it runs past the end of its buffer view");
  }

  const unsigned char* first = buffer.data() + view.byteOffset + layout.offset;
  std::vector<double> values(layout.rows * layout.width);
  for (std::size_t i = 0; i < values.size(); ++i) {
    T stored{};
    std::memcpy(&stored, first + i / layout.width * stride + i % layout.width * sizeof(T), sizeof(T));
    values[i] = stored;
    if (std::is_integral_v<T> && layout.normalised) {
      values[i] = std::max(values[i] / std::numeric_limits<T>::max(), -1.0);
    }
  }
  return values;
}

std::vector<double> read_layout(const tinygltf::Model& model, const Layout& layout) {
  switch (layout.component_type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return read_as<std::int8_t>(model, layout);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
      return read_as<std::uint8_t>(model, layout);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return read_as<std::int16_t>(model, layout);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
      return read_as<std::uint16_t>(model, layout);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
      return read_as<std::uint32_t>(model, layout);
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
      return read_as<float>(model, layout);
    default:
      throw Error("component type " + std::to_string(layout.component_type) + " is not in glTF 2");
  }
}

void apply_sparse(const tinygltf::Model& model, const tinygltf::Accessor& accessor, std::size_t width,
                  std::span<double> values) {
  const auto& sparse = accessor.sparse;
  // A negative count or offset becomes a huge one, and is refused as that.
  const auto rows = static_cast<std::size_t>(sparse.count);
  if (rows > accessor.count) throw Error("it has more sparse rows than rows");
  if (rows == 0) return;
  const std::vector<double> places =
      read_layout(model, {sparse.indices.bufferView, static_cast<std::size_t>(sparse.indices.byteOffset),
                          sparse.indices.componentType, false, rows, 1});
  const std::vector<double> replacements =
      read_layout(model, {sparse.values.bufferView, static_cast<std::size_t>(sparse.values.byteOffset),
                          accessor.componentType, accessor.normalized, rows, width});
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t place = to_index(places[row], accessor.count, "sparse row");
    std::copy_n(&replacements[row * width], width, &values[place * width]);
  }
}

std::vector<double> read_values(Document& document, const tinygltf::Accessor& accessor, std::size_t width) {
  const auto found = static_cast<std::size_t>(tinygltf::GetNumComponentsInType(accessor.type));
  if (found != width) {
    throw Error("it has " + std::to_string(found) + " numbers a row, not " + std::to_string(width));
  }
  if (accessor.count == 0) throw Error("it is empty");
  if (accessor.count > limits::corners) {
    throw Error(ErrorCode::limit, "it has " + std::to_string(accessor.count) + " rows, over the limit of " +
                                      std::to_string(limits::corners));
  }
  document.spend(accessor_overhead + accessor.count * width);
  std::vector<double> values =
      accessor.bufferView == -1
          ? std::vector<double>(accessor.count * width)
          : read_layout(document.model, {accessor.bufferView, accessor.byteOffset, accessor.componentType,
                                         accessor.normalized, accessor.count, width});
  if (accessor.sparse.isSparse) apply_sparse(document.model, accessor, width, values);
  return values;
}

std::string describe(int index, const char* role) {
  return "accessor " + std::to_string(index) + " (" + role + "): ";
}

std::vector<double> read_any(Document& document, int index, std::size_t width, const char* role) {
  const tinygltf::Accessor& accessor = item(document.model.accessors, index, "accessor");
  try {
    return read_values(document, accessor, width);
  } catch (const Error& error) {
    throw error.prefixed(describe(index, role));
  }
}

void check_rows(const Document& document, int index, std::size_t rows, const char* role) {
  const std::size_t found = item(document.model.accessors, index, "accessor").count;
  if (found != rows) {
    throw Error(describe(index, role) + "it has " + std::to_string(found) + " rows, not " +
                std::to_string(rows));
  }
}

}  // namespace

std::vector<double> read_accessor(Document& document, int index, std::size_t width, const char* role) {
  std::vector<double> values = read_any(document, index, width, role);
  if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); })) {
    throw Error(describe(index, role) + "it holds NaN or infinity");
  }
  return values;
}

std::vector<double> read_rows(Document& document, int index, std::size_t rows, std::size_t width,
                              const char* role) {
  check_rows(document, index, rows, role);
  return read_accessor(document, index, width, role);
}

std::vector<double> read_attribute(Document& document, int index, std::size_t rows, std::size_t width,
                                   const char* role) {
  check_rows(document, index, rows, role);
  return read_any(document, index, width, role);
}

std::uint32_t to_index(double value, std::size_t count, const char* what) {
  if (value != std::floor(value) || value < 0 || value > UINT32_MAX) {
    throw Error(std::string("the index of a ") + what + " is negative or not whole");
  }
  const auto index = static_cast<std::uint32_t>(value);
  if (index >= count) {
    throw Error(std::string(what) + " " + std::to_string(index) + " is out of range: there are " +
                std::to_string(count));
  }
  return index;
}

}  // namespace dynmesh::gltf
