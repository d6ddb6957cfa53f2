"""A ship as an FMI 2 co-simulation unit, over `Simulation`."""
