"""Communities as people see them: the page of `detect --html`, and a Matplotlib plot."""
