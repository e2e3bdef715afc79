"""Everything that a user's program can depend on, as a dict.

At a release, `python tests/public_surface.py > tests/fixtures/release-X.Y/surface.json` records it.
A function's entry lists its arguments, a command's holds its exit status, and any other is null.
"""

import contextlib
import csv
import inspect
import io
import json
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import typer.main

import fibersec as fs
from fibersec.cli import _app, main
from fibersec.members.solid.result import SolidPanel

MODULES = ("closed_form", "laws", "methods", "models", "shapes")
EVERY_KIND = Path(__file__).parent / "fixtures" / "release-0.1" / "job.toml"
TUBE = '[section]\nshape = "circular"\nD = 400\nt = 10\n[steel]\nfy = 325\n[concrete]\nfc = 40\n'
FILES = {
    "tube.toml": TUBE,
    "study.toml": TUBE.replace("t = 10", "t = [9, 12]") + '[[analysis]]\nkind = "strength"\n',
    "beyond.toml": TUBE + '[[analysis]]\nkind = "strength"\nN = "99 MN"\n',
    "sections.csv": "name,D,t,fy,fc,N (kN)\nC1,400,10,325,40,1000\n",
    "bad-row.csv": "name,D,t,fy,fc\nC1,400,10,325,40\nC2,400,-1,325,40\n",
    "loads.csv": "name,N (kN),Mx (kNm)\nA,1000,100\n",
    "schedule.csv": "member,D,t,fy,fc\nC1,400,10,325,40\n",
    "forces.csv": "member,case,N (kN),Mx (kNm)\nC1,A,1000,100\n",
    "size.toml": '[concrete]\nfc = 40\n[[sizing.candidates]]\nshape = "circular"\nD = 400\nt = [6, 9]\nfy = 325\n',
    "heavy.csv": "name,N (kN),Mx (kNm)\nA,1000,9000\n",
}
COMMANDS = [
    "--version",
    "init new.toml",
    "init tube.toml",
    "run every.toml --out run",
    "run beyond.toml --out beyond",
    "run none.toml",
    "batch sections.csv -m plastic -m aisc360 -m ec4 -m aij --out batch.csv",
    "batch sections.csv --units US --out batch-us.csv",
    "batch bad-row.csv",
    "batch loads.csv",
    "check tube.toml loads.csv --out check.csv",
    "check tube.toml heavy.csv",
    "check tube.toml sections.csv --no-such-flag",
    "study study.toml --out study --workers 1",
    "export tube.toml --to csv --out export.csv",
    "export tube.toml --to nothing",
    "check schedule.csv forces.csv --out members.csv",
    "size size.toml loads.csv --out size.csv",
    "size size.toml heavy.csv",
    "schema",
]


def arguments(function):
    """Return each argument's name, kind and default: all that a caller depends on."""
    found = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def is_ours(kind):
    return kind.__module__.startswith("fibersec")


def public_names(kind):
    names = {name for base in filter(is_ours, kind.__mro__) for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if not name.startswith("_"))


def definitions(name, value):
    if inspect.isclass(value) and issubclass(value, Exception):
        yield from ((f"{name} is a {base.__name__}", None) for base in value.__mro__[1:])
        return
    yield name, arguments(value) if inspect.isclass(value) or inspect.isfunction(value) else None
    for member in public_names(value) if inspect.isclass(value) else ():
        found = getattr(value, member, None)
        yield f"{name}.{member}", arguments(found) if inspect.isroutine(found) and callable(found) else None


def contents(name, value, seen):
    """Yield a value's attributes, keys and columns, and theirs in turn. `seen` holds the classes on the way here."""
    yield name, None
    if is_ours(type(value)) and type(value) not in seen:
        if hasattr(value, "_fields"):  # it can be unpacked, so the order counts
            yield f"{name} unpacks as {', '.join(value._fields)}", None
        for member in public_names(type(value)):
            with contextlib.suppress(fs.FibersecError, AttributeError):
                found = getattr(value, member)
                if inspect.isroutine(found):
                    yield f"{name}.{member}", arguments(found)
                else:
                    yield from contents(f"{name}.{member}", found, seen | {type(value)})
        if hasattr(value, "to_frame"):
            yield from ((f"{name}.to_frame()[{column!r}]", None) for column in value.to_frame())
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from contents(f"{name}[{key!r}]", item, seen)
    elif type(value) in (list, tuple):
        for item in (item for item in value if not isinstance(item, int | float | str)):
            yield from contents(f"{name}[]", item, seen)


def results():
    steel, concrete = fs.Steel(325, fu=490), fs.Concrete(40)
    tube = fs.rectangular_cft(400, 400, 12, 30, steel=steel, concrete=concrete)
    yield from contents("section", tube, set())
    bars = fs.bars_on_rectangle(3, 3, 300, 300, 25, steel)
    reinforced = fs.rectangular_rc(400, 400, concrete=concrete, bars=bars, ties=fs.Ties(10, 100, steel))
    yield from contents("reinforced section", reinforced, set())
    yield from definitions("solid_panel()", SolidPanel)  # its class, so that the record needs no OpenSeesPy
    beam = fs.read_sections("sections.csv")[0]
    found = {
        f"strength(method={method})": fs.strength(tube, 1e6, method=method)
        for method in ("strain-limit", "plastic", "peak", "fujinaga", "allowable-short", "aij", "aisc360", "ec4")
    } | {
        "interaction()": fs.interaction(tube, points=5),
        "contour()": fs.contour(tube, 1e6, points=8),
        "surface()": fs.surface(tube, angles=8, levels=4),
        "check()": fs.check(tube, 1e6, 1e8),
        "check(method=ec4)": fs.check(tube, [1e6, 2e6], 1e8, method="ec4"),
        "equilibrium()": fs.equilibrium(tube, 1e6, 1e8),
        "moment_curvature()": fs.moment_curvature(tube, 1e6),
        "axial_curve()": fs.axial_curve(tube),
        "cyclic()": fs.cyclic(tube, [0, 1e-5, -1e-5, 0]),
        "column()": fs.column(tube, 4000, 50),
        "column_strength()": fs.column_strength(tube, 1e6, 4000),
        "column_interaction()": fs.column_interaction(tube, 4000, points=4),
        "skeleton()": fs.skeleton(tube, 1e6, 2000),
        "panel_zone()": fs.panel_zone(tube, 500),
        "cruciform_frame()": fs.cruciform_frame(tube, 1e6, height=4000, span=7000, beam=(500, 200, 10, 16)),
        "strength(method=aci318)": fs.strength(reinforced, 1e6, method="aci318"),
        "interaction(method=ec2)": fs.interaction(reinforced, points=5, method="ec2"),
        "service()": fs.service(reinforced, 1e6, 1e8),
        "cantilever()": fs.cantilever(reinforced.with_model("mander"), 2000, [0.01, -0.01], 1e6),
        "lightest()": fs.lightest([tube], 1e6, 1e8),
        "run()": fs.run("tube.toml"),
        "read_sections()[0].tube": beam.tube,
        "read_loads()": fs.read_loads("loads.csv"),
    }
    for name, result in found.items():
        yield from contents(name, result, {fs.Section})


def commands():
    for name, command in typer.main.get_command(_app()).commands.items():
        yield from ((f"fibersec {name} {flag}", None) for option in command.params for flag in option.opts)
    for line in COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            status = main(line.split())
        yield f"status of fibersec {line}", status
    for path in sorted(path for path in Path().rglob("*.*") if str(path) not in FILES):
        yield f"file {path.as_posix()}", None
        if path.suffix == ".csv":
            header = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
            yield from ((f"column {column} of {path.as_posix()}", None) for column in header)
    stored = json.loads(Path("run/results.json").read_bytes())
    stored["analyses"] = {f"{i} {analysis['kind']}": analysis for i, analysis in enumerate(stored["analyses"], 1)}
    yield from contents("results.json", stored, set())


def surface():
    """Return the surface. It writes into the current folder, which must be empty."""
    for name, text in (FILES | {"every.toml": EVERY_KIND.read_text(encoding="utf-8")}).items():
        Path(name).write_text(text, encoding="utf-8")
    found = {}
    for prefix, module in [("", fs), *((f"{name}.", getattr(fs, name)) for name in MODULES)]:
        for name in module.__all__:
            found.update(definitions(prefix + name, getattr(module, name)))
    with warnings.catch_warnings(action="ignore", category=fs.FibersecWarning):
        return found | dict(results()) | dict(commands())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in sorted(surface().items())]
    print("{\n" + ",\n".join(lines) + "\n}")
