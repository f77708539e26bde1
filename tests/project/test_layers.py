"""No app queries the models of one above it. import-linter checks only the imports."""

import ast
import re
import tomllib
from pathlib import Path

import pytest
from django.apps import apps

ROOT = Path(__file__).parents[2]
# The calls that take the path of a relation as a string or as a keyword.
QUERIES = {
    *("filter", "exclude", "get", "get_or_create", "annotate", "aggregate", "order_by"),
    *("values", "values_list", "only", "defer", "select_related", "prefetch_related"),
    *("Q", "F", "OuterRef", "Prefetch", "Count", "Max", "Min", "hasattr", "getattr"),
}


def layers():
    """Returns the height of each package, from the contract that import-linter keeps."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    [rows] = (each["layers"] for each in contracts["contracts"] if each["type"] == "layers")
    return {name: -depth for depth, row in enumerate(rows) for name in row.split(" | ")}


def upward_names(app):
    """Returns the names by which the models that `app` can import reach a model above `app`.

    A name that also has a meaning within reach is left out, since source text can't tell the two
    apart: a standard's `certificates` are its own, and a customer's are not.
    """
    height, upward, own = layers(), set(), set()
    for model in apps.get_models():
        if height.get(model._meta.app_label, 1) > height[app]:
            continue
        for field in model._meta.get_fields():
            names = {field.name, getattr(field, "accessor_name", None) or field.name}
            target = field.related_model and field.related_model._meta.app_label
            (upward if height.get(target, height[app]) > height[app] else own).update(names)
    return upward - own


def names_in_python(source):
    """Yields the line and the name of each attribute, and of each step in a query's paths."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute):
            yield node.lineno, node.attr
        elif isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in QUERIES:
            strings = (each.value for each in node.args if isinstance(each, ast.Constant))
            for path in (*strings, *(keyword.arg for keyword in node.keywords)):
                for name in str(path).lstrip("-").split("__"):
                    yield node.lineno, name


def names_in_template(source):
    """Yields the line and the name of each attribute that a tag or a variable looks up."""
    for tag in re.finditer(r"{[{%].*?[%}]}", source, re.DOTALL):
        for name in re.findall(r"\w\.(?=(\w+))", re.sub(r"\".*?\"|'.*?'", "", tag[0])):
            yield source.count("\n", 0, tag.start()) + 1, name


def upward_queries(app, root=ROOT):
    banned = upward_names(app)
    code = (path for path in (root / app).rglob("*.py") if "migrations" not in path.parts)
    return sorted(
        f"{path.relative_to(root)}:{line}: {name}"
        for paths, names_in in (
            (code, names_in_python),
            ((root / "templates" / app).rglob("*.html"), names_in_template),
        )
        for path in paths
        for line, name in names_in(path.read_text())
        if name in banned
    )


@pytest.mark.parametrize("app", [name for name in layers() if apps.is_installed(name)])
def test_an_app_follows_no_relation_to_an_app_above_it(app):
    assert upward_queries(app) == []


def test_an_upward_query_is_found_in_code_and_in_a_template(tmp_path):
    (tmp_path / "templates" / "orders").mkdir(parents=True)
    (tmp_path / "templates" / "orders" / "a.html").write_text("{{ line.records.count }}")
    (tmp_path / "orders").mkdir()
    (tmp_path / "orders" / "a.py").write_text(
        "line.records.all()\n"
        "Order.objects.filter(lines__records__state='issued')\n"
        "lines.prefetch_related('records')\n"
        "instrument.order_lines.all()\n"
    )
    assert upward_queries("orders", tmp_path) == [
        *(f"orders/a.py:{line}: records" for line in (1, 2, 3)),
        "templates/orders/a.html:1: records",
    ]
