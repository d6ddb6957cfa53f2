"""Machinery selection after Sarris (2011), chapters 4 and 5, by a search that is exhaustive.

`requirements` works out what every plant must do. `ship_file` writes any one plant as a ship.
`families` prices all plants at once, in arrays, as the steady solver would price those ships;
`ranking` keeps the best; and `appraisal` puts each listed ship through the steady solver itself.
"""
