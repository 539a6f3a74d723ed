find_package(PkgConfig REQUIRED)
pkg_check_modules(SYSTEM_LIBRARIES REQUIRED IMPORTED_TARGET libnl-genl-3.0 libcap-ng)
find_library(PCAP_LIBRARY pcap REQUIRED)

add_library(manet6-system STATIC
  system/address.c
  system/border.c
  system/claim.c
  system/dissect.c
  system/fault.c
  system/forwarding.c
  system/hwsim.c
  system/interface.c
  system/ipv6_config.c
  system/journal.c
  system/keeper.c
  system/kernel_router.c
  system/lease.c
  system/namespace.c
  system/netlink.c
  system/privilege.c
  system/queue_disc.c
  system/tun.c
  system/wifi.c
)
target_compile_definitions(manet6-system PUBLIC _GNU_SOURCE)
target_link_libraries(manet6-system PUBLIC PkgConfig::SYSTEM_LIBRARIES)

list(TRANSFORM manet6_reader_sources PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE reader_sources)
add_executable(manet6-inspect inspect/main.c ${reader_sources} $<TARGET_OBJECTS:manet6-core>)
target_link_libraries(manet6-inspect PRIVATE manet6-system ${PCAP_LIBRARY} ${CMAKE_DL_LIBS})
# A plugin may call any function of the core.
set_target_properties(manet6-inspect PROPERTIES ENABLE_EXPORTS ON)

add_executable(manet6-supervisor supervisor/main.c)
target_compile_definitions(manet6-supervisor PRIVATE _GNU_SOURCE)

# The same options as helper/scenario, whose precompiled headers these targets reuse.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(manet6-emu STATIC
  device/card-monitor.cc
  device/nic-monitor.cc
  device/nic.cc
  device/real-time.cc
  device/station-monitor.cc
  device/transport.cc
  node/status.cc
)
target_link_libraries(manet6-emu PUBLIC manet6-system manet6-scenario)
manet6_link_ns3(manet6-emu fd-net-device)

add_executable(manet6-node
  node/address-watch.cc
  node/capture.cc
  node/host-port.cc
  node/host-uplink.cc
  node/main.cc
  node/real-router.cc
  node/reporter.cc
  node/settings.cc
  node/share-service.cc
  node/shared-track.cc
  node/system-battery.cc
)
target_link_libraries(manet6-node PRIVATE manet6-emu ${PCAP_LIBRARY})

add_executable(manet6-hybrid hybrid/border-guard.cc hybrid/main.cc hybrid/real-traffic.cc)
target_link_libraries(manet6-hybrid PRIVATE manet6-emu)

# What testbeds and field runs share.
add_library(manet6-experiment STATIC
  node/shared-track.cc
  testbed/daemon.cc
  testbed/dissector.cc
  testbed/kernel-flow.cc
  testbed/namespaces.cc
  testbed/routers.cc
  testbed/tracker.cc
  testbed/wires.cc
)
target_link_libraries(manet6-experiment PUBLIC manet6-emu)

add_executable(manet6-testbed
  testbed/air.cc
  testbed/main.cc
  testbed/media.cc
  testbed/simulated-card.cc
  testbed/veth-ports.cc
  testbed/wifi-medium.cc
)
target_link_libraries(manet6-testbed PRIVATE manet6-experiment)
add_dependencies(manet6-testbed manet6-node manet6-supervisor)

find_package(Threads REQUIRED)
add_executable(manet6-field
  field/daemon-bridge.cc
  field/heard-links.cc
  field/line-file.cc
  field/log.cc
  field/main.cc
  field/probe.cc
  field/prober.cc
  field/turn.cc
)
target_link_libraries(manet6-field PRIVATE manet6-experiment Threads::Threads)
add_dependencies(manet6-field manet6-node manet6-supervisor)

add_executable(manet6-merge
  merge/clocks.cc
  merge/laptop-log.cc
  merge/link-table.cc
  merge/main.cc
  merge/playback.cc
  merge/timeline.cc
)
target_link_libraries(manet6-merge PRIVATE manet6-experiment)

foreach(target manet6-emu manet6-node manet6-hybrid manet6-experiment manet6-testbed manet6-field
        manet6-merge)
  target_precompile_headers(${target} REUSE_FROM manet6-scenario)
endforeach()
