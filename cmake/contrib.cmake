# The build as contrib/manet6 of an ns-3 tree, from 3.36 on. Earlier ones use wscript.
enable_language(C)
set(CMAKE_C_STANDARD 11)
include(cmake/sources.cmake)
include(cmake/ns3-minor.cmake)
manet6_define_ns3_minor(${NS3_VER})

# The precompiled headers are C++.
build_lib(
  LIBNAME manet6
  SOURCE_FILES ${manet6_core_sources} ${manet6_dcf_sources} ${manet6_module_sources}
  HEADER_FILES ${manet6_public_headers}
  LIBRARIES_TO_LINK ${manet6_libraries} ${CMAKE_DL_LIBS}
  TEST_SOURCES ${manet6_test_sources}
  IGNORE_PCH
)
