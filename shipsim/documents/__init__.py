"""The documents that users write, frozen and validated, in the units of their files."""
