"""From a config to tables: which cells there are, which are stored, and the jobs for the rest."""
