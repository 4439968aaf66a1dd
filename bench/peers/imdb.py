"""IMDB reviews from TSV to a held-out AUC, with tf-idf and logistic regression."""

import pandas as pd
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline

rows = pd.read_csv("reviews.tsv", sep="\t", quoting=3)
train, test = rows[rows.index % 4 != 3], rows[rows.index % 4 == 3]
model = make_pipeline(TfidfVectorizer(), LogisticRegression(max_iter=1000))
model.fit(train.review, train.sentiment)
print(roc_auc_score(test.sentiment, model.predict_proba(test.review)[:, 1]))
