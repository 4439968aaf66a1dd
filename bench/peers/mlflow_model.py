"""Writes a table of ten numbers, and saves LightGBM's 100 trees on it as an MLflow model."""

import shutil

import lightgbm
import mlflow.lightgbm
import numpy as np
import pandas as pd

random = np.random.default_rng(42)
x = pd.DataFrame(random.normal(size=(20_000, 10)).round(4)).add_prefix("x")
y = (x.x0 * x.x1 + np.sin(2 * x.x2) + x.mean(axis=1) + random.normal(size=len(x)) > 0).astype(int)
x.assign(y=y).to_csv("rows.csv", index=False)
x.head(1).to_json("row.json", orient="records")

settings = {"objective": "binary", "max_depth": 6, "num_leaves": 64, "verbose": -1}
trees = lightgbm.train(settings, lightgbm.Dataset(x, y), num_boost_round=100)
shutil.rmtree("peer", ignore_errors=True)
mlflow.lightgbm.save_model(trees, "peer", pip_requirements=[])
