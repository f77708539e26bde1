"""Measures how the time of an import into an empty register grows with ten times as many rows."""

import io
import tempfile
from pathlib import Path

from benchmarks.measure import Figure, installed, interleaved, timed


def inside(rows: int) -> float:
    from django.core.management import call_command

    lines = (
        f"客户{n // 20},砖用卡尺,ZK-1,{n:08},JC-{n},示例厂,(45～250)mm,0.5,2026-01-{n % 28 + 1}"
        for n in range(rows)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "register.csv"
        path.write_text(
            "\n".join(
                [
                    "委托单位,器具名称,型号,出厂编号,管理编号,制造厂,测量范围,分度值,上次校准日期",
                    *lines,
                ]
            )
        )
        return timed(lambda: call_command("import_instruments", path, stdout=io.StringIO()))()


def _seconds(rows: int) -> float:
    with installed() as installation:
        return float(installation.call("benchmarks.importing.inside", rows))


def run(quick: bool) -> dict[str, Figure]:
    rounds, rows = (1, 1000) if quick else (3, 5000)
    many, few = interleaved(rounds, lambda: _seconds(10 * rows), lambda: _seconds(rows), warm=0)
    return {
        "import_growth": Figure(
            many / few, f"{many:.1f} s for {10 * rows} rows against {few:.2f} s for {rows}"
        )
    }
