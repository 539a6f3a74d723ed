"""./manet6 bench: costs, as ratios within one run. doc/speed.md is its manual."""
