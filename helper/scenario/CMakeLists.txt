# Builds a planned run. A private library: the module itself needs no JSON.

# A run spends its time in the libraries, and the JSON templates are slow to optimise.
add_compile_options($<$<CONFIG:Release>:-O1>)

find_package(nlohmann_json 3 REQUIRED)
add_library(manet6-scenario STATIC
  cck-shortcut.cc
  describe.cc
  energy.cc
  gateway-choice.cc
  hop-limit.cc
  internet.cc
  meter.cc
  network.cc
  ns3-defaults.cc
  output.cc
  peers.cc
  protocol.cc
  radio-meter.cc
  radio.cc
  schedule.cc
  searches.cc
  simulation.cc
  summary.cc
  traffic.cc
  watchdog.cc
  wifi.cc
  workload.cc
  world.cc
)
# This one has the scheduler.
set_source_files_properties(simulation.cc PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON
)
target_compile_definitions(manet6-scenario PUBLIC
  MANET6_VERSION="${PROJECT_VERSION}" MANET6_NS3_VERSION="${ns3_version}"
)
target_link_libraries(manet6-scenario PUBLIC ns3-manet6 nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_precompile_headers(manet6-scenario PRIVATE
  ${manet6_heavy_headers} <filesystem> <fstream> <nlohmann/json.hpp>
)
manet6_link_ns3(manet6-scenario aodv dsdv dsr olsr)
