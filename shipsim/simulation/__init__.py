"""The time-domain simulator. Start at `simulator`."""
