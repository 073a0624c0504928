"""Design files for common structures."""
