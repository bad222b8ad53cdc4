"""One road from a path, a frame, a graph or an array to a network. It starts in `read.py`."""
