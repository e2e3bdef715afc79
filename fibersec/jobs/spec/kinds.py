"""The kinds of analysis. Each is a function of a section that returns a result; its other arguments are its keys."""

from __future__ import annotations

import functools
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from fibersec._checks import choice
from fibersec._dimensions import FORCE
from fibersec._row_group import require_single
from fibersec._varying import wrapped
from fibersec.errors import InputError
from fibersec.files.numbers import plain
from fibersec.jobs.spec import adapters
from fibersec.jobs.spec.raw import as_table, look_up
from fibersec.jobs.spec.tables import Key, Listing, Tables, keys_of, one_of, spec_of, tag
from fibersec.jobs.spec.values import Quantity, Text
from fibersec.methods.registry import resolve_method
from fibersec.section.section import Section

if TYPE_CHECKING:
    import pandas as pd

LOAD_CASE = ("case", "N", "axial_ratio", "Mx", "My", "Vx", "Vy")


class Kind(NamedTuple):
    """`function` may be "module:name", which is imported only when a job asks for it.

    `title` and `explanation` are for the report. With `load_cases`, the lists of `LOAD_CASE` go side by side, and not
    in every combination. `review` checks a case before any is solved. `columns` renames those of the result's table,
    or drops them. A function that `takes_groups` is written for a group of rows too.
    """

    function: str | Callable[..., Any]
    title: str
    explanation: str
    load_cases: bool = False
    review: Callable[[Any], object] | None = None
    columns: tuple[tuple[str, str | None], ...] = ()
    takes_groups: bool = False


_COLUMN = (
    "Second-order analysis of a pin-ended column with the section's own laws, and an initial bow of L/1000 "
    "unless one is given."
)
KINDS = {
    "properties": Kind(
        adapters.properties,
        "Section properties",
        "The properties are those of the true, uncracked shape, about the reference point. Principal values are about "
        "the centroid. Cracked values are for pure bending that compresses the face at +y, or at +x.",
    ),
    "strength": Kind(
        "analysis.strength:strength",
        "Strength",
        "The moment M that the section carries together with the axial force N.",
        takes_groups=True,
    ),
    "interaction": Kind(
        "analysis.strength:interaction",
        "N-M interaction",
        "The moment strength from pure tension (N min) to the greatest compression (N max). "
        "M0 is the strength with no axial force, and M max the greatest on the curve.",
    ),
    "contour": Kind(
        "analysis.strength:contour",
        "Mx-My contour",
        "The moments that the section carries in every direction at the axial force N.",
    ),
    "surface": Kind(
        "analysis.strength:surface",
        "N-Mx-My surface",
        "Contours of Mx and My from pure tension to the greatest compression. M max is the greatest moment among them.",
    ),
    "check": Kind(
        "analysis.check:check",
        "Load check",
        "The utilization is the load divided by the strength, with N, Mx and My growing in proportion from zero. "
        "Above 1 the strength is exceeded. With a shear force, it is the greater of that and the shear utilization.",
        load_cases=True,
        takes_groups=True,
    ),
    "equilibrium": Kind(
        "analysis.equilibrium:equilibrium",
        "Strains and stresses under load",
        "The strain plane, eps0 + kx y + ky x, that carries the load on the rising branch of the section's own laws. "
        "EIx and EIy are cracked, from secant moduli.",
        load_cases=True,
        columns=(("method", None),),
    ),
    "service": Kind(
        "analysis.service:service",
        "Service stresses",
        "Each material is linear with its modulus E, and concrete carries no tension. A bar's stress is that at its "
        "centre. Ix and Iy are those of the cracked section, transformed to concrete. No stress limit of a code is "
        "checked.",
        load_cases=True,
        columns=(("method", None),),
    ),
    "moment-curvature": Kind(
        "analysis.moment_curvature:moment_curvature",
        "Moment-curvature",
        "Plane sections and the section's own laws, at a constant axial force. If the peak is not reached, M max is "
        "the greatest moment so far. Ductility is that of the elastic-plastic line of equal area.",
    ),
    "axial-curve": Kind(
        "analysis.axial:axial_curve",
        "Axial load-strain curve",
        "The axial force under uniform strain, with the section's own laws, as in a stub-column test.",
    ),
    "cyclic": Kind(
        adapters.cyclic,
        "Cyclic bending",
        "A history of curvature at a constant axial force, with each law's rules for unloading. "
        "The energy is that dissipated in a unit length of the member, which has the unit of a force: 1 kN is 1 kJ/m.",
        review=adapters.history_of,
    ),
    "column": Kind(
        "members.column:column",
        "Column under eccentric load",
        f"{_COLUMN} Deflections and moments are those at N max. If the peak is not reached, that is the load at the "
        "end of the path.",
    ),
    "column-strength": Kind(
        "members.column:column_strength",
        "Column strength",
        f"{_COLUMN} M is the peak first-order moment at the top; the bottom has end ratio times M.",
        columns=(("peaked", "peak_reached"),),
    ),
    "column-interaction": Kind(
        "members.column:column_interaction",
        "Column N-M curve",
        f"{_COLUMN} The curve is the peak first-order moment at the top, from M0 with no axial force to the "
        "concentric strength N max.",
    ),
    "cantilever": Kind(
        "jobs.spec.lateral:cantilever",
        "Cantilever under lateral load",
        "A column with a fixed base, pushed through a history of drift. M is the base moment and H the horizontal "
        "force, so that M = H L + N drift L. Shear strength, bar buckling and fracture are not checked. With the "
        "mander model, bars harden toward fu, so the peak is a best estimate and not a design strength.",
        review=adapters.review_drifts,
    ),
    "skeleton": Kind(
        "members.skeleton:skeleton",
        "Skeleton curve",
        "The moment-drift curve of a cantilever of length L, bent about x, after Hayashi et al. (2015): first yield "
        "(My, Dy), the superposed elastic strength (Md, Dd) and the full plastic moment (Mu, Du). Beside it is "
        "the curve from the section's own laws.",
    ),
    "panel-zone": Kind(
        "members.panel_zone:panel_zone",
        "Panel zone",
        "The shear of the beam-to-column panel, after Yonezawa, Naganuma & Eto. Qy is the yield strength of the tube "
        "and the core's strut together; Qu has the steel at fu.",
    ),
    "solid-panel": Kind(
        "members.solid.panel:solid_panel",
        "Panel zone, solid analysis",
        "The joint is modelled in solid elements and solved by OpenSees. Q max is the greatest shear force up to the "
        "end of the analysis. Alpha is the width ratio with which the strut of Yonezawa, Naganuma & Eto carries the "
        "core's greatest shear. Local buckling and fracture are not modelled.",
    ),
    "cruciform-frame": Kind(
        adapters.cruciform_frame,
        "Cruciform frame",
        "Story shear against drift, to first order, after Yonezawa, Naganuma & Eto. Q max is the least of the story "
        "shears at which the panel, the beam and the column reach their strengths.",
    ),
}
_NAME = {"name": Key(Text(), "", "A name for the heading of this analysis.")}
_CASE = {"case": Key(Text(), None, "The name of the load case.")}
_LOAD = {
    "N": Key(Quantity(FORCE), 0.0, "The axial force, compression positive."),
    "axial_ratio": Key(
        Quantity(), None, "The axial force divided by the squash load, Σ fy A + Σ fc A, in place of `N`."
    ),
}


class Case(Listing):
    """One case of an [[analysis]] table: each key holds a single value."""

    kind_name: ClassVar[str]
    about: ClassVar[Kind]

    @classmethod
    def read(cls, data: Any) -> Self:
        case = super().read(data)
        for pair in ("N", "axial_ratio"), ("angle", "na_angle"):
            one_of(**case.given(pair), required=False)
        if cls.about.load_cases and not case.given(LOAD_CASE[1:]):
            raise InputError('the analysis has no load; give N, Mx or My, as in N = ["4300 kN", "1500 kN"].')
        if cls.about.review:
            cls.about.review(case)
        return case

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled_case, (self.given(),)

    def chosen_method(self) -> Any:
        """Return the method, if this kind has one."""
        return resolve_method(self.__dict__["method"]) if "method" in self.keys else None

    def axial_force(self, section: Section) -> float:
        """Return N, whichever way it was given."""
        given = self.given(_LOAD)
        return given["axial_ratio"] * section.properties.squash_load if "axial_ratio" in given else given.get("N", 0.0)

    def solve(self, section: Section, folder: Path = Path()) -> Any:
        """Return the library's result. The path of a file that the case names starts from `folder`."""
        if not self.about.takes_groups:
            require_single()
        load = {"N": self.axial_force(section)} if "N" in self.keys else {}
        place = {"folder": folder} if "file" in self.keys else {}
        return type(self).target(section, **self.given(keys_of(type(self).target)) | load | place)

    def summary(self, result: Any) -> dict[str, Any]:
        """Return the result's main numbers, with the name of the load case."""
        summary = {name: wrapped(value) for name, value in result.summary().items()}
        return {key: summary[key] for key in summary if key == "method"} | self.given(_CASE) | summary

    def frame(self, result: Any) -> pd.DataFrame:
        """Return the result's whole table."""
        dropped = [old for old, new in self.about.columns if new is None]
        return result.to_frame().drop(columns=dropped).rename(columns=dict(self.about.columns))


def case_spec(analysis: Any) -> type[Case]:
    """Return the model of one case of an [[analysis]] table."""
    name = look_up(as_table(analysis), "kind")
    if not isinstance(name, str):
        fault = "kind is missing" if name is None else f"kind = {name!r:.60} is not one name"
        raise InputError(f"{fault}; give one of: {', '.join(KINDS)}.")
    name = name if name in KINDS else choice("kind", plain(name), KINDS)
    return _spec(name, KINDS[name])


def _unpickled_case(given: dict[str, Any]) -> Case:
    return case_spec(given).model_construct(**given)


@functools.cache
def _spec(name: str, kind: Kind) -> type[Case]:
    function = pkgutil.resolve_name(f"fibersec.{kind.function}") if isinstance(kind.function, str) else kind.function
    keys = tag("kind", [name]) | _NAME | (_CASE if kind.load_cases else {}) | keys_of(function)
    spec = spec_of(f"{name.title().replace('-', '')}Analysis", function, keys | (_LOAD if "N" in keys else {}), Case)
    spec.kind_name, spec.about = name, kind
    return spec


ANALYSIS = Tables(lambda: (case_spec({"kind": name}) for name in KINDS), case_spec)
