if(COMMAND build_lib_example)
  foreach(name ${manet6_examples})
    build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${manet6_libraries})
  endforeach()
  return()
endif()

# A run spends its time in the libraries, and the JSON templates are slow to optimise.
add_compile_options($<$<CONFIG:Release>:-O1>)

foreach(name ${manet6_examples})
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PUBLIC ns3-manet6)
  manet6_link_ns3(${name} ${manet6_ns3_modules_to_try})
endforeach()

add_executable(pool-example core/pool-example.c core/pool.c)
target_link_libraries(pool-example PRIVATE manet6-core)

find_package(nlohmann_json 3 REQUIRED)
add_library(manet6-plans STATIC
  runner/cck-shortcut.cc
  runner/gateway-choice.cc
  runner/internet.cc
  runner/meter.cc
  runner/network.cc
  runner/output.cc
  runner/peers.cc
  runner/searches.cc
  runner/simulation.cc
  runner/summary.cc
  runner/traffic.cc
  runner/workload.cc
  runner/world.cc
)
target_compile_definitions(manet6-plans PUBLIC
  MANET6_VERSION="${PROJECT_VERSION}" MANET6_NS3_VERSION="${ns3_version}"
)
target_link_libraries(manet6-plans PUBLIC ns3-manet6 nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_precompile_headers(manet6-plans PRIVATE
  ${manet6_heavy_headers} <filesystem> <fstream> <nlohmann/json.hpp>
)
manet6_link_ns3(manet6-plans aodv dsdv dsr olsr)

add_executable(manet6-runner runner/describe.cc runner/main.cc)
target_link_libraries(manet6-runner PRIVATE manet6-plans)
target_precompile_headers(manet6-runner REUSE_FROM manet6-plans)
