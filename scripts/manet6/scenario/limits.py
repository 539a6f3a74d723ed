"""The most that a scenario, a study or a shared file may ask for. The manual lists them."""

MAX_SECONDS = 1e6
MAX_METRES = 1e7
MAX_NODES = 100_000
MAX_GATEWAYS = 1000
MAX_WAYPOINTS = 5_000_000
MAX_LINKS = 2_000_000
# Each flow has its own destination port, which must be below the senders' ephemeral ports.
MAX_FLOWS = 30_000
MAX_PACKETS = 100_000_000
MAX_RUNS = 100_000
MAX_SEARCHES = 5_000_000
MAX_SHARED_BYTES = 10 ** 9
