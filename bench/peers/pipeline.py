"""Titanic through a scikit-learn pipeline: trained and saved, or loaded and applied."""

import os
import pickle
import sys

import pandas as pd

rows = pd.read_csv(f"{os.environ['DATA']}/titanic.csv")
x = rows.assign(Family=rows.SibSp + rows.Parch + 1)

if sys.argv[1] == "train":
    from sklearn.compose import make_column_transformer
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.impute import SimpleImputer
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import OneHotEncoder

    prepare = make_column_transformer(
        (SimpleImputer(), ["Pclass", "Age", "SibSp", "Parch", "Fare", "Family"]),
        (OneHotEncoder(handle_unknown="ignore"), ["Sex", "Embarked"]),
    )
    forest = RandomForestClassifier(max_depth=14, min_samples_leaf=3, random_state=42)
    with open("pipeline.pickle", "wb") as file:
        pickle.dump(make_pipeline(prepare, forest).fit(x, rows.Survived), file)
else:
    with open("pipeline.pickle", "rb") as file:
        scores = pickle.load(file).predict_proba(x)[:, 1]
    rows.assign(prediction=scores >= 0.5, prob_0=1 - scores, prob_1=scores).to_csv("py-scored.csv")
