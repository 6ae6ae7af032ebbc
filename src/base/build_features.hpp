// What is left out of the WebAssembly build, where every byte is downloaded.
#pragma once

namespace dynmesh {

#ifdef __wasm__
inline constexpr bool in_webassembly = true;
#else
inline constexpr bool in_webassembly = false;
#endif

inline constexpr bool has_threads = !in_webassembly;
inline constexpr bool has_encoder = !in_webassembly;
inline constexpr bool has_salvage = !in_webassembly;
/// A player never asks for them, and finding them takes the encoder's half of the connectivity coder.
inline constexpr bool has_levels_of_detail = !in_webassembly;

}  // namespace dynmesh

/// For the constructor of a large table. The table is built by the compiler, or else as the program starts.
#ifdef __wasm__
#define DYNMESH_TABLE_CONSTEXPR
#else
#define DYNMESH_TABLE_CONSTEXPR constexpr
#endif
