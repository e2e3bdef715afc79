"""Sweeps that move in step, and not in every combination."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.jobs.spec.kinds import LOAD_CASE, case_spec
from fibersec.jobs.spec.raw import folded
from fibersec.jobs.sweeps import Sweep

Group = list[Sweep]


def load_cases(analysis: Mapping[str, Any], sweeps: list[Sweep]) -> list[Group]:
    """Return the lists of an analysis that a job reads as one value a load case."""
    paired = LOAD_CASE if case_spec(analysis).about.load_cases else ()
    lists = {("analysis", key) for key, value in analysis.items() if isinstance(value, list) and len(value) > 1}
    group = [sweep for sweep in sweeps if sweep.place in lists and sweep.key in paired]
    if len({len(sweep.values) for sweep in group}) > 1:
        lengths = ", ".join(f"{sweep.key} has {len(sweep.values)}" for sweep in group)
        raise InputError(f"the lists differ in length ({lengths}); give each list one value for each load case.")
    return [group] if group else []


def named_groups(sweeps: list[Sweep], together: list[Any]) -> list[Group]:
    """Return the groups that `together` names: one list of keys, or a list of such lists."""
    groups = []
    for names in [together] if together and all(isinstance(name, str) for name in together) else together:
        if not isinstance(names, list) or len(names) < 2:
            raise InputError(f'together has {names!r:.60}; give groups of keys, as in [["B", "D"], ["fc", "E"]].')
        groups.append(_matched([sweep for name in names for sweep in _called(str(name), sweeps)]))
    return groups


def leaders_of(sweeps: list[Sweep], groups: list[Group]) -> dict[Sweep, Sweep]:
    """Return, for each sweep, the one that stands for its group. Groups that share a sweep are one."""
    leaders = {sweep: sweep for sweep in sweeps}
    for group in groups:
        joined = {leaders[sweep] for sweep in group}
        leaders = {sweep: leaders[group[0]] if leader in joined else leader for sweep, leader in leaders.items()}
    return leaders


def independent(sweeps: list[Sweep], leaders: Mapping[Sweep, Sweep]) -> list[Sweep]:
    """Return the first of `sweeps` in each group."""
    first: dict[Sweep, Sweep] = {}
    for sweep in sweeps:
        first.setdefault(leaders[sweep], sweep)
    return list(first.values())


def _matched(group: Group) -> Group:
    sizes = ["a distribution" if sweep.distribution else f"{len(sweep.values)} values" for sweep in group]
    if len(set(sizes)) > 1:
        found = ", ".join(f"{sweep.key} has {size}" for sweep, size in zip(group, sizes, strict=True))
        raise InputError(f"these keys move together, so they need the same number of values, but {found}.")
    return group


def _called(name: str, sweeps: list[Sweep]) -> list[Sweep]:
    """Return the sweep that a name such as "t" or "concrete.E" means, in each analysis that has it."""
    found = [sweep for sweep in sweeps if f".{sweep.dotted}".endswith(f".{folded(name)}")]
    if not found:
        others = suggest(name, [sweep.key for sweep in sweeps]) if sweeps else "Give it a list of values."
        raise InputError(f"together names {name!r}, which does not vary. {others}")
    if len(places := dict.fromkeys(sweep.dotted for sweep in found)) > 1:
        raise InputError(f"together names {name!r}, which could be {' or '.join(places)}; write the full name.")
    return found
