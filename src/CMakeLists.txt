if(EMSCRIPTEN)
  include(web/wasm/dependencies.cmake)
else()
  find_package(Threads REQUIRED)
  # The least versions of the libraries, here and in cli/, are those of Debian 12, the oldest that are tested.
  find_package(hwy 1.0 REQUIRED)
  find_library(XXHASH_LIBRARY xxhash REQUIRED)
  find_library(ZSTD_LIBRARY zstd REQUIRED)
endif()

# Sets RESULT to the sources in the folders that follow, and makes each folder one unit of a unity build.
function(sources_in result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  foreach(source IN LISTS sources)
    # Highway includes a kernel's file again for each instruction set, so that file stays apart.
    file(STRINGS ${source} kernel REGEX "hwy/foreach_target.h")
    cmake_path(GET source PARENT_PATH folder)
    string(REGEX REPLACE "^models/.*" models folder ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(NOT kernel)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

function(configure_library target)
  # The same objects serve shared libraries, where their functions must stay open to inlining.
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE Threads::Threads hwy::hwy ${XXHASH_LIBRARY} ${ZSTD_LIBRARY})
endfunction()

# The decoder. Each temporal model keeps the half that only the encoder needs in a folder named fit.
sources_in(decoder_sources attributes base changing container decode entropy exact mesh models player scene segment spatial temporal topology)
set(fitting_sources ${decoder_sources})
list(FILTER decoder_sources EXCLUDE REGEX "/fit/")
list(FILTER fitting_sources INCLUDE REGEX "/fit/")
if(EMSCRIPTEN)
  include(web/wasm/module.cmake)
  return()
endif()
if(DYNMESH_SANITIZE)
  # Unless its vectors stay in registers, this one file takes most of a sanitized test's time.
  set_source_files_properties(spatial/batch_predictor.cpp PROPERTIES
                              COMPILE_OPTIONS "-O2;-fno-sanitize-address-use-after-scope")
endif()
add_library(decoder_objects OBJECT ${decoder_sources} platform/cores.cpp)
configure_library(decoder_objects)
add_library(dynmesh_decoder STATIC $<TARGET_OBJECTS:decoder_objects>)
add_library(dynmesh::decoder ALIAS dynmesh_decoder)
set_target_properties(dynmesh_decoder PROPERTIES EXPORT_NAME decoder)
configure_library(dynmesh_decoder)
if(DYNMESH_DECODER_ONLY)
  return()
endif()

# The whole library. It holds the decoder's objects too, so that it can be linked by itself.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
sources_in(encoder_sources analysis encode linear_algebra metrics platform quantise)
list(REMOVE_ITEM encoder_sources platform/cores.cpp)
add_library(dynmesh STATIC $<TARGET_OBJECTS:decoder_objects> ${encoder_sources} ${fitting_sources})
add_library(dynmesh::dynmesh ALIAS dynmesh)
configure_library(dynmesh)
target_link_libraries(dynmesh PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
add_subdirectory(c_api)
if(DYNMESH_CODEC_ONLY)
  return()
endif()

find_package(nlohmann_json 3.11 REQUIRED)
# tinygltf's package matches only its own minor version, so the least one is checked here.
find_package(TinyGLTF QUIET)
if(TinyGLTF_FOUND AND TinyGLTF_VERSION VERSION_LESS 2.7)
  message(FATAL_ERROR "dynmesh needs tinygltf 2.7 or later, but found ${TinyGLTF_VERSION}")
endif()
sources_in(file_sources file_formats report)
target_sources(dynmesh PRIVATE ${file_sources})
target_compile_definitions(dynmesh PRIVATE TINYGLTF_NO_STB_IMAGE TINYGLTF_NO_STB_IMAGE_WRITE TINYGLTF_NO_EXTERNAL_IMAGE)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
embed_page(dynmesh report/page/index.html report/page.hpp dynmesh::report::page_template)
set_source_files_properties(file_formats/gltf/tinygltf.cpp PROPERTIES
                            COMPILE_OPTIONS $<IF:$<BOOL:${DYNMESH_SANITIZE}>,-O0,-O1>)
add_subdirectory(cli)
