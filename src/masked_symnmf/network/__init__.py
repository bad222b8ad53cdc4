"""What was observed: the nodes, the values of their pairs, and how often each was looked at."""
