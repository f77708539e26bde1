"""Fuzzes one target on one core. It needs atheris, which `./check` does not install.

    pip install atheris
    python -m fuzz formula|quantity|budget|definition SECONDS FOLDER

FOLDER keeps the corpus between runs. The first input that raises at each line is saved there as
`crash-*`, with its traceback on stderr, and the run goes on. An input that takes 10 s ends the run.
"""

import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["metrology"]):
    from fuzz.targets import TARGETS


def main(name: str, seconds: str, folder: str) -> None:
    target, seeds = TARGETS[name]
    corpus = Path(folder, name)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_text(seed, "utf-8")

    def attempt(data: bytes) -> None:
        try:
            target(data.decode(errors="ignore"))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            saved = Path(folder, f"crash-{name}-{Path(place.filename).stem}-{place.lineno}")
            if not saved.exists():
                saved.write_bytes(data)
                traceback.print_exc()

    options = [f"-max_total_time={seconds}", "-timeout=10", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], str(corpus), *options], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
