# One test for each *_test.py here.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
foreach(module IN LISTS modules)
  string(REPLACE _test.py "" name ${module})
  add_test(NAME cli_${name} COMMAND Python3::Interpreter -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST cli_${name} PROPERTY ENVIRONMENT DYNMESH=$<TARGET_FILE:dynmesh_cli>
               DYNMESH_BUILD=${PROJECT_BINARY_DIR} DYNMESH_SANITIZE=$<BOOL:${DYNMESH_SANITIZE}>)
endforeach()
