# The core and the fast engine are compiled again for their tests, with the sanitizers.
find_library(CMOCKA_LIBRARY cmocka REQUIRED)
list(TRANSFORM manet6_core_sources PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE core_sources)
list(TRANSFORM manet6_dcf_sources PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE dcf_sources)
include(core/sources.cmake)
include(network/sources.cmake)
add_executable(manet6-core-tests ${core_sources} ${dcf_sources} ${core_tests} ${network_sources}
  ../emu/system/border.c
  ../emu/system/dissect.c
  core/chaos.c
  core/net.c
)
set(core_includes ${PROJECT_SOURCE_DIR}/model/core ${PROJECT_BINARY_DIR}/include)
target_include_directories(manet6-core-tests PRIVATE ${core_includes})
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_compile_options(manet6-core-tests PRIVATE -O1 -g ${sanitizers})
target_compile_definitions(manet6-core-tests PRIVATE _DEFAULT_SOURCE)
target_link_options(manet6-core-tests PRIVATE ${sanitizers})
target_link_libraries(manet6-core-tests PRIVATE ${CMOCKA_LIBRARY} m)

# test/fuzz and `./manet6 plugin` build these. Here they are only for the compiler and the linters.
add_library(manet6-fuzz-entries OBJECT fuzz/builtin.c fuzz/capture_fuzz.c fuzz/router_fuzz.c)
target_include_directories(manet6-fuzz-entries PRIVATE ${core_includes})
target_compile_definitions(manet6-fuzz-entries PRIVATE
  _GNU_SOURCE FUZZ_PROTOCOL=m6_aodv6 FUZZ_SHARING
)
file(GLOB_RECURSE template_sources ${PROJECT_SOURCE_DIR}/examples/template*/*.c)
add_library(manet6-templates OBJECT ${template_sources} network/cases.c)
target_include_directories(manet6-templates PRIVATE ${PROJECT_BINARY_DIR}/include)
set_target_properties(manet6-templates PROPERTIES C_EXTENSIONS ON)

# These are compiled only as plugins. This target is never built; it gives the linters their flags.
file(GLOB_RECURSE plugin_sources
  ${PROJECT_SOURCE_DIR}/examples/protocol/*.c cases/plugins/*.c e2e/*.c
)
add_library(manet6-linted-plugins OBJECT EXCLUDE_FROM_ALL ${plugin_sources})
target_include_directories(manet6-linted-plugins PRIVATE ${PROJECT_BINARY_DIR}/include)
target_compile_definitions(manet6-linted-plugins PRIVATE _DEFAULT_SOURCE)

list(TRANSFORM manet6_test_sources PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE test_sources)
add_executable(manet6-module-tests ${test_sources} ns3/main.cc ns3/station-monitor-test.cc)
target_compile_options(manet6-module-tests PRIVATE -O0)
target_link_libraries(manet6-module-tests PUBLIC manet6-emu)
manet6_link_ns3(manet6-module-tests ${manet6_ns3_modules_to_try} stats)
target_precompile_headers(manet6-module-tests PRIVATE ns3/mesh-case.h)
include(ns3/plugin/plugin.cmake)
add_subdirectory(search)

add_executable(manet6-test-air air/main.c)
target_link_libraries(manet6-test-air PRIVATE manet6-system)
