"""What stands behind ./manet6. Internal: only the command line is promised."""
