"""Installs the programs that the benchmarks compare with. Suncal is GPL, so it gets its own folder."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SUNCAL = ROOT / ".venv" / "peers"
SET_UP = f"""
set -e
. scripts/environment.sh
install_requirements requirements-dev.txt
install_pango
install_chromium
install_servers
fc-list 2>/dev/null | grep 'Noto Serif CJK SC' >/dev/null && PATH=$PATH:/sbin ldconfig -p | grep harfbuzz-subset >/dev/null ||
  install_packages "Noto CJK and HarfBuzz" "fontconfig fonts-noto-cjk libharfbuzz-subset0" "google-noto-cjk-fonts harfbuzz"
[ -d "{SUNCAL}/suncal" ] || .venv/bin/python -m pip install --quiet --no-warn-conflicts --target "{SUNCAL}" suncal==1.7.1
"""


def prepare() -> None:
    if subprocess.run(["bash", "-c", SET_UP], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit(1)
    if Path(sys.prefix).resolve() != (ROOT / ".venv").resolve():
        python = ROOT / ".venv" / "bin" / "python"
        os.execv(python, [str(python), "-m", "benchmarks", *sys.argv[1:]])
