"""Saves a forest on the flights as ONNX, and some of their rows as it takes them."""

import sys

import pandas as pd
from skl2onnx import to_onnx
from sklearn.ensemble import RandomForestClassifier

rows = pd.read_csv("late.csv")
x = rows.drop(columns="late")
for column in "carrier", "origin", "dest":
    x[column] = x[column].astype("category").cat.codes
x = x.to_numpy("float32")
forest = RandomForestClassifier(
    max_depth=int(sys.argv[1]), min_samples_leaf=10, n_jobs=-1, random_state=42
)
graph = to_onnx(forest.fit(x, rows.late), x[:1], options={"zipmap": False})
with open("late.onnx", "wb") as file:
    file.write(graph.SerializeToString())
pd.DataFrame(x).to_csv("encoded.csv", index=False)
