"""Logistic regression of 20 classes on 20 features, with its loss; or makes up those 20,000 rows."""

import sys

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.preprocessing import scale

if sys.argv[1:] == ["generate"]:
    random = np.random.default_rng(1)
    x = random.normal(size=(20_000, 20))
    utilities = x @ random.normal(size=(20, 20)) + random.gumbel(size=(20_000, 20))
    table = pd.DataFrame(x).add_prefix("x").assign(y=[f"c{k}" for k in utilities.argmax(axis=1)])
    table.to_parquet("classes.parquet")
else:
    table = pd.read_parquet("classes.parquet")
    y = table.pop("y")
    x = scale(table)
    # With its default tolerance it stops short of the loss that mlx reaches.
    model = LogisticRegression(tol=1e-6, max_iter=1000).fit(x, y)
    print(log_loss(y, model.predict_proba(x)))
