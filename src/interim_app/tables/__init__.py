"""Files in and out.

`formats` turns bytes into cells, `detect` says what each column is, and `readers` turns the cells
into a market. `market` runs the three on lists and matrices. A pairs table has fixed headings, so
`pairs` reads it with no guessing.
"""
