"""From a kinetic scheme to the distribution of the time it takes."""
