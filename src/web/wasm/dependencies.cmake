# What the decoder needs, under Emscripten. Highway and xxHash are used as headers alone, and zstd is imported
# from JavaScript. Only their headers are shown to the compiler, since their folder also has the host's libc.
set(headers ${CMAKE_CURRENT_BINARY_DIR}/host-headers)
file(MAKE_DIRECTORY ${headers})
foreach(name hwy xxhash.h zstd.h)
  find_path(${name}_folder ${name} PATHS /usr/local/include /usr/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(CREATE_LINK ${${name}_folder}/${name} ${headers}/${name} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${headers})
add_library(hwy::hwy INTERFACE IMPORTED)
add_library(Threads::Threads INTERFACE IMPORTED)

add_compile_definitions(XXH_INLINE_ALL)
add_compile_options(-msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext -fwasm-exceptions -Qunused-arguments
                    "SHELL:-include ${CMAKE_CURRENT_LIST_DIR}/missing_library.hpp")
