"""The OpenAPI description is true, and nothing that it suggests makes the daemon fail."""

import subprocess
import sys
from pathlib import Path

from daemons import Daemon


def test_no_generated_request_gets_a_500_or_a_reply_that_is_not_described(tmp_path):
    with Daemon(tmp_path) as daemon:
        done = subprocess.run(
            [
                *(Path(sys.executable).with_name("schemathesis"), "run"),
                f"{daemon.url}/openapi.json",
                "--checks=not_a_server_error,status_code_conformance,response_schema_conformance",
                *("--phases=examples,fuzzing", "--seed=1", "--max-examples=30"),
                *("--generation-database=none", "--suppress-health-check=all"),
                "--request-timeout=60",
                # It would close the server under the requests that follow it.
                "--exclude-operation-id=reload_settings",
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout[-4000:]
        assert daemon.http.get("/healthz").is_success
    assert "Traceback" not in daemon.log


def test_every_example_of_a_body_is_accepted(daemon):
    description = daemon.http.get("/openapi.json").json()
    tried = set()
    daemon.put("/v1/pages/first", {"text": "1"})
    # On a layer of its own, since some of the examples replace the pages.
    daemon.put("/v1/layers/timer", {"content": {"kind": "timer", "name": "a"}})
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            name = body["schema"]["$ref"].rpartition("/")[2] if body else None
            for example in description["components"]["schemas"][name]["examples"] if name else []:
                reply = daemon.http.request(method, path.format(name="a"), json=example)
                assert reply.is_success, reply.text
                tried.add(name)
    assert tried >= {"TextRequest", "NoticeSpec", "LayerRequest", "PageRequest", "Schedule"}
    assert tried >= {"BrightnessRequest", "RotationRequest"}


def test_the_bounds_of_a_number_have_json_schemas_names(daemon):
    schemas = daemon.http.get("/openapi.json").json()["components"]["schemas"]
    percent = schemas["BrightnessRequest"]["properties"]["percent"]["anyOf"][0]
    assert (percent["minimum"], percent["maximum"]) == (0, 100)
