cmake_minimum_required(VERSION 3.18)

file(STRINGS VERSION MANET6_VERSION)
project(manet6 VERSION ${MANET6_VERSION} LANGUAGES C CXX)

option(MANET6_EMU "Build for real interfaces, which needs libpcap, libnl and libcap-ng" OFF)
option(MANET6_TESTS "Build the tests, which need cmocka" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra "$<$<COMPILE_LANGUAGE:C>:-Wconversion;-pedantic>")

include(cmake/sources.cmake)
include(cmake/system-ns3.cmake)

# Programs include "ns3/NAME.h", as they do inside an ns-3 tree.
set(module_header "")
foreach(header ${manet6_public_headers})
  get_filename_component(name ${header} NAME)
  configure_file(${header} include/ns3/${name} COPYONLY)
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT include/ns3/manet6-module.h CONTENT "${module_header}")

add_library(ns3-manet6 SHARED ${manet6_core_sources} ${manet6_module_sources})
target_include_directories(ns3-manet6 PUBLIC ${PROJECT_BINARY_DIR}/include)
target_compile_definitions(ns3-manet6 PRIVATE NS3_LOG_ENABLE)
manet6_link_ns3(ns3-manet6 core network internet mobility propagation traffic-control wifi)

add_subdirectory(examples)
if(MANET6_EMU OR MANET6_TESTS)
  add_subdirectory(emu)
endif()
if(MANET6_TESTS)
  add_subdirectory(test)
endif()
