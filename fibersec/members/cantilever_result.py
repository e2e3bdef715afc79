"""The result of `cantilever`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats, count, finite_array, flag
from fibersec._dimensions import FORCE, LENGTH, MOMENT, ROTATION
from fibersec._frozen import cached_property, read_only
from fibersec._outputs import Output
from fibersec._tabular import columns_of, frame_of
from fibersec.analysis.result import Result
from fibersec.analysis.stress_view import draw_stresses
from fibersec.errors import InputError
from fibersec.kernels.stations import M_ACROSS, M_ALONG, PLANES, SHORTENING
from fibersec.members.cantilever_events import CantileverEvent, Envelope, on_envelope, peak_and_loss, strain_events
from fibersec.members.cantilever_model import CantileverModel
from fibersec.section.section import Section
from fibersec.solvers.history import History

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

DRIFT = Output("drift", ROTATION, "Drift")
_M, _H = Output("M", MOMENT, "Base moment"), Output("H", FORCE, "Horizontal force")
_EVENT_WORDS = {"strength-loss": "20% of M lost", "force-peak": "peak of H", "force-loss": "20% of H lost"}


class Steps(NamedTuple):
    """Every division of the history that was solved. `given` indexes the user's steps in it."""

    drift: Floats  # along the direction, and across it
    N: Floats
    record: Floats
    given: NDArray[np.intp]


def _drift_at(event: str) -> Output:
    name = f"drift_{event.replace('-', '_')}"
    return Output(name, ROTATION, source=lambda c: abs(c.events[event].drift) if event in c.events else None)


def _axial(name: str, pick: Callable[[Floats], Any], *, varies: bool = True) -> Output:
    return Output(name, FORCE, source=lambda c: float(pick(c._steps.N)) if bool(np.ptp(c._steps.N)) == varies else ...)


def _if_across(output: Output) -> Output:
    return output._replace(source=lambda c: getattr(c, output.name) if c._steps.record[:, M_ACROSS].any() else ...)


class Cantilever(Result):
    """The response of a cantilever. Arrays have one entry for each given drift that was reached.

    Attributes:
        section: The section that was analysed.
        L (mm): The height of the horizontal force above the base.
        angle (degrees): The direction of the drift.
        drift: The tip's displacement divided by L, in the direction `angle`.
        N (N): The axial force, compression positive.
        M (N mm): The base moment in the direction `angle`. M = H L + N drift L.
        H (N): The horizontal force in the direction `angle`.
        drift_across: The drift at 90° to `angle`.
        M_across (N mm): The base moment at 90° to `angle`.
        H_across (N): The horizontal force at 90° to `angle`.
        Mx (N mm): The base moment that compresses the section's face at +y.
        My (N mm): The base moment that compresses the section's face at +x.
        shortening (mm): The shortening of the column's axis. It does not include the drop of the tip caused by the
            sway.
        curvature (1/mm): The curvature of the hinge, in the direction `angle`.
        energy (N mm): The total energy dissipated. It is the area under the curve of M against drift, minus the energy
            that unloading at the initial stiffness would recover.
        cumulative_energy (N mm): The energy dissipated up to each step.
        envelope: An `Envelope`, with the arrays `drift`, `M` and `H` that outline the loops in the direction `angle`.
        events: A `CantileverEvent` for each event that happens, by name and in order. The names are "cracking",
            "first-yield" and "strain-limit"; "peak" and "strength-loss" (20% lost) for M; and "force-peak" and
            "force-loss" for H. A path in both directions has only the first three.
        hinge_length (mm): The length of the hinge that was used.
        hinge_height (mm): The height of the hinge's section above the base.
        slip_length (mm): The length over which the bars' strain reaches into the footing. It is 0 with no slip.
        stations: The number of sections along the column.
        heights (mm): The height of each station above the base. The first station is the hinge.
        completed: Whether the whole history was followed.
        stop_reason: Why the analysis ends: "last-drift", "axial-capacity", "buckling" or "strain". It is "unsolved" if
            the solver found no equilibrium.
        stop_message: The same reason as a sentence.
    """

    section: Section
    L: float
    angle: float
    hinge_length: float
    hinge_height: float
    slip_length: float
    stations: int
    drift: Floats
    drift_across: Floats
    N: Floats
    M: Floats
    M_across: Floats
    Mx: Floats
    My: Floats
    H: Floats
    H_across: Floats
    shortening: Floats
    curvature: Floats
    energy: float
    cumulative_energy: Floats
    stop_reason: str
    stop_message: str
    _model: CantileverModel
    _steps: Steps
    _loops: Floats  # drift, M and H at every division of the steps
    _measured: tuple[Floats, Floats] | None = None  # a test's drift and base moment, which a job's table may give

    _outputs = (
        *(DRIFT, out.AXIAL_FORCE, _M, _H),
        *map(_if_across, (Output("drift_across", ROTATION), Output("M_across", MOMENT), Output("H_across", FORCE))),
        *(Output("shortening", LENGTH), out.CURVATURE, Output("energy", MOMENT, source="cumulative_energy")),
    )
    _summary_outputs = (
        *(_axial("N", np.max, varies=False), _axial("N_min", np.min), _axial("N_max", np.max), out.L, out.ANGLE),
        Output("M_max", MOMENT, source=lambda c: float(np.abs(c._loops[1]).max())),
        Output("H_max", FORCE, source=lambda c: float(np.abs(c._loops[2]).max())),
        *map(_drift_at, ("first-yield", "strain-limit", "strength-loss")),
        *(Output("energy", MOMENT), Output("hinge_length", LENGTH), Output("completed")),
        Output("status", source=lambda c: "ok" if c.completed else "collapsed"),
    )

    def __init__(self, model: CantileverModel, steps: Steps, stiffness: Floats, outcome: tuple[str, str]) -> None:
        """`stiffness` is the elastic column's base moment for each unit of drift."""
        flexibility = np.linalg.inv(stiffness)
        drift, N, record, given = steps
        M = record[:, [M_ALONG, M_ACROSS]].T
        H, gained = M / model.L - N * drift, M - M[:, :1]
        work = np.cumsum(((gained[:, 1:] + gained[:, :-1]) / 2 * np.diff(drift)).sum(axis=0))
        lost = np.append(0.0, work) - (gained * (flexibility @ gained)).sum(axis=0) / 2
        energy = np.maximum(lost + M[:, 0] @ (drift - flexibility @ gained), 0.0)
        cos, sin = math.cos(math.radians(model.angle)), math.sin(math.radians(model.angle))
        arrays = {
            "drift": drift[0],
            "drift_across": drift[1],
            "N": N,
            "M": M[0],
            "M_across": M[1],
            "Mx": cos * M[0] - sin * M[1],
            "My": sin * M[0] + cos * M[1],
            "H": H[0],
            "H_across": H[1],
            "shortening": record[:, SHORTENING],
            "curvature": cos * record[:, PLANES + 1] + sin * record[:, PLANES + 2],
            "cumulative_energy": energy,
        }
        self._set(**{name: read_only(array[given]) for name, array in arrays.items()})
        facts = "section", "L", "angle", "hinge_length", "hinge_height", "slip_length", "stations"
        self._set(**{name: getattr(model, name) for name in facts})
        rules = ", ".join(f"{p.name}: {rule.label}" for p, rule in zip(model.section.parts, model.rules, strict=True))
        self._set(method=f"cantilever ({rules})", energy=float(energy[-1]), stop_reason=outcome[0])
        self._set(stop_message=outcome[1], _model=model, _steps=steps, _loops=np.array([drift[0], M[0], H[0]]))

    @property
    def completed(self) -> bool:
        """Whether the whole history was followed."""
        return self.stop_reason == "last-drift"

    @property
    def heights(self) -> Floats:
        """The height of each station above the base. The first is the hinge."""
        return self._model.heights()

    @cached_property
    def envelope(self) -> Envelope:
        """The outline of the loops in the direction `angle`: arrays of drift, M and H."""
        drift, M, _ = self._loops
        steps = np.concatenate([on_envelope(-drift, -M)[:0:-1], on_envelope(drift, M)])
        return Envelope(*read_only(self._loops[:, steps]))

    @cached_property
    def events(self) -> dict[str, CantileverEvent]:
        """The events that happen, by name and in order."""
        found = strain_events(self.section, self._planes)
        loads = {("peak", "strength-loss"): self._loops[1], ("force-peak", "force-loss"): self._loops[2]}
        # On a path, a component falls whenever the tip turns aside, with no loss of strength.
        for names, load in () if self._steps.drift[1].any() else loads.items():
            places = peak_and_loss(self._loops[0], load, not self.completed)
            found |= {name: (place, "") for name, place in zip(names, places, strict=True) if place is not None}
        events, steps = {}, np.arange(len(self._planes))
        for name, (place, part) in sorted(found.items(), key=lambda event: event[1][0]):
            drift, M, H = (float(np.interp(place, steps, row)) for row in self._loops)
            events[name] = CantileverEvent(int(np.searchsorted(self._steps.given, place)), drift, M, H, part)
        return events

    def strains(self, step: int = -1, station: int = 0) -> Floats:
        """Return the strain of each of `section.fibers`, at one step and one station.

        Args:
            step: The index of the step in `drift`.
            station: The index of the station in `heights`. Station 0 is the hinge.

        Returns:
            An array of strains, compression positive, including any initial strain.

        Raises:
            InputError: If there is no such step or station.
        """
        fibers, (eps0, kx, ky) = self.section.fibers, self._history(step, station)[-1]
        return fibers.initial_strain + eps0 + kx * fibers.y + ky * fibers.x

    def stresses(self, step: int = -1, station: int = 0) -> Floats:
        """Return the stress of each of `section.fibers`, at one step and one station.

        Args:
            step: The index of the step in `drift`.
            station: The index of the station in `heights`. Station 0 is the hinge.

        Returns:
            An array of stresses in MPa, compression positive.

        Raises:
            InputError: If there is no such step or station.
        """
        from fibersec.kernels.stepping import replay

        history = History(self.section, rules=self._model.rules)
        replay(history.tiles, np.vstack([np.zeros(3), self._history(step, station)]))
        return history.stresses()

    def plot(
        self,
        ax: Axes | None = None,
        *,
        label: str | None = None,
        force: bool = False,
        measured: tuple[ArrayLike, ArrayLike] | None = None,
        events: bool = True,
    ) -> Axes:
        """Draw the base moment against the drift. A cross marks a collapse.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; "fibersec" by default.
            force: Whether to draw the horizontal force in place of the base moment.
            measured: A test's curve to draw too, as a pair of lists: its drifts, and its moments in N mm or its forces
                in N.
            events: Whether to mark the events.

        Returns:
            The axes.
        """
        from fibersec.plots.members import draw_loops

        Y, row = (_H, 2) if flag("force", force) else (_M, 1)
        test = None if measured is None else _measured_curve(measured)
        if test is None and self._measured:
            drift, M = self._measured
            N = np.pad(self.N, (0, len(M) - len(self.N)), "edge") if len(self.N) else self._steps.N[0]
            test = drift, M / self.L - N * drift if force else M
        left_out = ("peak", "strength-loss") if force else ("force-peak", "force-loss")
        marks = {
            _EVENT_WORDS.get(name, name.replace("-", " ")): (event.drift, event.H if force else event.M)
            for name, event in (self.events.items() if events else ())
            if name not in left_out
        }
        return draw_loops(ax, DRIFT, Y, self._loops[[0, row]], label or "fibersec", test, marks, not self.completed)

    def plot_stress(self, ax: Axes | None = None, *, step: int = -1, station: int = 0) -> Axes:
        """Draw the stresses on the section, at one step and one station.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            step: The index of the step in `drift`.
            station: The index of the station in `heights`. Station 0 is the hinge.

        Returns:
            The axes.
        """
        planes = self._history(step, station)
        title = (
            f"Stress {LENGTH.words(self.heights[station], '.4g')} above the base, at a drift of {self.drift[step]:.2%}"
        )
        return draw_stresses(ax, self.section, self.stresses(step, station), planes[-1:], title)

    @property
    def _planes(self) -> Floats:
        return self._steps.record[:, PLANES:].reshape(len(self._steps.N), -1, 3)

    def _history(self, step: int, station: int) -> Floats:
        """Return a station's planes up to a given step."""
        if not (reached := len(self.drift)):
            raise InputError(
                f"No step was reached, so there are no strains or stresses. {self.stop_message} Give smaller drifts."
            )
        last = self._steps.given[count("step", step, -reached, reached - 1)]
        return self._planes[: last + 1, count("station", station, -self.stations, self.stations - 1)]

    def _excerpt(self) -> pd.DataFrame | None:
        rows = [{"event": name, "part": e.part} | columns_of(e, (DRIFT, _M, _H)) for name, e in self.events.items()]
        return frame_of({column: [row[column] for row in rows] for column in rows[0]}) if rows else None

    def __repr__(self) -> str:
        (drift, M, H), ending = np.abs(self._loops).max(axis=1), "" if self.completed else f". {self.stop_message}"
        return (
            f"Cantilever({len(self.M)} steps to a drift of {drift:.2%}, M up to {M / 1e6:.6g} kNm, H up to "
            f"{H / 1e3:.6g} kN, hinge {self.hinge_length:.4g} mm, {self.method}{ending})"
        )


def _measured_curve(measured: Any) -> tuple[Floats, Floats]:
    curve = finite_array("measured", measured)
    if curve.ndim != 2 or len(curve) != 2:
        raise InputError(f"measured has shape {curve.shape}; give (drifts, values), two lists of equal length.")
    return curve[0], curve[1]
