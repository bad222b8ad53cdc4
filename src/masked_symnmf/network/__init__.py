"""What was observed: graphs, masks and file readers."""
