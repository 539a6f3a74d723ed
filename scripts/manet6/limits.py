"""The most that a scenario or a study may ask for. doc/scenarios.md lists them."""

MAX_SECONDS = 1e6
MAX_METRES = 1e7
MAX_NODES = 100_000
MAX_GATEWAYS = 1000
MAX_WAYPOINTS = 5_000_000
MAX_LINKS = 2_000_000
# Each flow has a port of its own, below those that senders are given.
MAX_FLOWS = 30_000
MAX_PACKETS = 100_000_000
MAX_RUNS = 100_000
