"""Writes ../claims.csv, a made-up table of insurance policies, and statsmodels' GLMs of it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels
import statsmodels.api as sm
import statsmodels.formula.api as smf

here = Path(__file__).parent
random = np.random.default_rng(11)
rows = 400
policies = pd.DataFrame(
    {
        "age": random.integers(18, 80, rows),
        "area": random.choice(["city", "town", "village"], rows),
        "log_years": np.log(random.uniform(0.1, 4, rows)).round(3),
        "n": random.integers(1, 5, rows),
        "share": random.uniform(0.2, 3, rows).round(2),
    }
)
risk = 0.6 - 0.02 * policies.age + policies.area.map({"city": 0.5, "town": 0, "village": -0.4})
policies["claims"] = random.poisson(np.exp(risk + policies.log_years))
policies["claimed"] = (policies.claims > 0).astype(int)
policies["size"] = random.gamma(2, 300 * np.exp(risk / 2)).round(2)
policies["cost"] = (policies.claims * policies["size"]).round(2)
policies.to_csv(here.parent / "claims.csv", index=False)

log = sm.families.links.Log()
families = {
    "claims": ("linear --loss poisson", sm.families.Poisson()),
    "size": ("linear --loss gamma", sm.families.Gamma(log)),
    "cost": ("linear --loss tweedie:1.3", sm.families.Tweedie(log, var_power=1.3)),
    "claimed": ("logistic", sm.families.Binomial()),
}
extras = {
    "": {},
    "--offset log_years --weight n": {"offset": policies.log_years, "freq_weights": policies.n},
    "--weight share": {"var_weights": policies.share},
}
fits = []
for target, (learner, family) in families.items():
    for options, arguments in extras.items():
        fit = smf.glm(f"{target} ~ age + area", policies, family=family, **arguments).fit(tol=1e-13)
        table = pd.DataFrame({"estimate": fit.params, "std_error": fit.bse, "p": fit.pvalues})
        options = f"--target {target} --learner {learner} {options}".strip()
        fits.append({"options": options, "terms": table.to_dict("index")})
answers = {"statsmodels": statsmodels.__version__, "fits": fits}
(here / "glm.json").write_text(json.dumps(answers, indent=1) + "\n")
