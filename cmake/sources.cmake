# Everything that the module is made of. wscript reads these lists too, so keep them plain.
file(GLOB_RECURSE manet6_core_lists ${CMAKE_CURRENT_LIST_DIR}/../model/core/sources.cmake)
foreach(part ${manet6_core_lists} ${CMAKE_CURRENT_LIST_DIR}/../emu/inspect/sources.cmake)
  include(${part})
endforeach()

set(manet6_ns3_modules core network internet mobility propagation traffic-control wifi energy)
set(manet6_ns3_modules_to_try applications flow-monitor internet-apps point-to-point)

# The fast engine's C.
set(manet6_dcf_sources
  model/dcf/air.c
  model/dcf/error_rates.c
  model/dcf/exchange.c
  model/dcf/queue.c
  model/dcf/receiver.c
  model/dcf/signals.c
  model/dcf/station.c
)

set(manet6_module_sources
  helper/manet6-ipv4-routing-helper.cc
  helper/manet6-plugin-helper.cc
  helper/manet6-radio-helper.cc
  helper/manet6-recorder.cc
  helper/manet6-results.cc
  helper/manet6-routing-helper.cc
  helper/manet6-wifi-phy-helper.cc
  helper/radio/attempt-success.cc
  helper/radio/fast-install.cc
  helper/radio/frame-success.cc
  helper/radio/link-budget.cc
  helper/radio/loss-models.cc
  helper/radio/ns2-radio.cc
  helper/radio/wifi-install.cc
  helper/radio/wifi-modes.cc
  helper/recorder/airtime-probe.cc
  helper/recorder/baseline-probe.cc
  helper/recorder/baseline-searches.cc
  helper/recorder/baselines.cc
  helper/recorder/control-census.cc
  helper/recorder/figures.cc
  helper/recorder/flood-table.cc
  helper/recorder/flow-figures.cc
  helper/recorder/flow-table.cc
  helper/recorder/ledger.cc
  helper/recorder/link-watch.cc
  helper/recorder/node-probe.cc
  helper/recorder/node-trace.cc
  helper/recorder/router-probe.cc
  helper/recorder/trace.cc
  helper/recorder/wifi-trace.cc
  model/glue/core-actions.cc
  model/glue/core-attributes.cc
  model/glue/core-host.cc
  model/glue/data-path.cc
  model/glue/device-feedback.cc
  model/glue/frame-receiver.cc
  model/glue/ipv4-adapter.cc
  model/glue/local-delivery.cc
  model/glue/manet6-router.cc
  model/glue/manet6-share-application.cc
  model/glue/registry.cc
  model/glue/sharer.cc
  model/glue/uplink.cc
  model/ip/core-packet.cc
  model/ip/frame-view.cc
  model/ip/header-trap.cc
  model/ip/ip-stack.cc
  model/ip/ipv4-sending.cc
  model/ip/ipv4-stack.cc
  model/ip/ipv6-bypass.cc
  model/ip/ipv6-sending.cc
  model/ip/ipv6-stack.cc
  model/oracle/oracle-router.cc
  model/radio/battery.cc
  model/radio/culling-phy.cc
  model/radio/fast-capture.cc
  model/radio/fast-channel.cc
  model/radio/fast-net-device.cc
  model/radio/ideal-net-device.cc
  model/radio/interface-queue.cc
  model/radio/link-monitor.cc
  model/radio/link-quality.cc
  model/radio/measured-links.cc
  model/radio/manet6-link-map.cc
  model/radio/node-directory.cc
  model/radio/position-grid.cc
  model/radio/shadowing.cc
  model/radio/signal-map.cc
  model/radio/wifi-agreements.cc
  model/radio/wifi-fragments.cc
  model/radio/wifi-monitor.cc
  model/radio/wifi-queues.cc
  model/radio/wifi-retries.cc
  model/radio/wifi-tuner.cc
)

# What these and the core's public headers declare keeps working in later releases.
set(manet6_public_headers
  helper/aodv6-helper.h
  helper/heat-helper.h
  helper/manet6-ipv4-routing-helper.h
  helper/manet6-plugin-helper.h
  helper/manet6-radio-helper.h
  helper/manet6-recorder.h
  helper/manet6-results.h
  helper/manet6-routing-helper.h
  helper/manet6-share-helper.h
  helper/manet6-wifi-phy-helper.h
  helper/manet6-wifi-settings.h
  helper/orion-helper.h
  helper/tree-helper.h
  model/manet6-link-map.h
  model/manet6-router.h
  model/manet6-share-application.h
)

set(manet6_test_sources
  test/ns3/autoconf-test.cc
  test/ns3/gateway-test.cc
  test/ns3/ipv4-test.cc
  test/ns3/mesh-case.cc
  test/ns3/plugin-test.cc
  test/ns3/radio-test.cc
  test/ns3/recorder-test.cc
  test/ns3/router-test.cc
  test/ns3/share-test.cc
  test/ns3/traffic-test.cc
  test/ns3/tree-test.cc
)

set(manet6_examples aodv6-example heat-example share-example tree-example)
