# A project of its own, since libFuzzer needs clang. doc/architecture.md says how to run it.
cmake_minimum_required(VERSION 3.18)
project(manet6-fuzz LANGUAGES C)

set(root ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/sources.cmake)
list(TRANSFORM manet6_core_sources PREPEND ${root}/)
list(TRANSFORM manet6_reader_sources PREPEND ${root}/)

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_compile_options(-std=c11 -O1 -g -Wall -Wextra -Wno-missing-field-initializers ${sanitizers})
add_compile_definitions(_GNU_SOURCE)
add_link_options(${sanitizers})
include_directories(${root}/model/core)

add_library(core STATIC ${manet6_core_sources})
add_library(network STATIC ../core/data.c ../core/net.c ../core/post.c ../core/share_probe.c)
target_compile_options(network PRIVATE -fno-sanitize=fuzzer)
foreach(protocol aodv6 aodv6_auto aodv4 heat heat4 tree orion)
  add_executable(fuzz-${protocol} router_fuzz.c)
  target_compile_definitions(fuzz-${protocol} PRIVATE FUZZ_PROTOCOL=m6_${protocol})
  target_link_libraries(fuzz-${protocol} PRIVATE network core cmocka)
endforeach()

add_executable(fuzz-capture capture_fuzz.c ${manet6_reader_sources} ${root}/emu/system/dissect.c)
target_link_libraries(fuzz-capture PRIVATE core pcap)
