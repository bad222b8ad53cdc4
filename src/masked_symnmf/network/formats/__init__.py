"""Files as people save them, one format or one step of reading a module."""
