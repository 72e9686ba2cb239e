"""Simulate vaccination policies with the sveir tool, and get its tables as pandas data frames.

    import sveir
    sveir.run("greece", replicates=50, set={"rt": 1.2}).summary

There is a function for each command, and each keyword is the option of that name:

    part_points=64                    --part-points 64
    from_="2021-03-01"                --from 2021-03-01
    deterministic=True                --deterministic
    policy=["a", "b"]                 --policy a --policy b
    set={"uptake": [0, 0.5]}          --set "uptake=[0, 0.5]"
    vary={"rt": [1.2, 1.4]}           --vary rt=1.2,1.4
    vary={"rt": "1:1.6"}              --vary rt=1:1.6
    observed=frame                    --observed FILE, with the data frame saved there
    seed=None                         nothing

`quiet=True` shows no progress and no notes. Bad input raises InputError, with the tool's message.
"""

from ._arguments import Option
from ._commands import (
    allocate, bench, calibrate, check, devices, export, init, inspect, list, optimize, read, report, run, sensitivity, sweep,
)
from ._errors import InputError, SveirError
from ._process import tool
from ._result import Result

__version__ = "0.2.0"

__all__ = [
    "InputError", "Option", "Result", "SveirError", "allocate", "bench", "calibrate", "check", "devices", "export", "init", "inspect",
    "list", "optimize", "read", "report", "run", "sensitivity", "sweep", "tool",
]
