"""The OpenAPI file is valid, and the server does as it says."""

import jsonschema
import pytest
import requests
from openapi_spec_validator import validate


@pytest.fixture(scope="module")
def spec(url):
    return requests.get(f"{url}v1/openapi.json").json()


def check(spec, value, schema):
    jsonschema.validate(value, {**schema, "components": spec["components"]})


def test_the_file_is_valid(spec):
    validate(spec)


def test_each_example_gets_the_answer_described(url, spec):
    stepper = None
    for path, item in spec["paths"].items():
        for method in (method for method in item if method != "parameters"):
            body = {}
            if "requestBody" in item[method]:
                media_type, content = next(iter(item[method]["requestBody"]["content"].items()))
                check(spec, content["example"], content["schema"])
                body = {"json" if "json" in media_type else "data": content["example"]}
            answer = requests.request(method, url + path[1:].format(id=stepper), **body)
            assert answer.status_code == 200, (path, answer.text)
            described = item[method]["responses"]["200"]["content"]["application/json"]
            check(spec, answer.json(), described["schema"])
            stepper = answer.json().get("id", stepper)
    assert stepper


def test_each_choice_is_taken(url, spec):
    schemas = spec["components"]["schemas"]
    request = spec["paths"]["/v1/parse"]["post"]["requestBody"]["content"]["application/json"]
    fields = {**schemas["Options"]["properties"], **request["schema"]["properties"]}
    fields.update(preset=schemas["Preset"], tagger=schemas["Tagger"])
    for name in ["preset", "tagger", "beam", "search", "output"]:
        for choice in fields[name]["enum"]:
            answer = requests.post(f"{url}v1/parse", json={"text": "Owls hunt", name: choice})
            assert "hunt" in answer.text, (name, choice, answer.text)
