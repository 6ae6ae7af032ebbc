// tinygltf is compiled in, without its image codecs. Its shared library would load on every start, and
// cost a good part of the time in which a short clip decodes.
#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>
