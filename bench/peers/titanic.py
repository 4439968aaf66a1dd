"""Titanic in the steps that the arguments name. Each imports only what it needs."""

import os
import pickle
import sys

import pandas as pd


def ingest() -> None:
    pd.read_csv(f"{os.environ['DATA']}/titanic.csv").to_parquet("py-raw.parquet")


def recode() -> None:
    rows = pd.read_parquet("py-raw.parquet").dropna(subset="Embarked")
    rows = rows.assign(Family=rows.SibSp + rows.Parch + 1, Age=rows.Age.fillna(rows.Age.mean()))
    rows = rows.drop(columns=["PassengerId", "Name", "Ticket", "Cabin"])
    pd.get_dummies(rows).to_parquet("py-ready.parquet")


def split() -> None:
    rows = pd.read_parquet("py-ready.parquet")
    held = rows.index % 4 == 3
    rows[held].to_parquet("py-test.parquet")
    rows[~held].to_parquet("py-train.parquet")


def train() -> None:
    from sklearn.ensemble import RandomForestClassifier

    rows = pd.read_parquet("py-train.parquet")
    forest = RandomForestClassifier(max_depth=14, min_samples_leaf=3, random_state=42)
    with open("titanic.pickle", "wb") as file:
        pickle.dump(forest.fit(rows.drop(columns="Survived"), rows.Survived), file)


def predict() -> None:
    rows = pd.read_parquet("py-test.parquet")
    with open("titanic.pickle", "rb") as file:
        scores = pickle.load(file).predict_proba(rows.drop(columns="Survived"))[:, 1]
    rows.assign(score=scores).to_parquet("py-scored.parquet")


def evaluate() -> None:
    from sklearn.metrics import roc_auc_score

    rows = pd.read_parquet("py-scored.parquet")
    print(roc_auc_score(rows.Survived, rows.score))


for step in ingest, recode, split, train, predict, evaluate:
    if step.__name__ in sys.argv:
        step()
