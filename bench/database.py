"""Times a table from PostgreSQL to a file, and scores back, for mlx, pandas and psql."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb

from measure import Measure, measure, stop_server

PANDAS = f"python {Path(__file__).parent / 'peers/postgres.py'}"
WORKS = {
    "read": {
        "mlx": "mlx ingest -q postgresql://#orders -o orders.parquet",
        "pandas": f"{PANDAS} read",
        "psql": r"psql -Xqc '\copy (SELECT * FROM orders ORDER BY id) to orders.csv csv'",
    },
    "write": {
        "mlx": "mlx ingest -q scores.parquet -o postgresql://#scores",
        "pandas": f"{PANDAS} write",
        "psql": "psql -Xq1 -c 'CREATE TABLE scores (id bigint, prediction bool, prob_true float8)'"
        r" -c '\copy scores from scores.csv csv'",
    },
}


def psql(*statements: str) -> str:
    words = [word for statement in statements for word in ("-c", statement)]
    return subprocess.check_output(["psql", "-XqAt", *words], text=True)


def generate(rows: int) -> None:
    psql(
        "SET client_min_messages = warning",
        "DROP TABLE IF EXISTS orders",
        f"""CREATE TABLE orders AS SELECT i::bigint id, (random() * 1e5)::int customer,
              timestamptz '2020-01-01' + i * interval '7 s' paid_at, date '2020-01-01' + i % 999 due,
              (random() * 500)::numeric(10, 2) amount, random() weight, random() < 0.3 gift,
              'region ' || i % 37 region, nullif(i % 9, 0) items, left(md5(i::text), 12) code
            FROM generate_series(1, {rows}) i""",
        "ALTER TABLE orders ADD PRIMARY KEY (id)",
        "VACUUM ANALYZE orders",
    )
    scores = duckdb.sql(
        "SELECT id, prob_true > 0.5 AS prediction, prob_true"
        f" FROM (SELECT id, hash(id) / pow(2, 64) AS prob_true FROM range({rows}) t(id))"
    )
    scores.write_parquet("scores.parquet")
    scores.write_csv("scores.csv", header=False)


def run(work: str, tool: str, rows: int, times: int) -> Measure:
    """The median of some runs. What mlx wrote is counted, so that a shorter table cannot win."""
    runs = []
    for _ in range(times):
        psql("SET client_min_messages = warning", "DROP TABLE IF EXISTS scores", "CHECKPOINT")
        runs.append(measure(WORKS[work][tool], Path.cwd(), tool == "mlx"))
    if work == "write":
        assert int(psql("SELECT count(*) FROM scores")) == rows
    elif tool == "mlx":
        assert duckdb.sql("SELECT count(*) FROM 'orders.parquet'").fetchall() == [(rows,)]
    return sorted(runs, key=lambda each: each.seconds)[times // 2]


def cell(result: Measure) -> str:
    return f"{result.seconds:.2f} s, {result.megabytes:.0f} MB"


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    os.environ["MLX_MEMORY"] = "1g"
    stop_server()
    try:
        generate(rows)
        small = {}
        for work in WORKS:
            run(work, "mlx", rows, 2)  # Warms the resident JVM.
            small[work] = [
                run(work, tool, rows, 1 if tool == "pandas" else 3) for tool in WORKS[work]
            ]
        generate(10 * rows)
        large = {work: run(work, "mlx", 10 * rows, 1) for work in WORKS}
    finally:
        stop_server()
    print(
        f"| {rows:,} rows | mlx | pandas | psql | to pandas | to psql | mlx, ten times the rows |"
    )
    print("| --- |" + " --: |" * 6)
    for work, (mlx, pandas, copy) in small.items():
        ratios = [f"{mlx.seconds / peer.seconds:.2f}" for peer in (pandas, copy)]
        growth = f"{cell(large[work])} ({large[work].seconds / mlx.seconds:.1f} times)"
        print(
            "| " + " | ".join([work, cell(mlx), cell(pandas), cell(copy), *ratios, growth]) + " |"
        )


if __name__ == "__main__":
    main()
