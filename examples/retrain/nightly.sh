#!/bin/sh
# Scores the flights in a database's table "schedule" with the model that retrain.sh keeps in
# DIRECTORY, and replaces its table "scores". It prints nothing unless it fails. See README.md.
set -eu

cd "${1:?usage: nightly.sh DIRECTORY DATABASE}"
database=${2:?usage: nightly.sh DIRECTORY DATABASE}
mlx=${MLX:-mlx}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' HUP INT TERM

# One copy, so that the rows which pass the check are the rows which are scored.
"$mlx" ingest -q "$database#schedule" -o "$work/schedule.parquet"

"$mlx" drift -q -m model.mlx "$work/schedule.parquet" ${DRIFT_LIMIT:+--limit "$DRIFT_LIMIT"} \
  >last-drift.log

"$mlx" predict -q -m model.mlx "$work/schedule.parquet" --keep carrier,flight,time_hour \
  -o "$database#scores" --if-exists replace
