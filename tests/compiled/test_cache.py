import os
import shutil

import pytest

from markets import ROOT

PROGRAM = """
import logging; logging.basicConfig(level="INFO")
import numba, numpy as np
before = numba.config.CACHE_DIR
from interim.market import shared_priors
from interim.market.priors import find_pairs
print(find_pairs(shared_priors(np.ones(3), np.ones(3)), [2], [1]), numba.config.CACHE_DIR == before)
"""


@pytest.fixture
def run(python, tmp_path):
    """Returns what a small program prints, and whether it had to compile."""
    shutil.copytree(ROOT / "src", tmp_path / "src")
    env = os.environ | {"PYTHONPATH": f"{tmp_path}/src", "NUMBA_CACHE_DIR": f"{tmp_path}/cache"}

    def run(prelude="", program=PROGRAM):
        result = python("-c", prelude + program, env=env)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip(), "compiling" in result.stderr

    return run


def test_code_is_reused_until_it_is_damaged_or_a_callee_changes(run, tmp_path):
    assert run() == ("[7] True", True)
    assert run() == ("[7] True", False)
    for place, path in enumerate(tmp_path.glob("cache/*/*")):
        path.write_bytes(path.read_bytes()[: 500 * place])
    assert run() == ("[7] True", True)
    assert run() == ("[7] True", False)
    callee = tmp_path / "src/interim/market/priors.py"
    callee.write_text(callee.read_text().replace("priors.m + position", "priors.m - position"))
    assert run() == ("[5] True", True)


def test_a_kernel_of_the_second_package_notices_an_edit_in_either(run, tmp_path):
    callee = tmp_path / "src/interim_app/callee.py"
    callee.write_text("from interim.compiled import *\n@inline\ndef more(x): return x + 10")
    (tmp_path / "src/interim_app/season/caller.py").write_text(
        "from interim.compiled import *\nfrom interim_app.callee import more\n"
        "@kernel\ndef total(x): return more(unsigned(x))"
    )
    program = """
import logging; logging.basicConfig(level="INFO")
from interim_app.season.caller import total
print(total(7))
"""
    assert run(program=program) == ("17", True)
    assert run(program=program) == ("17", False)
    callee.write_text(callee.read_text().replace("10", "200"))
    assert run(program=program) == ("207", True)
    in_the_first = tmp_path / "src/interim/compiled/decorators.py"
    in_the_first.write_text(in_the_first.read_text().replace("0x7FFFFFFFFFFFFFFF", "1"))
    assert run(program=program) == ("201", True)


def test_a_full_disk_costs_only_the_cache(run, tmp_path):
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert run(f"import sys; sys.dont_write_bytecode = True; {no_room}") == ("[7] True", True)
    assert not list(tmp_path.glob("cache/*/*"))


def test_no_numba_setting_is_ever_changed(python):
    """Not even for a moment, since another thread may be importing."""
    program = """
import numba, types
class Watched(types.ModuleType):
    def __setattr__(self, name, value):
        print("set", name)
numba.config.__class__ = Watched
import interim
interim.simulate("two-point", 5, trials=1)
print("done")
"""
    assert python("-c", program).stdout == "done\n"


def test_every_scheduler_loads_from_the_cache_in_a_new_process(python):
    import interim
    from interim.schedulers import NAMES

    program = f"for name in {NAMES}: interim.simulate('ordered', 70, algorithm=name, trials=1)"
    exec(program, {"interim": interim})
    result = python("-c", f"import interim, logging; logging.basicConfig(level='INFO')\n{program}")
    assert (result.returncode, result.stderr) == (0, "")
