# `cpack` makes dynmesh_*.deb, libdynmesh-c1_*.deb and libdynmesh-dev_*.deb.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The dynmesh authors" CACHE STRING "The packages' maintainer")
set(CPACK_PACKAGE_DESCRIPTION "dynmesh compresses sequences of OBJ, PLY or STL frames, point caches,
Alembic archives and glTF animations to a stated error or size.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME dynmesh)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_SHARED_PACKAGE_NAME libdynmesh-c1)
set(CPACK_DEBIAN_SHARED_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_SHARED_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

# The C++ library is static, so whoever links it needs what it links.
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libdynmesh-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libdynmesh-c1 (= ${PROJECT_VERSION}), libhwy-dev, libxxhash-dev, libzstd-dev")

include(CPack)
