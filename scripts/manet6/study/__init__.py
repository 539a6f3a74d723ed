"""./manet6 study: many runs of one scenario. doc/studies.md is its manual."""
