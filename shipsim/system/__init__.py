"""The parts together: the vessel, its line-ups, the force balance and the power flow."""
