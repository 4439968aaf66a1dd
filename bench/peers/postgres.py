"""Copies a table from PostgreSQL to Parquet, or scores from Parquet to PostgreSQL."""

import sys

import pandas as pd
import sqlalchemy

engine = sqlalchemy.create_engine("postgresql+psycopg2://")
if sys.argv[1] == "read":
    pd.read_sql("SELECT * FROM orders ORDER BY id", engine).to_parquet("peer.parquet")
else:
    pd.read_parquet("scores.parquet").to_sql("scores", engine, index=False)
