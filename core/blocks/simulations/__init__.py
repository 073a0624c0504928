"""Outside programs: their runs, their journal, and the consent to run them."""
