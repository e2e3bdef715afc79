"""Whatever a release offered is still there. Additions are free."""

import json
import os
from pathlib import Path

import pytest
from public_surface import arguments, surface

import fibersec as fs

RELEASES = sorted((Path(__file__).parent / "fixtures").glob("release-*/surface.json"))
BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def broken_calls(old, new):
    """Yield each way in which a call that suited the arguments `old` could fail, or mean something else, with `new`."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in (own for _, own, _ in new):
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in BY_PLACE and now[name][0] != place):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"the default of {name} has changed"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR_") and name not in (own for own, _, _ in old):
            yield f"{name} is new and required"


def breaks(released, today):
    for name, entry in released.items():
        if os.name == "nt" and name.endswith("/.lock"):  # Windows removes a lock file when it is released
            continue
        if name not in today:
            yield f"{name} is gone"
        elif isinstance(entry, list) and isinstance(today[name], list):
            yield from (f"{name}: {fault}" for fault in broken_calls(entry, today[name]))
        elif entry != today[name]:
            yield f"{name} was {entry}, and is {today[name]}"


def test_nothing_released_is_broken(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    today = surface()
    assert RELEASES
    assert [fault for path in RELEASES for fault in breaks(json.loads(path.read_bytes()), today)] == []


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda a, b=1, *, c=2: None, []),
        (lambda a=0, b=1, new=3, *, c=2, other=4, **more: None, []),
        (lambda a, b=1, c=2: None, []),
        (lambda a, new=3, b=1, *, c=2: None, ["b has moved"]),
        (lambda a, *, b=1, c=2: None, ["b has moved"]),
        (lambda a, /, b=1, *, c=2: None, ["a has moved"]),
        (lambda a, b=1: None, ["c is gone"]),
        (lambda a, b=5, *, c: None, ["the default of b has changed", "the default of c has changed"]),
        (lambda a, b=1, *, c=2, new: None, ["new is new and required"]),
    ],
)
def test_the_check_allows_additions_and_refuses_breaks(changed, faults):
    assert list(broken_calls(arguments(lambda a, b=1, *, c=2: None), arguments(changed))) == faults


def test_the_check_sees_a_lost_name_and_another_status():
    assert list(breaks({"column": None, "status": 1}, {"status": 2, "new": None})) == [
        "column is gone",
        "status was 1, and is 2",
    ]


def test_nothing_is_public_by_accident():
    assert sorted(dir(fs)) == sorted(fs.__all__)
