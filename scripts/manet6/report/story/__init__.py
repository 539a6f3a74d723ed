"""One packet's story, for ./manet6 explain."""
