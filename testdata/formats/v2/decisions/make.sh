#!/bin/sh
# How the files here were made. Running it again would defeat their purpose: see README.md.
set -eu
mlx recode ../steps/orders.csv --set 'exposure = ln(items)' |
  mlx split --hold valid.parquet=0.6 -o train.parquet

# train NAME TARGET OPTIONS...
train() {
  name=$1 target=$2
  shift 2
  mlx train train.parquet --target "$target" --features amount,age,weight,region "$@" -o "$name.mlx"
}
train isotonic returned --trees 4
mlx calibrate -m isotonic.mlx valid.parquet --method isotonic --best f1 -o isotonic.mlx
train sigmoid grade --learner logistic
mlx calibrate -m sigmoid.mlx valid.parquet --method sigmoid -o sigmoid.mlx
train temperature grade --learner bayes
mlx calibrate -m temperature.mlx valid.parquet --method temperature -o temperature.mlx
train poisson days --learner linear --loss poisson --offset exposure
train tweedie days --trees 4 --loss tweedie --offset exposure
for model in *.mlx; do
  mlx predict -m "$model" ../steps/new-orders.csv --keep id -o "${model%.mlx}.jsonl"
done

# An offset that the target does not follow makes errors that grow, and so intervals that vary.
mlx calibrate -m poisson.mlx valid.parquet -o intervals.mlx
mlx predict -m intervals.mlx ../steps/new-orders.csv --keep id --interval 0.9 -o intervals.jsonl
rm train.parquet valid.parquet
