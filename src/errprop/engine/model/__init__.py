"""From statements to one immutable graph, with its distributions, correlations and units."""
