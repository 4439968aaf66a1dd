"""A forest for each of 40 cuisines, refitted on its 10 best features, on the prepared survey."""

import sys

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import f1_score

PEOPLE = ["knowledge", "interest", "gender", "age", "income", "education", "region"]

seed = int(sys.argv[1]) if len(sys.argv) > 1 else 42
train, test = pd.read_parquet("food/train.parquet"), pd.read_parquet("food/test.parquet")
scaled = [column for column in train if column.endswith("_trans")]


def weighted_f1(cuisine: str) -> float:
    rated, held = train[train[cuisine] > 0], test[test[cuisine] > 0]
    features = np.array([column for column in scaled + PEOPLE if column != f"{cuisine}_trans"])
    # The leaf size that mlx chooses for this many rows.
    leaf = max(1, len(rated).bit_length() - 7)
    forest = RandomForestClassifier(max_depth=14, min_samples_leaf=leaf, random_state=seed)
    best = features[
        forest.fit(rated[features], rated[cuisine]).feature_importances_.argsort()[-10:]
    ]
    predicted = forest.fit(rated[best], rated[cuisine]).predict(held[best])
    return f1_score(held[cuisine], predicted, average="weighted")


cuisines = [column.removesuffix("_trans") for column in scaled]
print(np.mean(Parallel(n_jobs=-1)(delayed(weighted_f1)(cuisine) for cuisine in cuisines)))
