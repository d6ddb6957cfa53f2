"""A folder for each kind of part. `registry` lists those that can be started and tripped.

`schema` is what users write, in their units. `unit` is its SI form, with its defaults and steady
behaviour. `equations` is its record and its equations, `control` its SimPy process, and `outputs`
its columns and energy accounts.
"""
