"""Outside programs: setting one up, consent to run it, and following its runs."""
