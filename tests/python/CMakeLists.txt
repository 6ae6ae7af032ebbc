# One test for each *_test.py here. They load the library that this build made.
# Debian's Python has python3-numpy; another one earlier on the PATH may not.
find_program(DYNMESH_NUMPY_PYTHON python3 HINTS /usr/bin)
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.py)
foreach(module IN LISTS modules)
  string(REPLACE _test.py "" name ${module})
  add_test(NAME python_${name} COMMAND ${DYNMESH_NUMPY_PYTHON} -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST python_${name} PROPERTY ENVIRONMENT DYNMESH=$<TARGET_FILE:dynmesh_cli>
               DYNMESH_LIBRARY=$<TARGET_FILE:dynmesh_c> PYTHONPATH=${PROJECT_SOURCE_DIR}/src/python)
  set_property(TEST python_${name} PROPERTY TIMEOUT 300)
endforeach()
