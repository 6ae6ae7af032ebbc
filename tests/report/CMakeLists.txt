# Debian's Python has python3-selenium; another one earlier on the PATH may not.
find_program(DYNMESH_BROWSER_PYTHON python3 HINTS /usr/bin)
add_test(NAME report_browser
  COMMAND ${DYNMESH_BROWSER_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/browser_test.py $<TARGET_FILE:dynmesh_cli>)
set_tests_properties(report_browser PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
