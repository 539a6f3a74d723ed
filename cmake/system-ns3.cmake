# Debian's pkg-config and CMake files for ns-3 are broken, so its libraries are found by name.
find_path(NS3_INCLUDE_DIR ns3/core-module.h REQUIRED)

function(manet6_link_ns3 target)
  target_include_directories(${target} SYSTEM PUBLIC ${NS3_INCLUDE_DIR})
  foreach(module ${ARGN})
    find_library(NS3_LIBRARY_${module} ns3-${module} REQUIRED)
    target_link_libraries(${target} PUBLIC ${NS3_LIBRARY_${module}})
  endforeach()
endfunction()

# The library's name ends in the minor version, as in libns3-core.so.37.
function(manet6_ns3_version result)
  get_filename_component(library ${NS3_LIBRARY_core} REALPATH)
  if(NOT library MATCHES "\\.so\\.([0-9.]+)$")
    message(FATAL_ERROR "Cannot tell the version of ns-3 from ${library}")
  endif()
  set(${result} 3.${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()
