#!/bin/sh
# Retrains the model of late flights in DIRECTORY, and scores with whichever model is then in use.
# It prints nothing unless it fails. See README.md.
set -eu

cd "${1:?usage: retrain.sh DIRECTORY}"
mlx=${MLX:-mlx}

# Each run has its own work files, so runs may overlap: promote takes turns, and writes are atomic.
work=$(mktemp -d)
finish() {
  status=$?
  if [ "$status" -ne 0 ]; then cat "$work/log" >&2; fi
  mv -f "$work/log" last-run.log
  rm -rf "$work"
  exit "$status"
}
trap finish EXIT
trap 'exit 130' HUP INT TERM
: >"$work/log"

step() {
  "$mlx" "$@" >>"$work/log" 2>&1
}

for drop in drops/*; do newest=$drop; done

step ingest drops/* -o "$work/flights.parquet"

if [ -e model.mlx ]; then
  step drift -m model.mlx "$newest" ${DRIFT_LIMIT:+--limit "$DRIFT_LIMIT"}
fi

step recode "$work/flights.parquet" -o "$work/flights.parquet" \
  --drop-na dep_delay \
  --set 'late = dep_delay > 15' \
  --set 'weekday = weekday(make_date(year, month, day))'

step split "$work/flights.parquet" --time time_hour --hold "$work/recent.parquet=0.2" \
  -o "$work/earlier.parquet"

step train "$work/earlier.parquet" --target late -o "$work/candidate.mlx" \
  --features sched_dep_time,distance,carrier,origin,dest,weekday

# After a refusal the model in use still scores, and the run then fails so that someone hears why.
refused=0
step promote "$work/candidate.mlx" --into model.mlx "$work/recent.parquet" \
  --require 'auc_low > 0.5' || refused=$?
if [ "$refused" -ne 0 ] && { [ "$refused" -ne 4 ] || [ ! -e model.mlx ]; }; then exit "$refused"; fi

if [ -e schedule.csv ]; then flights=schedule.csv; else flights=$newest; fi
step predict -m model.mlx "$flights" -o scores.csv

if [ "$refused" -ne 0 ]; then exit "$refused"; fi
