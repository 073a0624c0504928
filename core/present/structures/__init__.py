"""A truss or a frame at one design: its picture, and what is handed over."""
