"""Late flights: shap's values for a Parquet file, from as many trees as mlx explains."""

import pickle
import sys

import pandas as pd

CATEGORIES = ["carrier", "origin", "dest"]


def fit() -> None:
    from xgboost import XGBClassifier

    rows = pd.read_parquet("some.parquet").astype(dict.fromkeys(CATEGORIES, "category"))
    x = rows.drop(columns=["late", "_row"])
    model = XGBClassifier(n_estimators=500, max_depth=6, learning_rate=0.1, enable_categorical=True)
    with open("500.pickle", "wb") as file:
        pickle.dump((model.fit(x, rows.late), x.dtypes), file)


def explain() -> None:
    import shap

    with open("500.pickle", "rb") as file:
        model, types = pickle.load(file)
    x = pd.read_parquet("explained.parquet")[types.index].astype(types)
    effects = shap.TreeExplainer(model).shap_values(x, check_additivity=False)
    pd.DataFrame(effects, columns=x.columns).to_parquet("py-effects.parquet")


{"fit": fit, "explain": explain}[sys.argv[1]]()
