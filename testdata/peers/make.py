"""Writes answers.json: what statsmodels and scikit-learn make of the bundled data."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import sklearn
import statsmodels
import statsmodels.formula.api as smf
from scipy.special import softmax
from sklearn import ensemble, metrics
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import CategoricalNB, GaussianNB
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import scale
from sklearn.tree import DecisionTreeClassifier

here = Path(__file__).parent
titanic = pd.read_csv(here.parent / "titanic.csv").dropna(subset=["Age", "Embarked"])
flights = pd.read_csv(here.parent / "flights.csv.gz").dropna(subset=["air_time"])


def coefficients(model):
    fit = model.fit(disp=0)
    table = pd.DataFrame({"estimate": fit.params, "std_error": fit.bse, "p": fit.pvalues})
    table.index = [re.sub(r"C\((\w+)\)", r"\1", term) for term in table.index]
    return {"formula": model.formula, "terms": table.to_dict("index")}


def held_out(model, x, y):
    """The median log loss or RMSE, over five seeds, on every fourth record of the file."""
    held = (x.index + 1) % 4 == 0
    losses = []
    for seed in range(5):
        model.set_params(random_state=seed).fit(x[~held], y[~held])
        if hasattr(model, "predict_proba"):
            losses.append(metrics.log_loss(y[held], model.predict_proba(x[held])))
        else:
            losses.append(metrics.root_mean_squared_error(y[held], model.predict(x[held])))
    return np.median(losses)


numbers = ["Pclass", "Age", "SibSp", "Parch"]
people = pd.get_dummies(titanic[numbers + ["Sex"]], drop_first=True, dtype=float)
scaled = people.assign(**{name: scale(people[name]) for name in numbers})
survived = titanic.Survived

normal = GaussianNB(var_smoothing=0).fit(titanic[["Age", "Fare"]], survived)
codes = titanic[["Sex", "Embarked"]].apply(lambda column: pd.factorize(column)[0])
joint = (
    normal.predict_joint_log_proba(titanic[["Age", "Fare"]])
    + CategoricalNB(alpha=1).fit(codes, survived).predict_joint_log_proba(codes)
    - np.log(normal.class_prior_)
)
probabilities = {
    "logistic": LogisticRegression(tol=1e-12).fit(scaled, survived).predict_proba(scaled),
    "tree": DecisionTreeClassifier(max_depth=3, min_samples_leaf=10, random_state=0)
    .fit(people, survived)
    .predict_proba(people),
    "bayes": softmax(joint, axis=1),
}

trips = pd.get_dummies(flights[["distance", "month", "origin", "dest", "carrier"]], dtype=float)
forest = {"min_samples_leaf": 3, "max_depth": 14}
answers = {
    "versions": {"statsmodels": statsmodels.__version__, "scikit-learn": sklearn.__version__},
    "coefficients": {
        "logistic": coefficients(smf.logit("Survived ~ C(Pclass) + Sex * Age + Fare", titanic)),
        "linear": coefficients(smf.ols("arr_delay ~ dep_delay + distance + origin", flights)),
    },
    "probabilities": {name: p[::12, 1].round(10).tolist() for name, p in probabilities.items()},
    "log_loss": {
        "forest": held_out(ensemble.RandomForestClassifier(**forest), people, survived),
        "boost": held_out(ensemble.GradientBoostingClassifier(), people, survived),
        "mlp": held_out(MLPClassifier(max_iter=2000), scaled, survived),
    },
    "rmse": {
        "forest": held_out(ensemble.RandomForestRegressor(**forest), trips, flights.air_time),
        "boost": held_out(ensemble.GradientBoostingRegressor(max_depth=5), trips, flights.air_time),
    },
}
(here / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
