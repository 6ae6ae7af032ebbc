# embed_page(TARGET PAGE HEADER FUNCTION) adds to TARGET a definition of `std::string_view FUNCTION()`,
# which HEADER declares. It returns the HTML file PAGE with its style sheets and scripts inlined.
# The source is made while configuring, so that it exists for tools that only read compile_commands.json.
function(embed_page target page header function)
  get_filename_component(page "${page}" ABSOLUTE)
  get_filename_component(folder "${page}" DIRECTORY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${page}")
  file(READ "${page}" html)

  string(REGEX MATCHALL "<link rel=\"stylesheet\" href=\"[^\"]+\">|<script src=\"[^\"]+\"></script>"
         tags "${html}")
  foreach(tag IN LISTS tags)
    string(REGEX REPLACE ".*\"([^\"]+)\">.*" "\\1" name "${tag}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${folder}/${name}")
    file(READ "${folder}/${name}" content)
    if(tag MATCHES "^<link")
      set(element style)
    else()
      set(element script)
    endif()
    string(REPLACE "${tag}" "<${element}>\n${content}</${element}>" html "${html}")
  endforeach()

  set(source "${CMAKE_CURRENT_BINARY_DIR}/embedded_page.cpp")
  file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT [[
#include "@header@"

std::string_view @function@() { return R"embedded(@html@)embedded"; }
]])
  target_sources(${target} PRIVATE "${source}")
endfunction()
