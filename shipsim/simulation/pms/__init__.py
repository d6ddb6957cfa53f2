"""The power management system (PMS).

It only says what is wanted of each unit. The unit's own process gets it there, and waits for others
where a transfer must make before it breaks.
"""
