// A frame's values, laid out in one kind of Rows. Each span must have the size that Player documents.
#pragma once

#include "player/draw_layout.hpp"
#include "player/pose.hpp"

namespace dynmesh::playback {

template <class Number>
void fill_positions(const Pose& pose, DrawLayout& layout, Rows rows, std::span<Number> values);

/// Fills the rows that follow the vertices' own positions.
template <class Number>
void copy_to_split_rows(DrawLayout& layout, Rows rows, std::span<Number> values);

void fill_normals(const Pose& pose, DrawLayout& layout, Rows rows, std::span<float> values);

void fill_uvs(const Frame& frame, DrawLayout& layout, Rows rows, std::span<float> values);

void fill_colours(const Frame& frame, FileFormat format, DrawLayout& layout, Rows rows,
                  std::span<float> values);

/// `channel` is one of the mesh's.
void fill_attribute(const Frame& frame, const Channel& channel, DrawLayout& layout, Rows rows,
                    std::span<double> values);

}  // namespace dynmesh::playback
