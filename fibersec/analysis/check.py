"""The utilization of load cases."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, broadcast, warn
from fibersec._dimensions import (
    FORCE,
    MOMENT,
    NUMBER,
    Dimension,
    Forces,
    Moments,
)
from fibersec._frozen import cached_property
from fibersec._label import label_with_units
from fibersec._outputs import Output
from fibersec._row_group import any_troubled, current_group
from fibersec._varying import unwrapped
from fibersec.analysis.load_cases import LOADS, LoadCases, describe_load, rounded_up, warn_if_tiny
from fibersec.analysis.ray import Rays
from fibersec.analysis.strength import prepare
from fibersec.errors import ConvergenceError, InputError
from fibersec.methods.base import Method, Shear, is_too_central
from fibersec.section.section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A load on the surface passes, though the solver may put it this far outside.
_ROUNDING = 1e-7
_DECISIVE = 0.8  # a utilization
_MOST_REMARKED = 32  # cases


def check(
    section: Section,
    N: Forces = 0.0,
    Mx: Moments = 0.0,
    My: Moments = 0.0,
    *,
    Vx: Forces = 0.0,
    Vy: Forces = 0.0,
    method: str | Method = "strain-limit",
) -> Check:
    """Return the utilization of each load case, which is the load divided by the strength.

    `N`, `Mx` and `My` grow in proportion from zero until they reach the strength surface. So the load divided by its
    utilization lies on that surface. A load beyond the surface raises no error, and has a utilization above 1. With a
    shear force, the utilization is the greater of this ratio and the shear force divided by the shear strength.

    The loads are numbers or arrays, which broadcast against each other as in NumPy.

    Args:
        section: The section to check.
        N (N): The axial force, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        Vx (N): The shear force along x, which acts with My. Only aisc360 and ec4 check shear, and only in filled tubes.
        Vy (N): The shear force along y, which acts with Mx.
        method: The definition of strength: the name of a method or a design code, or a method with its options.

    Returns:
        A `Check`, with the `utilization` and the `status` of each load case.

    Raises:
        InputError: If an argument is not valid, the method does not apply to the section, or a shear force is given
            that the method cannot check.
        ConvergenceError: If the method finds no strength for a single load case.

    Warns:
        FibersecWarning: If the method finds no strength for some cases of an array. Their status is "failed".
        RangeWarning: If the section is outside the published range of the method.
        UnitsWarning: If the loads are so small that they may be in kN and kNm.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> checked = fs.check(section, N=[4300e3, 9000e3], Mx=[600e6, 900e6], My=300e6)
        >>> print(checked.utilization.round(2), checked.status)
        [0.66 1.1 ] ['ok' 'exceeded']
    """
    chosen, limits = prepare(section, method)
    shape, forces = broadcast(N=N, Mx=Mx, My=My, Vx=Vx, Vy=Vy)
    loads, shear = forces[:3], _shear_of(section, chosen, forces)
    warn_if_tiny(section, *loads)
    rays = Rays(section, chosen, limits)
    utilization = _after_shear(rays, rays.utilization(*loads), loads, shear)
    _warn_of_least_eccentricity(rays, chosen, limits, loads, utilization)
    if any_troubled(failed := np.isnan(utilization)):
        i = int(np.argmax(failed))
        cause = f"The {chosen.name} method found no strength along {describe_load(*(load[i] for load in loads))}"
        if not shape:
            raise ConvergenceError(f"{cause}; try another method.")
        warn(f"{cause} (case {i}). {failed.sum():,} such cases have the status 'failed' and no utilization.")
    result = Check(section, chosen, np.array(forces), utilization, shear, shape)
    if not current_group():
        _remark_on_decisive(result, chosen, limits)
    return result


class WorstCase(NamedTuple):
    """The load case with the greatest utilization, or one that failed. `row` is its line of a check's table."""

    case: int
    utilization: float
    status: str
    row: dict[str, Any]


def worst_case(section: Section, method: Method, forces: Floats, end_ratios: Floats | None = None) -> WorstCase:
    """Return the governing case of `check`, which is quicker than solving every case.

    `forces` has the rows N, Mx, My, Vx and Vy. `end_ratios` gives each case its own, about x and about y.
    """
    chosen, limits = prepare(section, method)
    rays, shear = Rays(section, chosen, limits, end_ratios), _shear_of(section, chosen, forces)
    bending = _after_shear(rays, rays.greatest(*forces[:3]), forces[:3], shear)
    if bending.max() <= 1:
        _warn_of_least_eccentricity(rays, chosen, limits, forces[:3], bending)
    i = int(np.argmax(np.maximum(bending, shear.utilization) if shear else bending))
    if shear:
        bending[i] = bending[i] or rays.utilization(*forces[:3, [i]], cases=np.array([i]))[0]
        details = {name: value[[i]] if np.ndim(value) else value for name, value in shear.details.items()}
        shear = Shear(shear.utilization[[i]], details, {})
    result = Check(section, chosen, forces[:, [i]], bending[[i]], shear, ())
    if result.status == "failed":
        warn(f"The {chosen.name} method found no strength along {describe_load(*forces[:3, i])}.")
    _remark_on_decisive(result, chosen, limits)
    row = {name: np.ravel(value).item(0) for name, value in result._columns().items() if name != "method"}
    return WorstCase(i, result.utilization, result.status, row)


def _shear_of(section: Section, method: Method, forces: Any) -> Shear | None:
    is_sheared = any_troubled((forces[3] != 0) | (forces[4] != 0))
    return method._shear(section, np.array(forces[1:])) if is_sheared else None


def _after_shear(rays: Rays, utilization: Floats, loads: Any, shear: Shear | None) -> Floats:
    """Raise the utilization of the cases whose shear lowers the strength in bending."""
    for i, weaker in shear.weakened.items() if shear else ():
        own = Rays(rays.section, weaker, weaker.axial_limits(rays.section), rays.end_ratios)
        N, Mx, My = (load[i : i + 1] for load in loads)
        utilization[i] = np.maximum(utilization[i], own.utilization(N, Mx, My, cases=np.array([i]))[0])
    return utilization


def _warn_of_least_eccentricity(
    rays: Rays, method: Method, limits: tuple[float, float], loads: Any, utilization: Floats
) -> None:
    """Warn of a case that passes only because the code's least eccentricity is left out."""
    if (least := method._least_eccentricity(rays.section)) is None:
        return
    (N, Mx, My), (ex, ey) = loads, least
    is_heavy = N > unwrapped(limits[1]) / 4  # below this, a small eccentricity decides nothing
    central = is_heavy & (utilization <= 1) & is_too_central(N, Mx, My, least)
    if not any_troubled(central):
        return
    cases = np.flatnonzero(central)
    N, Mx, My = N[cases], Mx[cases], My[cases]
    tried = [(N, *moments) for sign in (1, -1) for moments in ((sign * N * ex, My), (Mx, sign * N * ey))]
    raised = np.nan_to_num([rays.utilization(*load, cases=cases) for load in tried])
    if raised.max() > 1 + _ROUNDING:
        way, i = np.unravel_index(np.argmax(raised), raised.shape)
        warn(
            f"{describe_load(N[i], Mx[i], My[i])} passes only because the {method.name} method does not add the code's "
            f"minimum eccentricity. With it, the load is {describe_load(*(load[i] for load in tried[way]))}, and the "
            f"utilization is {rounded_up(raised.max())}. Raise your moments to that minimum."
        )


def _remark_on_decisive(result: Check, method: Method, limits: tuple[float, float]) -> None:
    """Let the method comment on the strengths of the worst cases, if they decide anything."""
    utilization = np.where(np.isfinite(result._utilization), result._utilization, 0.0)
    decisive = np.flatnonzero(utilization > _DECISIVE)
    if len(decisive) and type(method)._remark is not Method._remark:
        worst = decisive[np.argsort(-utilization[decisive])[:_MOST_REMARKED]]
        # A ray may leave the surface where it drops steeply, so the load's own N counts too.
        N, Mx, My = np.hstack([result._capacity[:, worst], result._loads[:, worst]])
        N, angle = np.clip(N, *limits), np.degrees(np.arctan2(My, Mx))
        method._remark(result.section, N, angle, "moment", method.solve(result.section, N, angle, "moment"))


def _if_sheared(name: str, dimension: Dimension) -> Output:
    return Output(name, dimension, source=lambda check: getattr(check, name) if check._shear else ...)


class Check(LoadCases):
    """Load cases compared with the strength surface.

    Attributes:
        Vx (N): The shear force along x.
        Vy (N): The shear force along y.
        utilization: The load divided by the strength. It is 0 for no load, and infinite where the section carries none
            of the load.
        bending_utilization: The utilization under N, Mx and My, including any loss of strength caused by shear.
        shear_utilization: The shear force divided by the shear strength, in the direction where this ratio is greater.
        status: "ok" up to a utilization of 1, and "exceeded" above 1. It is "failed" where the method could not find
            the strength, and the utilization is then NaN.
        capacity: N in N, and Mx and My in N mm, where each growing load reaches the surface. They are NaN for no load.
        details: A dict of what the method reports at each `capacity`, such as a code's `route` and `note`.
        governing: The flat index of the case with the greatest utilization, or of the first case that failed.
    """

    _utilization: Floats
    _bending: Floats
    _shear: Shear | None
    _shears: Floats  # the rows Vx, Vy
    _method: Method

    _summary_outputs = (
        out.METHOD,
        *LOADS,
        *(_if_sheared(name, FORCE) for name in ("Vx", "Vy")),
        Output("utilization"),
        Output("status"),
        *(_if_sheared(f"{name}_utilization", NUMBER) for name in ("bending", "shear")),
    )
    _outputs = (
        *_summary_outputs,
        Output("N_capacity", FORCE, source=lambda check: check.capacity[0]),
        Output("Mx_capacity", MOMENT, source=lambda check: check.capacity[1]),
        Output("My_capacity", MOMENT, source=lambda check: check.capacity[2]),
    )

    def __init__(
        self,
        section: Section,
        method: Method,
        forces: Floats,
        bending: Floats,
        shear: Shear | None,
        shape: tuple[int, ...],
    ) -> None:
        utilization = np.maximum(bending, shear.utilization) if shear else bending
        status = np.where(utilization <= 1 + _ROUNDING, "ok", np.where(np.isnan(utilization), "failed", "exceeded"))
        self._set(section=section, method=method.label, _method=method, _shape=shape)
        self._set(_loads=forces[:3], _shears=forces[3:], _utilization=utilization, _status=status)
        self._set(_bending=bending, _shear=shear and shear._replace(weakened={}))

    @property
    def Vx(self) -> Any:
        """The shear force along x, in N."""
        return self._shaped(self._shears[0])

    @property
    def Vy(self) -> Any:
        """The shear force along y, in N."""
        return self._shaped(self._shears[1])

    @property
    def bending_utilization(self) -> Any:
        """The utilization under N, Mx and My, with any loss of strength to shear."""
        return self._shaped(self._bending)

    @property
    def shear_utilization(self) -> Any:
        """The shear force over the shear strength, in the direction where that is greater."""
        return self._shaped(self._shear.utilization if self._shear else np.zeros(len(self._bending)))

    @property
    def utilization(self) -> Any:
        """Load / strength. It is 0 for no load, and infinite where the section carries none of the load."""
        return self._shaped(self._utilization)

    @property
    def capacity(self) -> tuple[Any, Any, Any]:
        """N, Mx, My where each case's ray meets the surface; NaN for no load, which has no ray."""
        N, Mx, My = map(self._shaped, self._capacity)
        return N, Mx, My

    @property
    def details(self) -> dict[str, Any]:
        """What the method reports at each `capacity`, such as a code's route and its note on what must hold."""
        return {name: self._shaped(values) for name, values in self._details.items()}

    @property
    def governing(self) -> int:
        """The flat index of the greatest utilization, or of the first case that failed."""
        if not len(self._utilization):
            raise InputError("There are no load cases, so none governs.")
        return int(np.argmax(self._utilization))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each load case at its N and resultant moment, with the point where it would reach the strength.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.response import draw_load_cases

        return draw_load_cases(
            ax, self._loads, self._status, self._described(label_with_units(self._method)), self._capacity
        )

    def __repr__(self) -> str:
        return f"Check({self._described(self.method)})"

    def _columns(self) -> dict[str, Any]:
        reasons = {name: self._details[name] for name in self._method._explained_by if name in self._details}
        return super()._columns() | reasons | (self._shear.details if self._shear else {})

    @cached_property
    def _capacity(self) -> Floats:
        return self._loads / np.where(self._bending > 0, self._bending, np.nan)

    @cached_property
    def _details(self) -> dict[str, Any]:
        N, Mx, My = np.nan_to_num(self._capacity)
        N, angle = np.clip(N, *self._method.axial_limits(self.section)), np.degrees(np.arctan2(My, Mx))
        details = dict(self._method.solve(self.section, N, angle, "moment").details or {})
        if "note" in details:  # a case with no load, or no result, leans on no rule
            details["note"] = np.where(self._utilization > 0, details["note"], "")
        for name, value in self._shear.details.items() if self._shear else ():
            details[name] = np.broadcast_to(value, N.shape)
        return details

    def _described(self, method: str) -> str:
        if not self._shape:
            load = describe_load(*self._loads[:, 0])
            return f"{method}: {load}, utilization {rounded_up(self.utilization)}, {self.status}"
        solved = self._utilization[self._status != "failed"]
        return f"{method}: {self._tally()}, greatest utilization {rounded_up(solved.max(initial=0.0))}"
