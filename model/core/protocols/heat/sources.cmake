# Paths are from the project's top folder; cmake/sources.cmake reads this.
list(APPEND manet6_core_sources
  model/core/protocols/heat/announce.c
  model/core/protocols/heat/connection.c
  model/core/protocols/heat/epoch.c
  model/core/protocols/heat/field.c
  model/core/protocols/heat/forward.c
  model/core/protocols/heat/handover.c
  model/core/protocols/heat/heat.c
  model/core/protocols/heat/hello.c
  model/core/protocols/heat/inspect.c
  model/core/protocols/heat/load.c
  model/core/protocols/heat/neighbor.c
  model/core/protocols/heat/probe.c
  model/core/protocols/heat/route.c
  model/core/protocols/heat/seek.c
  model/core/protocols/heat/settings.c
  model/core/protocols/heat/source_route.c
  model/core/protocols/heat/stand_in.c
  model/core/protocols/heat/state.c
  model/core/protocols/heat/wire.c
  model/core/protocols/heat/wrap.c
)
