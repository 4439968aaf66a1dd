#!/bin/sh
# How the files here were made. Running it again would defeat their purpose: see README.md.
# shellcheck source=testdata/formats/v1/steps/make.sh
. ../../v1/steps/make.sh

# The scorers that format 2 added.
train mllib-bayes all.parquet grade --learner bayes --engine mllib
train mllib-mlp plain.parquet returned --learner mlp --engine mllib --hidden 5 --iterations 20
for model in mllib-bayes mllib-mlp; do
  mlx predict -m "$model.mlx" new-orders.csv --keep id -o "$model.jsonl"
done
