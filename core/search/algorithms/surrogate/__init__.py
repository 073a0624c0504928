"""Auto for outside programs, whose runs are too dear to spend on anything but a good guess."""
