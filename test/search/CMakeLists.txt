add_executable(manet6-loop-search
  arena.c host.c main.c node.c options.c search.c set.c start.c trace.c world.c
)
target_compile_definitions(manet6-loop-search PRIVATE _DEFAULT_SOURCE)
target_compile_options(manet6-loop-search PRIVATE -O2)
target_link_libraries(manet6-loop-search PRIVATE manet6-core)
