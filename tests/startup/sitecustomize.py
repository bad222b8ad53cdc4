"""Run by each Python that the tests start. They start hundreds, and most have little to do."""

import atexit
import gc
import os

# Collecting garbage while the libraries load, and again at exit, is a quarter of a short life.
gc.set_threshold(50_000)
atexit.register(gc.freeze)

if address := os.environ.get("WARM_PYTHON"):
    import warm_python

    warm_python.hand_over(address)
