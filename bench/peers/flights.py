"""Late flights: from CSV to a held-out AUC, or scoring a Parquet file with the saved booster."""

import sys

import pandas as pd

CATEGORIES = ["carrier", "origin", "dest"]
FEATURES = ["month", "day", "sched_dep_time", "distance", *CATEGORIES]


def fit(learner: str) -> None:
    from sklearn.metrics import roc_auc_score

    rows = pd.read_csv("flights.csv", engine="pyarrow", usecols=[*FEATURES, "dep_delay"])
    rows = rows.dropna(subset="dep_delay").astype(dict.fromkeys(CATEGORIES, "category"))
    x, y, held = rows[FEATURES], rows.dep_delay > 15, rows.index % 4 == 3
    if learner == "forest":
        from sklearn.ensemble import RandomForestClassifier

        x = x.assign(**{column: x[column].cat.codes for column in CATEGORIES})
        model = RandomForestClassifier(
            max_depth=10, min_samples_leaf=10, n_jobs=-1, random_state=42
        )
    else:
        from lightgbm import LGBMClassifier

        model = LGBMClassifier(max_depth=10, num_leaves=1024, verbose=-1)
    model.fit(x[~held], y[~held])
    print(roc_auc_score(y[held], model.predict_proba(x[held])[:, 1]))
    if learner == "save":
        model.booster_.save_model("late.lightgbm")


def score() -> None:
    from lightgbm import Booster

    rows = pd.read_parquet("million.parquet")
    x = rows[FEATURES].astype(dict.fromkeys(CATEGORIES, "category"))
    late = Booster(model_file="late.lightgbm").predict(x)
    rows = rows.assign(prediction=late >= 0.5, prob_false=1 - late, prob_true=late)
    rows.to_parquet("py-scored.parquet")


if sys.argv[1] == "score":
    score()
else:
    fit(sys.argv[1])
