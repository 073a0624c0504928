"""Linear trusses and frames, analysed for many designs at once."""
