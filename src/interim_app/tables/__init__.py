"""Other people's files.

`formats` turns bytes into cells, `detect` says what each column is, and `readers` turns the cells
into a market. `market` runs the three on lists and matrices.
"""
