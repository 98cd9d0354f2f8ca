"""From measured dwell times back to rates, by maximum likelihood."""
