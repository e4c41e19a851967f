import os
import runpy
import subprocess
import sys

import pytest
from plants import ROOT


def test_the_peer_and_plotplan_agree_on_a_small_module(tmp_path):
    arguments = "random:2:1", "--solvers", "scip,oa", "--seeds", "1", "--plot", tmp_path / "plot.png"
    arguments += "--cores", str(os.cpu_count())  # so that one process makes both runs
    done = subprocess.run([sys.executable, ROOT / "benchmarks" / "run.py", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    peer, ours = (float(row.split("|")[4].replace(",", "")) for row in done.stdout.splitlines()[2:])
    assert peer == pytest.approx(ours, rel=2e-3)
    assert (tmp_path / "plot.png").stat().st_size > 0


@pytest.mark.parametrize("script", sorted(path.name for path in (ROOT / "benchmarks").glob("*.py")))
def test_each_benchmark_finds_what_it_imports(script, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    assert runpy.run_path(str(ROOT / "benchmarks" / script))["__doc__"]
