/* The C interface of dynmesh: play .dmc files, and encode them from arrays. Link with
 * `pkg-config --libs dynmesh`.
 *
 * Stability. Later releases only add functions, constants, and fields at the end of a struct. A function that
 * fills a struct takes its size, writes no more than that, and zeroes any field that it does not know.
 *
 * Errors. A function that can fail returns a status, and no exception leaves the library. The message is
 * dynmesh_error_message(). After a failure, a function's outputs are undefined, except that a new handle is
 * NULL.
 *
 * Arrays. A function that gives an array takes `values`, their `capacity` in numbers, and `count`, which may
 * be NULL. It sets `*count` to the numbers that there are. If `values` is NULL it does only that, and if they
 * do not fit it fails with DYNMESH_ERROR_USAGE.
 *
 * Threads. One thread may use a handle at a time. Different handles share nothing. */
#ifndef DYNMESH_DYNMESH_H
#define DYNMESH_DYNMESH_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Such as "1.1.0". */
const char* dynmesh_version(void);

typedef int32_t dynmesh_status;
enum {
  DYNMESH_OK = 0,
  DYNMESH_ERROR_BAD_INPUT = 1,    /* A mesh or a frame is malformed, or does not suit the target. */
  DYNMESH_ERROR_DAMAGED = 2,      /* The file is cut off or altered, or is no .dmc file. */
  DYNMESH_ERROR_NEWER_FORMAT = 3, /* The file needs a later release. */
  DYNMESH_ERROR_LIMIT = 4, /* More memory is needed than is allowed or can be had, or a count is too high. */
  DYNMESH_ERROR_IO = 5,    /* A file cannot be read or written, or the output exists already. */
  DYNMESH_ERROR_USAGE = 6, /* An argument or an option is wrong, or calls are out of order. */
  DYNMESH_ERROR_INTERNAL = 7 /* A fault in dynmesh. */
};

/* The cause of this thread's latest failure. It is valid until the next. */
const char* dynmesh_error_message(void);

/* ---- Options ---- */

/* NULL stands for the defaults wherever options are taken. They are copied, and can be destroyed at once. */
typedef struct dynmesh_options dynmesh_options;

/* Most are the command's flags of the same name. */
typedef int32_t dynmesh_option;
enum {
  /* Numbers, for players and encoders. */
  DYNMESH_OPTION_MEMORY = 1,  /* A cap in bytes: by default 16 GiB for a player, and 2 GiB for an encoder. */
  DYNMESH_OPTION_THREADS = 2, /* 0, the default, uses every core. */

  /* Numbers, for encoders. With no target, each part gets the precision that its size and motion need. */
  DYNMESH_OPTION_KG = 100,
  DYNMESH_OPTION_STED = 101,
  DYNMESH_OPTION_MAX_ERROR = 102,
  DYNMESH_OPTION_BPFV = 103,
  DYNMESH_OPTION_LOSSLESS = 104, /* 0 or 1. */
  DYNMESH_OPTION_EFFORT = 105,
  DYNMESH_OPTION_REORDER = 106, /* 0 or 1. */
  DYNMESH_OPTION_ATTRIBUTE_ERROR = 107,
  DYNMESH_OPTION_BLOCK = 108,
  DYNMESH_OPTION_KEY_INTERVAL = 109,
  DYNMESH_OPTION_OVERWRITE = 110,   /* 0 or 1: an existing file is replaced once the new one is complete. */
  DYNMESH_OPTION_FRAME_COUNT = 111, /* Give it if it is known: segments are then planned better. */
  DYNMESH_OPTION_FRAME_RATE = 112,  /* Frames per second. Players assume 24. */
  DYNMESH_OPTION_START_FRAME = 113, /* The scene frame of the first frame. */

  /* Text. */
  DYNMESH_OPTION_OBJECT = 200, /* Players: a glob of the objects to give. Each call adds one. */
  DYNMESH_OPTION_METHOD = 201, /* Encoders: "auto", "pca", "stream", "poses" or "wavelet". */
  DYNMESH_OPTION_TEMP = 202    /* Encoders: the folder for frames that do not fit in memory. */
};

/* For dynmesh_options_set_attribute. */
#define DYNMESH_ATTRIBUTE_EXACT 0.0

typedef void (*dynmesh_warning_handler)(void* context, const char* message);

dynmesh_status dynmesh_options_create(dynmesh_options** options);
/* Like every function that destroys a handle, it accepts NULL. */
void dynmesh_options_destroy(dynmesh_options* options);
dynmesh_status dynmesh_options_set(dynmesh_options* options, dynmesh_option option, double value);
dynmesh_status dynmesh_options_set_text(dynmesh_options* options, dynmesh_option option, const char* text);
/* Keeps each value of one attribute within `max_error`, whatever DYNMESH_OPTION_ATTRIBUTE_ERROR says. */
dynmesh_status dynmesh_options_set_attribute(dynmesh_options* options, const char* name, double max_error);
/* `handler` is called on the caller's thread, with one sentence for each thing that was guessed or not kept.
 */
dynmesh_status dynmesh_options_set_warning_handler(dynmesh_options* options, dynmesh_warning_handler handler,
                                                   void* context);

/* ---- Meshes ---- */

/* What the rows of an array stand for. */
typedef int32_t dynmesh_rows;
enum {
  DYNMESH_VERTICES =
      0, /* As in the file. Every edge is soft, and a vertex on a seam has its first corner's UV. */
  DYNMESH_CORNERS = 1, /* The corners of all elements, in order. */
  DYNMESH_SPLIT = 2    /* For a GPU: the vertices, then a copy for each further UV or normal of a vertex. */
};

/* An element is a polygon, a line through several vertices or a set of points. */
enum { DYNMESH_ELEMENT_POLYGON = 0, DYNMESH_ELEMENT_LINE = 1, DYNMESH_ELEMENT_POINTS = 2 };

typedef int32_t dynmesh_primitive;
enum { DYNMESH_TRIANGLES = 0, DYNMESH_LINES = 1, DYNMESH_POINTS = 2 };

/* How an attribute is stored. Its values always cross this interface as doubles, which hold any of these. */
typedef int32_t dynmesh_type;
enum {
  DYNMESH_FLOAT32 = 1,
  DYNMESH_FLOAT64 = 2,
  DYNMESH_INT8 = 3,
  DYNMESH_UINT8 = 4,
  DYNMESH_INT16 = 5,
  DYNMESH_UINT16 = 6,
  DYNMESH_INT32 = 7,
  DYNMESH_UINT32 = 8
};

/* ---- Playing ---- */

/* Gives any frame in any order. Files are untrusted, and after a failure other frames may still be asked for.
 * Frames count from 0. A `frame` of type double may lie between two frames, which are then interpolated
 * linearly; if their faces differ, the earlier one is held. Text that a player gives is valid until the next
 * call with that player, and has the bytes that the file has, which are usually UTF-8. */
typedef struct dynmesh_player dynmesh_player;

dynmesh_status dynmesh_player_open_file(const char* path, const dynmesh_options* options,
                                        dynmesh_player** player);
/* `bytes` are not copied, and must outlive the player. */
dynmesh_status dynmesh_player_open_memory(const void* bytes, size_t size, const dynmesh_options* options,
                                          dynmesh_player** player);
/* For a file that is still arriving: append each piece, which is copied, and then end the input. */
dynmesh_status dynmesh_player_open_stream(const dynmesh_options* options, dynmesh_player** player);
dynmesh_status dynmesh_player_append(dynmesh_player* player, const void* bytes, size_t size);
/* Fails if the file is cut off. The frames that did arrive stay available. */
dynmesh_status dynmesh_player_end_input(dynmesh_player* player);
void dynmesh_player_destroy(dynmesh_player* player);

/* It is 0 only while a file arrives that has not yet said how long it is. */
uint32_t dynmesh_player_frame_count(const dynmesh_player* player);
/* Frames below this may be asked for. */
uint32_t dynmesh_player_available_frames(const dynmesh_player* player);
/* Frames per second. Where frames have times of their own, it is that of the first two. */
dynmesh_status dynmesh_player_frame_rate(dynmesh_player* player, double* rate);
/* The frame, with a fraction, that plays at `seconds`, or else the first or the last that is available. */
dynmesh_status dynmesh_player_frame_at(dynmesh_player* player, double seconds, double* frame);

enum {
  DYNMESH_HAS_UVS = 1,
  DYNMESH_HAS_COLOURS = 2,
  DYNMESH_HAS_STORED_NORMALS = 4,
  DYNMESH_HAS_SMOOTHING = 8
};

typedef struct dynmesh_frame_info {
  double time; /* In seconds. */
  /* Frames with the same run have the same vertex count, elements and indices. Runs are numbered from 0, in
   * the order in which this player first met them. */
  uint32_t run;
  /* Frames with the same run and revision also have the same UVs, colours, attributes and parts. */
  uint32_t revision;
  uint32_t vertex_count;
  uint32_t element_count;
  uint32_t corner_count;
  uint32_t flags; /* Of DYNMESH_HAS_*. */
} dynmesh_frame_info;

dynmesh_status dynmesh_player_frame_info(dynmesh_player* player, uint32_t frame, dynmesh_frame_info* info,
                                         size_t info_size);

/* x, y and z of each row. */
dynmesh_status dynmesh_player_positions(dynmesh_player* player, double frame, dynmesh_rows rows,
                                        float* values, size_t capacity, size_t* count);
dynmesh_status dynmesh_player_positions_double(dynmesh_player* player, double frame, dynmesh_rows rows,
                                               double* values, size_t capacity, size_t* count);
/* x, y and z of each row, of unit length: the stored normals, or else rebuilt from the positions. */
dynmesh_status dynmesh_player_normals(dynmesh_player* player, double frame, dynmesh_rows rows, float* values,
                                      size_t capacity, size_t* count);
/* u and v of each row, with v upwards as in OBJ. A row that has none gets 0. */
dynmesh_status dynmesh_player_uvs(dynmesh_player* player, uint32_t frame, dynmesh_rows rows, float* values,
                                  size_t capacity, size_t* count);
/* Linear red, green, blue and alpha of each row, from 0 to 1. They are white where the file has none. */
dynmesh_status dynmesh_player_colours(dynmesh_player* player, uint32_t frame, dynmesh_rows rows,
                                      float* values, size_t capacity, size_t* count);

/* Three rows for each triangle, two for each line segment or one for each point. The vertices of a mesh with
 * no elements are points. */
dynmesh_status dynmesh_player_indices(dynmesh_player* player, uint32_t frame, dynmesh_primitive primitive,
                                      dynmesh_rows rows, uint32_t* values, size_t capacity, size_t* count);

/* The elements as the file has them. */
typedef int32_t dynmesh_table;
enum {
  DYNMESH_ELEMENT_KINDS = 0,   /* Per element, one of DYNMESH_ELEMENT_*. */
  DYNMESH_ELEMENT_SIZES = 1,   /* Per element, its number of corners. */
  DYNMESH_CORNER_VERTICES = 2, /* Per corner, its vertex. */
  /* Per corner a label: corners of one vertex with the same label share a normal. It is empty without
   * DYNMESH_HAS_SMOOTHING. */
  DYNMESH_CORNER_SMOOTHING = 3
};
dynmesh_status dynmesh_player_table(dynmesh_player* player, uint32_t frame, dynmesh_table table,
                                    uint32_t* values, size_t capacity, size_t* count);

typedef struct dynmesh_range {
  uint32_t first;
  uint32_t count;
} dynmesh_range;

/* Consecutive elements of one object, group and material. A name that the file does not give is empty. */
typedef struct dynmesh_part {
  const char* object;
  const char* group;
  const char* material;
  const char* texture; /* The path of the material's image, which is not in the file. */
  float colour[4];     /* Red, green, blue and alpha from 0 to 1. */
  uint32_t has_colour; /* If it is 0 the file does not define the material, and `colour` is white. */
  dynmesh_range elements;
  dynmesh_range indices[3]; /* For each dynmesh_primitive, the part's place in dynmesh_player_indices. */
} dynmesh_part;

dynmesh_status dynmesh_player_part_count(dynmesh_player* player, uint32_t frame, uint32_t* count);
dynmesh_status dynmesh_player_part(dynmesh_player* player, uint32_t frame, uint32_t index, dynmesh_part* part,
                                   size_t part_size);

typedef struct dynmesh_attribute {
  const char* name; /* "uv", "colour", "velocity", a PLY property, or "face." and a property. */
  uint32_t width;   /* Numbers in a row, 1 to 4. */
  dynmesh_type type;
  uint32_t per_element; /* If it is 1 there is a row for each element, whichever rows are asked for. */
} dynmesh_attribute;

dynmesh_status dynmesh_player_attribute_count(dynmesh_player* player, uint32_t frame, uint32_t* count);
dynmesh_status dynmesh_player_attribute(dynmesh_player* player, uint32_t frame, uint32_t index,
                                        dynmesh_attribute* attribute, size_t attribute_size);
dynmesh_status dynmesh_player_attribute_values(dynmesh_player* player, uint32_t frame, uint32_t index,
                                               dynmesh_rows rows, double* values, size_t capacity,
                                               size_t* count);

/* ---- Encoding ---- */

/* Set a mesh, push frames, and finish. What is set holds for every later frame, until it is set again. All
 * arrays are copied, and their counts are in numbers. A function that sets something changes nothing if it
 * fails. After a push or a finish has failed, the encoder can only be destroyed. */
typedef struct dynmesh_encoder dynmesh_encoder;

/* The file gets its name only when it is finished. Destroying the encoder before that leaves nothing behind.
 */
dynmesh_status dynmesh_encoder_create_file(const char* path, const dynmesh_options* options,
                                           dynmesh_encoder** encoder);
dynmesh_status dynmesh_encoder_create_memory(const dynmesh_options* options, dynmesh_encoder** encoder);
void dynmesh_encoder_destroy(dynmesh_encoder* encoder);

/* `sizes` and `kinds` have an entry for each element, and are NULL for triangles and for polygons. With no
 * elements it is a point cloud. This clears the UVs, smoothing, parts and attributes. It may be called for
 * every frame: the encoder notices whether the faces have changed. */
dynmesh_status dynmesh_encoder_set_mesh(dynmesh_encoder* encoder, uint32_t vertex_count,
                                        const uint32_t* corners, size_t corner_count, const uint32_t* sizes,
                                        const uint32_t* kinds, size_t element_count);
/* u and v of each row. `rows` is DYNMESH_VERTICES or DYNMESH_CORNERS. */
dynmesh_status dynmesh_encoder_set_uvs(dynmesh_encoder* encoder, dynmesh_rows rows, const float* values,
                                       size_t count);
/* Any label for each corner: corners of one vertex with the same label share a normal. Without this, the file
 * says nothing of shading, and players draw it smooth. */
dynmesh_status dynmesh_encoder_set_smoothing(dynmesh_encoder* encoder, const uint32_t* labels, size_t count);
/* The elements from `first_element` to that of the next call have this object and material. Either may be
 * NULL, which keeps the one before. Each object that is given starts a new one. */
dynmesh_status dynmesh_encoder_add_part(dynmesh_encoder* encoder, uint32_t first_element, const char* object,
                                        const char* material);
/* Defines or replaces a material. `colour` is red, green, blue and alpha. `texture` is a path, or NULL. */
dynmesh_status dynmesh_encoder_set_material(dynmesh_encoder* encoder, const char* name, const float colour[4],
                                            const char* texture);
/* Adds or replaces an attribute with `width` numbers for each vertex or, if `name` starts with "face.", for
 * each element. "colour" is sRGB with or without alpha, from 0 to 1, or to 255 as DYNMESH_UINT8. */
dynmesh_status dynmesh_encoder_set_attribute(dynmesh_encoder* encoder, const char* name, dynmesh_type type,
                                             uint32_t width, const double* values, size_t count);

/* These two hold for the next frame only. Without normals, players rebuild them, which costs no bytes. They
 * are x, y and z for each corner if the smoothing is set, and else for each vertex. */
dynmesh_status dynmesh_encoder_set_normals(dynmesh_encoder* encoder, const float* values, size_t count);
dynmesh_status dynmesh_encoder_set_time(dynmesh_encoder* encoder, double seconds);

/* x, y and z of each vertex. A file holds floats or doubles, so use one of the two for all its frames. */
dynmesh_status dynmesh_encoder_push(dynmesh_encoder* encoder, const float* positions, size_t count);
dynmesh_status dynmesh_encoder_push_double(dynmesh_encoder* encoder, const double* positions, size_t count);

/* Errors are measured on what a player will give. */
typedef struct dynmesh_summary {
  uint64_t bytes;
  double bpfv;
  double kg;
  double rms;
  double max_error;
  double sted; /* -1 unless it was the target. */
  uint32_t frames;
  uint32_t runs;
} dynmesh_summary;

/* Codes the remaining frames and completes the file. `summary` may be NULL. */
dynmesh_status dynmesh_encoder_finish(dynmesh_encoder* encoder, dynmesh_summary* summary,
                                      size_t summary_size);
/* The finished file of an encoder to memory. It is valid until the encoder is destroyed. */
dynmesh_status dynmesh_encoder_bytes(dynmesh_encoder* encoder, const void** bytes, size_t* size);
/* Once it is finished, with DYNMESH_OPTION_REORDER: entry i is the index that the file's vertex i had when
 * `frame` was pushed. */
dynmesh_status dynmesh_encoder_vertex_map(dynmesh_encoder* encoder, uint32_t frame, uint32_t* values,
                                          size_t capacity, size_t* count);

#ifdef __cplusplus
}
#endif

#endif
