"""What an installation gets: its packages, and in containers its settings."""

import ast
import re
import sys
import tomllib
from importlib import metadata

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from harness.installation import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
DECLARED = [Requirement(line) for line in PROJECT["project"]["dependencies"]]
DEBIAN_12 = {"python_version": "3.11", "python_full_version": "3.11.2"}


def pins(file):
    return dict(re.findall(r"^([\w.-]+)==(.*)", (ROOT / file).read_text(), re.MULTILINE))


def needed(requirements):
    for requirement in requirements:
        yield canonicalize_name(requirement.name)
        try:
            further = map(Requirement, metadata.requires(requirement.name) or ())
        except metadata.PackageNotFoundError:
            # Only an older Python than this one installs it.
            continue
        cases = [DEBIAN_12 | {"extra": extra} for extra in ("", *requirement.extras)]
        yield from needed(r for r in further if not r.marker or any(map(r.marker.evaluate, cases)))


def test_exactly_the_needed_packages_are_pinned_and_the_fonts_by_hash():
    plain, hashed = pins("requirements.txt"), pins("requirements-hashed.txt")
    assert sorted(map(canonicalize_name, [*plain, *hashed])) == sorted(set(needed(DECLARED)))
    assert {"noto-cjk-sans-otc", "pylopdf-fonts-zh-cn"} <= set(hashed)
    for installer in ("Dockerfile", "scripts/environment.sh"):
        assert re.search("--require-hashes .*requirements-hashed", (ROOT / installer).read_text())


def test_each_package_that_the_product_imports_is_declared():
    own = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    imported = set()
    for path in (path for package in own for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    declared = {canonicalize_name(requirement.name) for requirement in DECLARED}
    providers = metadata.packages_distributions()
    assert not [
        module
        for module in imported - {*own, *sys.stdlib_module_names}
        if not declared & set(map(canonicalize_name, providers[module]))
    ]


def test_docker_compose_passes_on_every_documented_setting():
    rows = re.findall(
        r"^\| (`[A-Z].*?) \|", (ROOT / "docs/operations.md").read_text(), re.MULTILINE
    )
    # The image sets the data folder itself.
    documented = set(re.findall(r"`([A-Z_]+)`", " ".join(rows))) - {"GAUGEBOOK_DATA"}
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert "GAUGEBOOK_STORAGE" in documented
    for name in ("web", "worker", "beat"):
        assert documented <= set(services[name]["environment"])
