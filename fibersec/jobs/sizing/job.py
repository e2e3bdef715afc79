"""A job's candidate sections, and its settings for choosing among them."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.files.toml import read_toml
from fibersec.jobs.groups import independent, leaders_of, named_groups
from fibersec.jobs.job import parse_job
from fibersec.jobs.load_check import asked_methods, chosen_methods
from fibersec.jobs.sizing.amounts import Prices
from fibersec.jobs.sizing.candidates import Candidate, built, require_few_enough
from fibersec.jobs.spec.job import JOB, job_tables
from fibersec.jobs.spec.materials import OWN_TABLES
from fibersec.jobs.spec.raw import as_table, as_tables, at, folded, known_keys, look_up
from fibersec.jobs.spec.sections import build_section, exact_by_default
from fibersec.jobs.spec.sizing import CANDIDATE_KEYS, SIZING
from fibersec.jobs.sweeps import Sweep, find_sweeps
from fibersec.methods.base import Method

_OF_THE_SECTION = ("section", *OWN_TABLES, "materials")

Tables = dict[str, Any]


class SizingJob(NamedTuple):
    """A checked job for `fibersec size`. `method_text` is the method as it was typed."""

    candidates: list[Candidate]
    method: Method
    method_text: str
    prices: Prices | None
    beyond_scope: bool
    units: str


def load_sizing(path: Path, asked: Sequence[str]) -> SizingJob:
    """Read a job file, and build its candidates. `asked` is what --method gives."""
    written = read_toml(path)
    with at(str(path)):
        data = job_tables(written)
        with at("[sizing]"):
            settings = SIZING.spec().read(data.get("sizing", {})).build()
            prices = Prices.read(settings.steel_price, settings.concrete_price)
        described = list(_described(data, as_tables(settings.candidates), settings.together or []))
        if len(described) == 1 and settings.candidates is None:
            raise InputError(
                "it has only one section. List others under [[sizing.candidates]], as in "
                'designation = ["BCR295 350x350x12", "BCR295 400x400x12"].'
            )
        candidates = [built(functools.partial(build_section, job, path.parent), given) for job, given in described]
        for candidate, (job, _) in zip(candidates, described, strict=True):
            if candidate.fault and (look_up(job["section"], "designation") or not any(c.section for c in candidates)):
                raise InputError(f"the candidate with {candidate.given}: {candidate.fault}")
    with kept():  # each candidate keeps its own warnings
        sound = parse_job(next(job for (job, _), own in zip(described, candidates, strict=True) if own.section), path)
    if settings.method is None:
        methods = chosen_methods(sound, asked)
        typed = [look_up(analysis.given, "method") for analysis in sound.analyses]
    else:
        methods = asked_methods(asked, [settings.method]) or [settings.method]
        typed = [look_up(data["sizing"], "method")]
    if len(methods) > 1:
        listed = " and ".join(method.label for method in methods)
        raise InputError(f"{path}: sizing takes one method, but there are {listed}; choose one with --method.")
    return SizingJob(candidates, methods[0], str([*typed, *asked]), prices, settings.beyond_scope, sound.units)


def _described(data: Tables, tables: list[Any], together: list[Any]) -> Iterator[tuple[Tables, dict[str, Any]]]:
    """Yield the job of each candidate, and the values that tell it from the others."""
    plans, count = [], 0
    for number, table in enumerate(tables or [{}], start=1):
        with at(f"[[sizing.candidates]] {number}" if tables else "[section]"):
            job = _with_candidate(data, known_keys(table, CANDIDATE_KEYS))
            names = [name for name in _OF_THE_SECTION if name in job]
            sweeps = [one for name in names for one in find_sweeps(job[name], JOB.child({}, name)[1], (name,), name)]
            for sweep in (sweep for sweep in sweeps if sweep.distribution):
                raise InputError(f"{sweep.key} is a distribution; give a list or a range of values.")
        plans.append((job, sweeps, table))
    with at("[sizing]"):
        groups = [together] if together and all(isinstance(name, str) for name in together) else together
        for group in (group for group in groups if not any(_varies(group, sweeps) for _, sweeps, _ in plans)):
            named_groups(plans[0][1], [group])  # which says what is wrong with it
        leaders = [leaders_of(own, named_groups(own, [g for g in groups if _varies(g, own)])) for _, own, _ in plans]
    for (job, sweeps, table), leader in zip(plans, leaders, strict=True):
        free = [leader[sweep] for sweep in independent(sweeps, leader)]
        require_few_enough(count := count + math.prod(len(sweep.values) for sweep in free))
        for positions in itertools.product(*(range(len(sweep.values)) for sweep in free)):
            own, given, position = job, dict(table), dict(zip(free, positions, strict=True))
            for sweep in sweeps:
                given[sweep.key] = value = sweep.values[position[leader[sweep]]]
                own = sweep.put(own, value)
            yield own | {"section": exact_by_default(own["section"])}, given


def _varies(group: Any, sweeps: list[Sweep]) -> bool:
    """Tell whether every key of a group of `together` has several values."""
    return isinstance(group, list) and all(
        any(f".{sweep.dotted}".endswith(f".{folded(str(name))}") for sweep in sweeps) for name in group
    )


def _with_candidate(data: Tables, candidate: Mapping[str, Any]) -> Tables:
    """Return the job's tables, with the candidate's keys in place of their own."""
    if "section" not in data and not candidate:
        raise InputError("the job has no sections; add [[sizing.candidates]], with designations or sizes.")
    job, is_new = dict(data), bool(candidate.keys() & {"shape", "designation"})
    for name in dict.fromkeys(CANDIDATE_KEYS.values()):
        own = {key: value for key, value in candidate.items() if CANDIDATE_KEYS[key] == name}
        # A tube of another kind keeps none of the old sizes.
        replaced = {folded(key) for key in (CANDIDATE_KEYS if is_new and name == "section" else own)}
        others = {key: value for key, value in as_table(data.get(name, {})).items() if folded(key) not in replaced}
        if own or others or name == "section":
            job[name] = others | own
    return job
