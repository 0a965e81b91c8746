"""Adding a stop to an area that runs, or taking one out, with its travel times."""
