"""Writes deciding.json: random scores, and scikit-learn's metrics and calibrations of them."""

import json
from pathlib import Path

import numpy as np
import sklearn
from scipy.special import logit, softmax
from sklearn import metrics as m
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.calibration import CalibratedClassifierCV
from sklearn.frozen import FrozenEstimator

ROWS = 60
rng = np.random.default_rng(15)


class Given(ClassifierMixin, BaseEstimator):
    """A classifier whose input is its probabilities, and whose margin suits the method."""

    def __init__(self, method):
        self.method = method

    def fit(self, p, y):
        self.classes_ = np.arange(p.shape[1])
        return self

    def predict(self, p):
        return p.argmax(axis=1)

    def decision_function(self, p):
        if self.method == "temperature":
            return logit(p[:, 1]) / 2 if p.shape[1] == 2 else np.log(p)
        margin = logit(p) if self.method == "sigmoid" else p
        return margin[:, 1] if p.shape[1] == 2 else margin


def probabilities(rows, classes):
    """Too sure of themselves, and rounded so that some are tied."""
    margins = rng.normal(size=(rows, classes))
    y = np.array([rng.choice(classes, p=p) for p in softmax(margins, axis=1)])
    p = 0.01 + np.floor(softmax(2 * margins, axis=1) * (100 - classes)) / 100
    p[:, 0] = 1 - p[:, 1:].sum(axis=1)
    return y, p.round(2)


def ece(hit, score, w):
    """scikit-learn has none, so this is the definition, in ten bands that are closed on the left."""
    band = np.minimum(9, np.rint(score * 100) // 10)
    return sum(abs((w * (hit - score))[band == b].sum()) for b in range(10)) / w.sum()


def class_metrics(y, p, w):
    k = {"sample_weight": w}
    two = p.shape[1] == 2
    said = (p[:, 1] >= 0.5).astype(int) if two else p.argmax(axis=1)
    found = {
        "auc": m.roc_auc_score(y, p[:, 1] if two else p, multi_class="ovr", **k),
        "accuracy": m.accuracy_score(y, said, **k),
        "balanced_accuracy": m.balanced_accuracy_score(y, said, **k),
        "log_loss": m.log_loss(y, p, **k),
        "ece": ece(y, p[:, 1], w) if two else ece(y == said, p.max(axis=1), w),
        "mcc": m.matthews_corrcoef(y, said, **k),
        "macro_f1": m.f1_score(y, said, average="macro", **k),
        "weighted_f1": m.f1_score(y, said, average="weighted", **k),
        "weighted_precision": m.precision_score(y, said, average="weighted", **k),
    }
    if not two:
        each = {
            "auc": m.roc_auc_score(y, p, multi_class="ovr", average=None, **k),
            "precision": m.precision_score(y, said, average=None, **k),
            "recall": m.recall_score(y, said, average=None, **k),
            "f1": m.f1_score(y, said, average=None, **k),
        }
        return found | {f"by_class/{c}/{n}": v[c] for n, v in each.items() for c in range(len(v))}
    fpr, tpr, _ = m.roc_curve(y, p[:, 1], **k)
    tn, fp, fn, tp = m.confusion_matrix(y, said, **k).ravel()
    return found | {
        "average_precision": m.average_precision_score(y, p[:, 1], **k),
        "ks": np.abs(tpr - fpr).max(),
        "brier": m.brier_score_loss(y, p[:, 1], **k),
        "precision": m.precision_score(y, said, **k),
        "recall": m.recall_score(y, said, **k),
        "f1": m.f1_score(y, said, **k),
        "fpr": fp / (fp + tn),
        "flagged": np.average(said, weights=w),
        "tp": tp,
        "fn": fn,
    }


def number_metrics(y, p, w):
    k = {"sample_weight": w}
    mean = np.full(len(y), np.average(y, weights=w))
    formulas = {
        "rmse": lambda e: m.root_mean_squared_error(y, e, **k),
        "mae": lambda e: m.mean_absolute_error(y, e, **k),
        "r2": lambda e: m.r2_score(y, e, **k),
        "median_ae": lambda e: m.median_absolute_error(y, e, **k),
        "mape": lambda e: m.mean_absolute_percentage_error(y, e, **k),
        "wape": lambda e: m.mean_absolute_error(y, e, **k) / m.mean_absolute_error(y, 0 * e, **k),
        "rmsle": lambda e: m.root_mean_squared_log_error(y, e, **k),
        "poisson_deviance": lambda e: m.mean_poisson_deviance(y, e, **k),
        "gamma_deviance": lambda e: m.mean_gamma_deviance(y, e, **k),
        "tweedie_deviance": lambda e: m.mean_tweedie_deviance(y, e, power=1.3, **k),
        "pinball": lambda e: m.mean_pinball_loss(y, e, alpha=0.8, **k),
    }
    baselines = {"baseline_" + n: f(mean) for n, f in formulas.items()}
    baselines["baseline_pinball"] = min(formulas["pinball"](0 * y + guess) for guess in y)
    return {n: f(p) for n, f in formulas.items()} | baselines


def case(columns, judge):
    w = rng.uniform(0.1, 3, ROWS).round(2)
    return {
        "columns": {name: values.tolist() for name, values in (columns | {"w": w}).items()},
        "plain": {name: float(value) for name, value in judge(np.ones(ROWS)).items()},
        "weighted": {name: float(value) for name, value in judge(w).items()},
    }


def class_case(classes):
    y, p = probabilities(ROWS, classes)
    columns = {"actual": y} | {f"prob_{c}": p[:, c] for c in range(classes)}
    new = softmax(3 * rng.normal(size=(8, classes)), axis=1)
    calibrated = {"new": new.ravel().tolist()}
    for method in ("isotonic", "sigmoid", "temperature"):
        given = FrozenEstimator(Given(method).fit(p, y))
        fitted = CalibratedClassifierCV(given, method=method).fit(p, y)
        calibrated[method] = fitted.predict_proba(new).ravel().tolist()
    return case(columns, lambda w: class_metrics(y, p, w)) | {"calibrated": calibrated}


def number_case():
    p = rng.lognormal(2, 0.7, ROWS).round(2)
    y = (p * rng.lognormal(0, 0.5, ROWS)).round(2)
    return case({"actual": y, "prediction": p}, lambda w: number_metrics(y, p, w))


answers = {
    "scikit-learn": sklearn.__version__,
    "two": class_case(2),
    "three": class_case(3),
    "number": number_case(),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(answers) + "\n")
