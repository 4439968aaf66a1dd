"""The flights from CSV to Parquet, with pandas or DuckDB."""

import sys

if sys.argv[1] == "pandas":
    import pandas as pd

    pd.read_csv("flights.csv", engine="pyarrow").to_parquet("py-flights.parquet")
else:
    import duckdb

    duckdb.sql("COPY (FROM read_csv('flights.csv', nullstr = 'NA')) TO 'py-flights.parquet'")
