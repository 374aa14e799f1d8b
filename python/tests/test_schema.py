"""The JSON schema, in a validator that is not ours."""

import json
import re
import subprocess
import sys

import jsonschema
import pytest
import yaml


@pytest.fixture(scope="module")
def validator():
    program = "from basin_atlas._commands import basins; basins()"
    printed = subprocess.run([sys.executable, "-c", program, "schema"], capture_output=True, check=True)
    schema = json.loads(printed.stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


def test_every_shipped_config_fits_the_schema(validator, root):
    paths = [*root.glob("configs/**/*.yaml"), *root.glob("benches/configs/*.yaml")]
    texts = {str(path): path.read_text(encoding="utf-8") for path in paths}
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        blocks = re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
        texts |= {
            f"{page} {k}": text for k, text in enumerate(blocks) if re.search("^problems?:", text, re.M)
        }
    assert len(texts) > 60
    assert [name for name, text in texts.items() if not validator.is_valid(yaml.safe_load(text))] == []


@pytest.mark.parametrize("rest", ["methods: [newtn]", "grid: {sise: 3}", "methods: [{name: bfgs, c1: true}]"])
def test_a_mistake_does_not_fit(validator, rest):
    assert not validator.is_valid(yaml.safe_load(f"problem: z^3 = 1\n{rest}"))
