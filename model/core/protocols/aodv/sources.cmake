# Paths are from the project's top folder; cmake/sources.cmake reads this.
list(APPEND manet6_core_sources
  model/core/protocols/aodv/aodv.c
  model/core/protocols/aodv/autoconf/address_change.c
  model/core/protocols/aodv/autoconf/autoconf.c
  model/core/protocols/aodv/autoconf/mapping.c
  model/core/protocols/aodv/autoconf/peer.c
  model/core/protocols/aodv/autoconf/settings.c
  model/core/protocols/aodv/autoconf/state.c
  model/core/protocols/aodv/autoconf/strong.c
  model/core/protocols/aodv/autoconf/weak.c
  model/core/protocols/aodv/blacklist.c
  model/core/protocols/aodv/dad.c
  model/core/protocols/aodv/discovery.c
  model/core/protocols/aodv/error.c
  model/core/protocols/aodv/forward.c
  model/core/protocols/aodv/guided.c
  model/core/protocols/aodv/hello.c
  model/core/protocols/aodv/inspect.c
  model/core/protocols/aodv/orion/orion.c
  model/core/protocols/aodv/reply.c
  model/core/protocols/aodv/request.c
  model/core/protocols/aodv/route.c
  model/core/protocols/aodv/settings.c
  model/core/protocols/aodv/shorten.c
  model/core/protocols/aodv/state.c
  model/core/protocols/aodv/wire.c
)
