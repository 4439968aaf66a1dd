"""Uses a running `mlx serve` through other people's clients, and prints its predictions.

Usage: serve_clients.py URL ROWS.csv. ServeIT runs it, so nothing of it is stored.
"""

import json
import sys
from urllib.parse import urlparse

import pandas as pd
import requests
from mlflow.exceptions import RestException
from mlflow.pyfunc.scoring_server.client import ScoringServerClient
from mlflow.utils.rest_utils import verify_rest_response
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import validate
from prometheus_client.parser import text_string_to_metric_families

url = sys.argv[1]
rows = pd.read_csv(sys.argv[2])

client = ScoringServerClient(urlparse(url).hostname, urlparse(url).port)
client.wait_server_ready()
assert client.get_version()
reply = client.invoke(rows)
assert len(reply.get_predictions()) == len(rows)
assert client.invoke(rows.to_dict(orient="records"), params={"other": 1}) == reply

refusal = requests.post(f"{url}/invocations", json={"dataframe_records": [{}]})
try:
    verify_rest_response(refusal, "/invocations")
    raise AssertionError("a row with no columns was scored")
except RestException as error:
    assert error.error_code == "BAD_REQUEST" and "no column" in error.message

api = requests.get(f"{url}/openapi.json").json()
validate(api)
example = api["paths"]["/invocations"]["post"]["requestBody"]["content"]["application/json"]
for schema, value in [
    ("Request", example["example"]),
    ("Predictions", dict(reply)),
    ("Error", refusal.json()),
]:
    OAS30Validator({**api, "$ref": f"#/components/schemas/{schema}"}).validate(value)

families = text_string_to_metric_families(requests.get(f"{url}/metrics").text)
samples = {(s.name, s.labels.get("status")): s.value for f in families for s in f.samples}
assert samples["mlx_rows_total", None] == 2 * len(rows)
assert samples["mlx_scoring_seconds_count", None] == 2
assert samples["mlx_requests_total", "400"] == 1

json.dump(reply["predictions"], sys.stdout)
