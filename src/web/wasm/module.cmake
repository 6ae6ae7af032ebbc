# dynmesh.wasm: the decoder behind the playing half of dynmesh.h. It needs none of Emscripten's JavaScript;
# package/runtime.ts gives it its few imports.
file(GLOB interface_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} c_api/*.cpp)
set_source_files_properties(${interface_sources} PROPERTIES UNITY_GROUP c_api)
add_executable(dynmesh_wasm platform/cores.cpp web/wasm/trimmed_library.cpp)
set_target_properties(dynmesh_wasm PROPERTIES OUTPUT_NAME dynmesh SUFFIX .wasm
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(dynmesh_wasm PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

# Every byte is downloaded, so all is optimised for size but the SIMD kernels and the folders of the closed loop.
set(warm_folders entropy spatial)
# Emscripten turns inlining off with -Os and -Oz, which leaves the standard library both larger and slower.
set(shared_options -finline-functions -flto -fno-rtti -fno-threadsafe-statics)
set(quick_options -O2 -mllvm -unroll-runtime=false)
add_library(wasm_closed_loop OBJECT web/wasm/closed_loop.cpp)
configure_library(wasm_closed_loop)
set_target_properties(wasm_closed_loop PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(wasm_closed_loop PRIVATE ${quick_options} ${shared_options} -fignore-exceptions)
target_link_libraries(dynmesh_wasm PRIVATE wasm_closed_loop)

foreach(source IN LISTS decoder_sources interface_sources)
  # An error passes through a file that catches none without running its destructors, whose calls would be much of
  # its code. What a damaged frame had allocated then stays until the clip, with all its memory, is closed. The
  # exceptions are the folders in which errors are routine: wrong calls, and reads past what has arrived.
  string(REGEX MATCH "^[^/]+" folder ${source})
  file(STRINGS ${source} handlers REGEX "catch \\(")
  if(handlers OR folder MATCHES "^(c_api|container)$")
    set(target wasm_${folder}_unwinding)
    set(options "")
  else()
    set(target wasm_${folder})
    set(options -fignore-exceptions)
  endif()

  if(NOT TARGET ${target})
    add_library(${target} OBJECT)
    configure_library(${target})
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    set(level -Oz)
    if(folder IN_LIST warm_folders)
      set(level -Os)
    endif()
    target_compile_options(${target} PRIVATE ${level} ${shared_options} ${options})
    target_link_libraries(dynmesh_wasm PRIVATE ${target})
  endif()
  target_sources(${target} PRIVATE ${source})
  get_source_file_property(unit ${source} UNITY_GROUP)
  if(NOT unit)
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${quick_options}")
  endif()
endforeach()
target_compile_definitions(wasm_c_api_unwinding PRIVATE DYNMESH_VERSION="${PROJECT_VERSION}")

file(READ ${PROJECT_SOURCE_DIR}/include/dynmesh/dynmesh.h header)
string(REGEX MATCHALL "dynmesh_(player|options|error)_[a-z_]+\\(" exports "${header}")
list(REMOVE_DUPLICATES exports)
list(TRANSFORM exports REPLACE "(.*)\\(" "_\\1")
list(FILTER exports EXCLUDE REGEX "open_file|set_attribute|set_warning_handler|player_destroy")
list(JOIN exports , exports)

file(READ web/wasm/trimmed_library.cpp trimmed)
string(REGEX MATCHALL "__wrap_[A-Za-z0-9_]+" wraps "${trimmed}")
list(TRANSFORM wraps REPLACE ^__wrap_ -Wl,--wrap=)

# The undefined symbols become imports: zstd's decompressor, and pow. Neither the linker nor Binaryen
# may inline much here, since long functions compress badly.
target_link_options(dynmesh_wasm PRIVATE -Oz -Wl,--lto-O1 -fwasm-exceptions --no-entry
  -sSTANDALONE_WASM -sFILESYSTEM=0 -sMALLOC=emmalloc
  -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=15,--always-inline-max-function-size=6
  -sEXPORTED_FUNCTIONS=_malloc,_free,${exports} -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0
  -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB -sTOTAL_STACK=1MB -sINITIAL_MEMORY=4MB ${wraps})
