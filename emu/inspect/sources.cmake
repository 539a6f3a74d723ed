# Paths are from the project's top folder; cmake/sources.cmake reads this.
list(APPEND manet6_reader_sources
  emu/inspect/analysis.c
  emu/inspect/capture.c
  emu/inspect/entries.c
  emu/inspect/pcapng.c
  emu/inspect/plugins.c
  emu/inspect/reader.c
  emu/inspect/report.c
  emu/inspect/section.c
)
