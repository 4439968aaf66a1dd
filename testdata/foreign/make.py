"""Writes the files in this folder. Needs pandas, pyarrow, duckdb and openpyxl."""

import datetime as dt
from decimal import Decimal

import duckdb
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.orc
import pyarrow.parquet as pq

MOMENT = dt.datetime(2024, 2, 29, 13, 45, 1, 123456)

pd.DataFrame(
    {
        "when": pd.to_datetime([MOMENT, None]).astype("datetime64[ns]"),
        "level": pd.Categorical(["a", None]),
        "count": pd.array([7, None], dtype="Int16"),
    }
).to_parquet("pandas.parquet")

pq.write_table(
    pa.table(
        {
            "u8": pa.array([255, None], pa.uint8()),
            "u32": pa.array([4294967295, None], pa.uint32()),
            "u64": pa.array([18446744073709551615, None], pa.uint64()),
            "price": pa.array([Decimal("-12.30"), None], pa.decimal128(9, 2)),
            "real": [0.5, float("nan")],
            "single": pa.array([0.1, float("nan")], pa.float32()),
            "clock": pa.array([dt.time(10, 30), None], pa.time32("ms")),
            "nothing": pa.nulls(2),
            "blob": [b"\xff\x00", None],
            "list": [[1, None], []],
            "struct": [{"a": "x", "b": [1.5]}, None],
            "map": pa.array([[("k", 1)], None], pa.map_(pa.string(), pa.int32())),
            "a.b ${x}": [1, 2],
            "A.B ${X}": [3, 4],
        }
    ),
    "arrow.parquet",
    compression="zstd",
)

# As Impala writes: INT96 timestamps, and text as bare binary.
pq.write_table(
    pa.table({"when": [MOMENT, None], "name": ["Zoë".encode(), None]}),
    "impala.parquet",
    use_deprecated_int96_timestamps=True,
    store_schema=False,
    compression="gzip",
)

duckdb.sql(
    """COPY (SELECT '550e8400-e29b-41d4-a716-446655440000'::UUID AS id, TIME '10:30:00' AS clock,
    DATE '1500-01-02' AS day, 1234567890123456789012.5::DECIMAL(30, 1) AS big) TO 'duckdb.parquet'"""
)

pyarrow.orc.write_table(
    pa.table(
        {
            "n": pa.array([1, None], pa.int32()),
            "real": [2.5, float("nan")],
            "text": ["Zoë", ""],
            "flag": [True, None],
            "day": [MOMENT.date(), None],
            "when": [MOMENT, None],
            "price": pa.array([Decimal("12.30"), None], pa.decimal128(9, 2)),
            "nested": [{"a": [1, 2]}, None],
        }
    ),
    "arrow.orc",
)

book = openpyxl.Workbook()
book.active.title = "Cover"
book.active["A1"] = "Figures for the board"
sheet = book.create_sheet("Data")
sheet["A1"] = "Orders in 2024"
rows = [
    ["id", "zip", "day", "when", "amount", "paid", "note"],
    [1, "00123", MOMENT.date(), MOMENT.replace(microsecond=0), 71.2833, True, "first"],
    [2, "98765", None, None, "N/A", False, None],
]
for r, row in enumerate(rows, start=3):
    for c, value in enumerate(row, start=2):
        sheet.cell(r, c, value)
sheet["B7"] = "Source: the ledger"
book.save("report.xlsx")

# Types that Spark's reader lacks, at the top and nested.
NANOS = pa.timestamp("ns")
halves = pa.array([[1.5, None]], pa.list_(pa.float32())).cast(pa.list_(pa.float16()))
pq.write_table(
    pa.table(
        {
            "half": pa.array([-0.333251953125, None], pa.float32()).cast(pa.float16()),
            "wide": pa.array([Decimal("1" + "0" * 50 + ".25"), None], pa.decimal256(76, 2)),
            "inner": pa.StructArray.from_arrays(
                [
                    pa.array([MOMENT, None], NANOS),
                    pa.array([dt.time(10, 30), None]),
                    pa.concat_arrays([halves, pa.nulls(1, halves.type)]),
                ],
                ["at", "clock", "halves"],
            ),
            "seen": pa.array(
                [[(MOMENT, MOMENT)], None], pa.map_(NANOS, pa.timestamp("ns", tz="UTC"))
            ),
            "split": [2.5, None],
        }
    ),
    "rare.parquet",
    compression="brotli",
    use_dictionary=["half", "wide"],
    use_byte_stream_split=["split"],
    store_schema=False,
)
