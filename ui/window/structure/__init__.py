"""A truss or a frame in the window: its tables and its picture."""
