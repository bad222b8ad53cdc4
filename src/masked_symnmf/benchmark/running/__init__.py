"""What the main process does around the jobs: the lock, and the terminal."""
