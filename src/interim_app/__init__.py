"""What serves people with a market of their own: files, seasons and the command line.

The algorithms are in `interim`, which also offers this package's public functions.
"""
