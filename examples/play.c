/* Encodes a flapping square into memory, then plays it at twice its frame rate.
 *   cc play.c $(pkg-config --cflags --libs dynmesh) -o play */
#include <dynmesh/dynmesh.h>
#include <stdio.h>
#include <stdlib.h>

enum { frame_count = 8 };

static void check(dynmesh_status status) {
  if (status == DYNMESH_OK) return;
  fprintf(stderr, "%s\n", dynmesh_error_message());
  exit(1);
}

static dynmesh_encoder* encode_square(void) {
  dynmesh_options* options;
  check(dynmesh_options_create(&options));
  check(dynmesh_options_set(options, DYNMESH_OPTION_MAX_ERROR, 0.001));
  check(dynmesh_options_set(options, DYNMESH_OPTION_FRAME_RATE, 10));
  dynmesh_encoder* encoder;
  check(dynmesh_encoder_create_memory(options, &encoder));
  dynmesh_options_destroy(options);

  const uint32_t corners[] = {0, 1, 2, 3};
  const uint32_t sizes[] = {4};
  check(dynmesh_encoder_set_mesh(encoder, 4, corners, 4, sizes, NULL, 1));
  for (int frame = 0; frame < frame_count; ++frame) {
    const float lift = 0.1F * (float)frame;
    const float positions[] = {0, 0, 0, 1, 0, 0, 1, 1, lift, 0, 1, lift};
    check(dynmesh_encoder_push(encoder, positions, 12));
  }
  check(dynmesh_encoder_finish(encoder, NULL, 0));
  return encoder;
}

static void play(dynmesh_player* player) {
  float* positions = NULL;
  size_t count = 0;
  uint32_t run = 0;
  for (uint32_t step = 0; step + 1 < 2 * dynmesh_player_frame_count(player); ++step) {
    const uint32_t frame = step / 2;
    dynmesh_frame_info info;
    check(dynmesh_player_frame_info(player, frame, &info, sizeof info));
    if (step == 0 || info.run != run) { /* Here a renderer would upload new indices. */
      run = info.run;
      check(dynmesh_player_indices(player, frame, DYNMESH_TRIANGLES, DYNMESH_SPLIT, NULL, 0, &count));
      printf("%zu triangles\n", count / 3);
      check(dynmesh_player_positions(player, frame, DYNMESH_SPLIT, NULL, 0, &count));
      free(positions);
      positions = malloc(count * sizeof *positions);
    }
    if (positions == NULL) continue;
    check(dynmesh_player_positions(player, step / 2.0, DYNMESH_SPLIT, positions, count, NULL));
    printf("frame %.1f: z = %.2f\n", step / 2.0, positions[count - 1]);
  }
  free(positions);
}

int main(void) {
  dynmesh_encoder* encoder = encode_square();
  const void* bytes;
  size_t size;
  check(dynmesh_encoder_bytes(encoder, &bytes, &size));

  dynmesh_player* player;
  check(dynmesh_player_open_memory(bytes, size, NULL, &player));
  play(player);
  dynmesh_player_destroy(player);
  dynmesh_encoder_destroy(encoder);
  return 0;
}
