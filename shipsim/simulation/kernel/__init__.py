"""The right-hand side, put together from the components' equations and compiled once."""
