"""The benchmark: from a config to stored fits, their scores, tables and a report."""
