import ast
import re
import shutil
import subprocess
import sys

import polib

from harness.installation import ROOT, clean_environment

CATALOGUE = "gaugebook/locale/zh_Hans/LC_MESSAGES/django"


def texts(catalogue):
    return {
        (entry.msgctxt, entry.msgid): entry.msgstr or entry.msgstr_plural.get(0)
        for entry in catalogue
        if not entry.obsolete
    }


def test_every_message_in_the_source_is_translated_and_compiled(tmp_path):
    left_out = shutil.ignore_patterns(".*", "data", "docs", "tests", "benchmarks", "__pycache__")
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=left_out)
    command = [sys.executable, "manage.py", "makemessages", "--locale", "zh_Hans"]
    subprocess.run(
        command,
        cwd=copy,
        env=clean_environment() | {"GAUGEBOOK_DATA": str(tmp_path)},
        check=True,
        capture_output=True,
    )
    extracted = polib.pofile(copy / f"{CATALOGUE}.po")
    assert [
        entry.msgid for entry in extracted.untranslated_entries() + extracted.fuzzy_entries()
    ] == []
    assert texts(extracted) == texts(polib.mofile(str(ROOT / f"{CATALOGUE}.mo")))


def unextractable(source):
    """Returns the lines of the messages that xgettext passes over: built ones, and any in an f-string."""

    def messages(tree):
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
        return [
            c for c in calls if re.fullmatch(r"_|(.*\.)?n?p?gettext(_lazy)?", ast.unparse(c.func))
        ]

    tree = ast.parse(source)
    strings = [node for node in ast.walk(tree) if isinstance(node, ast.JoinedStr)]
    hidden = [call for string in strings for call in messages(string)]
    built = [call for call in messages(tree) if not isinstance(call.args[0], ast.Constant)]
    return sorted({call.lineno for call in hidden + built})


def test_every_message_is_written_so_that_it_is_extracted():
    assert unextractable("f\"{_('a')}\"\n_('b')\ngettext('c' + d)") == [1, 3]
    packages = [path.parent for path in ROOT.glob("*/__init__.py") if path.parent.name != "tests"]
    assert [
        f"{path}:{line}"
        for package in packages
        for path in package.rglob("*.py")
        for line in unextractable(path.read_text())
    ] == []
