if(COMMAND build_lib)
  # In an ns-3 tree, which searches the text of this file for the modules that we need.
  set(manet6_libraries ${libcore} ${libnetwork} ${libinternet} ${libmobility} ${libpropagation}
    ${libtraffic-control} ${libwifi} ${libenergy} ${libapplications} ${libflow-monitor}
    ${libinternet-apps} ${libpoint-to-point}
  )
  include(cmake/contrib.cmake)
  return()
endif()

cmake_minimum_required(VERSION 3.18)

file(STRINGS VERSION MANET6_VERSION)
project(manet6 VERSION ${MANET6_VERSION} LANGUAGES C
  DESCRIPTION "Ad hoc routing over IPv6 for ns-3 and real interfaces"
)

option(MANET6_CORE_ONLY "Build only the C library, which needs no ns-3" OFF)
option(MANET6_EMU "Build for real interfaces, which needs libpcap, libnl and libcap-ng" ON)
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
include(cmake/core.cmake)
include(cmake/install-core.cmake)
if(MANET6_CORE_ONLY)
  return()
endif()

enable_language(CXX)
include(cmake/ns3-minor.cmake)
include(cmake/system-ns3.cmake)

# Reading these takes longer than compiling most of our files.
set(manet6_heavy_headers
  <ns3/ipv6-l3-protocol.h> <ns3/ipv6-routing-protocol.h> <ns3/mobility-model.h> <ns3/node-container.h>
  <ns3/random-variable-stream.h> <ns3/simulator.h> <ns3/traffic-control-layer.h>
)

# Programs include "ns3/NAME.h", as they do inside an ns-3 tree.
set(module_header "")
foreach(header ${manet6_public_headers})
  get_filename_component(name ${header} NAME)
  configure_file(${header} include/ns3/${name} COPYONLY)
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT include/ns3/manet6-module.h CONTENT "${module_header}")

set_target_properties(manet6-core PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(manet6-dcf OBJECT ${manet6_dcf_sources})
# Its files call each other for every frame at every station, so they are compiled as one.
set_target_properties(manet6-dcf PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden UNITY_BUILD ON
)
add_library(ns3-manet6 SHARED
  $<TARGET_OBJECTS:manet6-core> $<TARGET_OBJECTS:manet6-dcf> ${manet6_module_sources}
)
target_include_directories(ns3-manet6 PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_link_libraries(ns3-manet6 PRIVATE ${CMAKE_DL_LIBS})
target_compile_features(ns3-manet6 PUBLIC cxx_std_17)
target_compile_definitions(ns3-manet6 PRIVATE NS3_LOG_ENABLE)
manet6_link_ns3(ns3-manet6 ${manet6_ns3_modules})
target_precompile_headers(ns3-manet6 PRIVATE ${manet6_heavy_headers})
# Nobody replaces our functions, so the library's calls to itself need no lookup table.
target_compile_options(manet6-core PRIVATE -fno-semantic-interposition)
target_compile_options(ns3-manet6 PRIVATE -fno-semantic-interposition)
target_link_options(ns3-manet6 PRIVATE -Wl,-Bsymbolic-functions)
manet6_ns3_version(ns3_version)
manet6_define_ns3_minor(${ns3_version})

add_subdirectory(helper/scenario)
add_subdirectory(examples)
if(MANET6_EMU OR MANET6_TESTS)
  add_subdirectory(emu)
endif()
if(MANET6_TESTS)
  add_subdirectory(test)
  add_subdirectory(test/cases)
  add_subdirectory(test/released)
endif()
include(cmake/install.cmake)
