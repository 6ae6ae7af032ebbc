add_executable(train_statistics train_statistics.cpp fit_network.cpp)
target_include_directories(train_statistics PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(train_statistics PRIVATE dynmesh)
# Only the printed result matters, so its sums may be reordered for speed.
set_source_files_properties(fit_network.cpp PROPERTIES COMPILE_OPTIONS -ffast-math)
