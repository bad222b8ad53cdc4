"""From a config to the jobs that it needs. Nothing here writes a file."""
