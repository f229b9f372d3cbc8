"""Tables in and out: files as people save them, and Polars frames."""
