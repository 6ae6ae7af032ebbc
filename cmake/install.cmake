# The component "program" is the command with its manual; "library" is what find_package(dynmesh) and
# pkg-config need; "shared" is what a program that uses the C interface needs to run.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dynmesh)
write_basic_package_version_file(dynmesh-config-version.cmake COMPATIBILITY SameMajorVersion)
set(libraries dynmesh_decoder)
if(NOT DYNMESH_DECODER_ONLY)
  list(APPEND libraries dynmesh)
endif()
install(TARGETS ${libraries} EXPORT dynmesh-targets COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(NOT DYNMESH_DECODER_ONLY)
  install(TARGETS dynmesh_c EXPORT dynmesh-targets
          LIBRARY COMPONENT shared NAMELINK_COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libdynmesh-c1 COMPONENT shared)
  # Its paths are relative to the file, so that the installation can be moved.
  file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/dynmesh.pc.in dynmesh.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/dynmesh.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT library)
endif()
install(DIRECTORY include/dynmesh TYPE INCLUDE COMPONENT library)
install(EXPORT dynmesh-targets NAMESPACE dynmesh:: DESTINATION ${package_folder} COMPONENT library)
install(FILES cmake/dynmesh-config.cmake ${PROJECT_BINARY_DIR}/dynmesh-config-version.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libdynmesh-dev
        COMPONENT library)
if(DYNMESH_CODEC_ONLY OR DYNMESH_DECODER_ONLY)
  return()
endif()

install(TARGETS dynmesh_cli COMPONENT program)
install(DIRECTORY docs/ TYPE DOC COMPONENT program)
install(FILES LICENSE RENAME copyright TYPE DOC COMPONENT program)

# The program prints its own man page and completion scripts, so it must run on this machine.
function(install_printed file folder)
  set(path ${PROJECT_BINARY_DIR}/share/${file})
  add_custom_command(OUTPUT ${path} COMMAND dynmesh_cli ${ARGN} > ${path} DEPENDS dynmesh_cli)
  target_sources(manual PRIVATE ${path})
  install(FILES ${path} DESTINATION ${folder} COMPONENT program)
endfunction()

if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
  add_custom_target(manual ALL)
  install_printed(dynmesh.1 ${CMAKE_INSTALL_MANDIR}/man1 manual)
  install_printed(dynmesh ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions completion bash)
  install_printed(_dynmesh ${CMAKE_INSTALL_DATAROOTDIR}/zsh/site-functions completion zsh)
  # Debian's zsh searches the folder above only under /usr/local, and this one only under /usr.
  install(FILES ${PROJECT_BINARY_DIR}/share/_dynmesh DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/zsh/vendor-completions
          COMPONENT program)
endif()
