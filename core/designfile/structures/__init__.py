"""The [structure] section."""
