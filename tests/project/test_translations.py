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
