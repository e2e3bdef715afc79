"""The ultimate strengths of the AIJ Recommendations for concrete-filled steel tubular structures."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec._varying import exp, greatest, least, sqrt, unwrapped, where
from fibersec.errors import InputError
from fibersec.methods.base import EndRatios
from fibersec.methods.codes.code import Code, Resistance, linear_sum, vector_sum
from fibersec.methods.codes.code_tube import Axis, CodeTube

_SHORT, _SLENDER = 4.0, 12.0  # length over depth
_CONCRETE = {2008: (1.0, 90.0), 1997: (0.85, 60.0)}  # each edition's factor on fc, and its greatest fc
_NEWTON_STEPS = 18
_BETA1, _BETA2 = 0.89, 1.08  # a circular tube's yield stress under hoop tension: in compression, in tension


@dataclass(frozen=True, kw_only=True)
class AIJ(Code):
    """The ultimate strength of a filled tube with no bars, by the AIJ Recommendations (1997 or 2008).

    With `L`, the moment is the larger first-order end moment of a braced member. For allowable strengths, use the
    methods "allowable-short" and "allowable-long". The formulas were not compared with the text of the Recommendations.

    Args:
        L (mm): The buckling length. Without it, the result is the strength of the section.
        Ly (mm): The buckling length for bending about y; `L` by default. A circular tube takes the longer of the two in
            every direction.
        end_ratio: The smaller end moment divided by the larger: 1 is uniform moment, and -1 is double curvature.
        design: Whether the steel's strength F is limited to 0.7 fu. The certified F of a trade designation is not
            reduced. The Recommendations have no safety factor on ultimate strength.
        end_ratio_y: The end ratio for bending about y; `end_ratio` by default.
        transverse_load: Whether a load acts between the ends. The moment is then the greatest first-order moment along
            the member, and no end ratio may be given.
        edition: The edition: 2008, or 1997, which takes the concrete at 0.85 fc.

    Raises:
        InputError: If an option is not valid, or the section is not a rectangular or circular filled tube with nothing
            else inside.

    Warns:
        RangeWarning: If the section is outside the scope of the code. The formulas are still applied.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.AIJ(L=4000)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1032 kNm
    """

    edition: int = 2008

    name = "aij"
    _solves_groups = True
    assumptions = (
        "A short column (length up to 4 depths) takes plastic stress blocks; a circular one has a confined "
        "core, and a tube that yields at 0.89 F in compression and 1.08 F in tension. Longer columns add the "
        "strengths of a concrete column and a steel column, and the moment is the first-order end moment."
    )
    source = (
        "AIJ, Recommendations for Design and Construction of Concrete Filled Steel Tubular Structures "
        "(1997, 2008); not compared with their own text."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.edition, str) or np.ndim(self.edition) or self.edition not in _CONCRETE:
            raise InputError(f"edition = {self.edition!r:.60} is not known; give 2008 or 1997.")
        self._store("edition", lambda _, year: int(year))

    def _resistance(self, tube: CodeTube) -> Resistance:
        return _Member(self, tube)


class _Column(NamedTuple):
    """The member about one axis."""

    kind: str
    Ncu: float
    cNcr: float
    sNcr: float
    sNE: float
    Nk: float
    cMmax: float
    sM0: float


class _Member(Resistance):
    def __init__(self, code: AIJ, tube: CodeTube) -> None:
        factor, strongest = _CONCRETE[code.edition]
        self.code, self.tube, self.F, self.Fc = code, tube, tube.fy, factor * tube.fc
        if code.design and not tube.steel._certified:
            self.F = least(tube.fy, 0.7 * (tube.steel.fu or math.inf))
        self.Ncu1 = tube.Ac * self.Fc + (1.27 if tube.circular else 1.0) * tube.As * self.F
        self.blocks = None if tube.circular else tube.blocks(self.F, self.F, self.Fc)
        lengths = code._lengths(tube)
        self.columns = [self._column(*pair) for pair in zip(tube.axes, lengths, strict=True)] if lengths else []
        weakest = min(self.columns, key=lambda column: column.Ncu, default=None)
        tension = (_BETA2 if tube.circular else 1.0) * tube.As * self.F
        self.axial_limits = -tension, weakest.Ncu if weakest else self.Ncu1

        self.details = {"class": weakest.kind if weakest else "short", "basis": "design" if code.design else "nominal"}
        self.details |= {"edition": str(code.edition), "F_MPa": self.F, "Fc_MPa": self.Fc, "Ncu1_kN": self.Ncu1 / 1e3}
        self.short = all(column.kind == "short" for column in self.columns)
        for name, column in zip("xy", [] if self.short else self.columns, strict=False):
            self.details |= {f"{key}_{name}_kN": getattr(column, key) / 1e3 for key in ("Ncu", "cNcr", "sNcr", "Nk")}
            self.details |= {f"{key}_{name}_kNm": getattr(column, key) / 1e6 for key in ("cMmax", "sM0")}
        self.details["clauses"] = f"ultimate strength of {self.details['class']} columns and beam-columns"
        self.details["note"] = self._note(lengths)

        wall = greatest(*(axis.width / axis.flange for axis in tube.axes))
        name, most = ("D/t", 1.5 * 23500 / self.F) if tube.circular else ("B/t", 1.5 * 735 / sqrt(self.F))
        slenderness = greatest(*(L / axis.depth for axis, L in zip(tube.axes, lengths or (0.0, 0.0), strict=True)))
        self.scope = [
            ("fc", tube.fc, 0.0, strongest, "concrete"),
            ("fy", tube.fy, 0.0, 440.0, "steel up to the 590 MPa class"),
            (name, wall, 0.0, most, "1.5 times that of an empty tube"),
            ("D/B", tube.axes[0].depth / tube.axes[0].width, 1.0, 1.0, "square and circular tubes"),
            ("L/D", slenderness, 0.0, 30.0, "beam-columns"),
            ("L/D", slenderness, 0.0, 50.0, "struts"),
        ]

    def moment(self, N: Floats, angle: Floats, end_ratios: EndRatios) -> tuple[Floats, dict[str, Floats]]:
        section_moment = self.blocks or self._circular_moment
        if self.short:
            return section_moment(N, angle), {}
        combine = vector_sum if self.tube.circular else linear_sum
        about = zip(self.columns, self.tube.both_ways(section_moment, N), end_ratios, strict=True)
        Mx, My = (self._member_moment(N, *own) for own in about)
        return combine(Mx, My, angle), {}

    def _note(self, lengths: tuple[float, float] | None) -> str:
        """Return what has switched the rules, and what must hold for them."""
        notes = [f"F is 0.7 fu = {self.F:.4g} MPa, which is below fy."] if self.F < self.tube.fy else []
        if not self.short and self.tube.concrete.given["E"] is not None:
            notes.append("The concrete column's strength follows from fc alone, and not from the E that was given.")
        ratios = [L / axis.depth for axis, L in zip(self.tube.axes, lengths or (0.0, 0.0), strict=True)]
        low, high = least(*ratios), greatest(*ratios)
        notes += [
            f"L/D = {ratio:.4g} is near {step:g}, above which the rules change and the strength steps down."
            for ratio, distinct in ((low, True), (high, high > low))
            for step in (_SHORT, _SLENDER)
            if distinct & (abs(ratio / step - 1) < 0.05)
        ]
        return " ".join(notes)

    def _circular_moment(self, N: Floats, angle: Floats | float) -> Floats:
        """Return the short column's moment: a thin ring and the core, compressed over the same angle ±θ."""
        D, t = self.tube.axes[0].depth, self.tube.axes[0].flange
        core, ring = D / 2 - t, (D - t) / 2
        confined, wall = self.Fc + 0.78 * t / core * self.F, 2 * ring * t * self.F

        def axial(theta: Any) -> Any:
            steel = wall * (_BETA1 * theta - _BETA2 * (math.pi - theta))
            return core**2 * (theta - np.sin(2 * theta) / 2) * confined + steel

        # The curve's own end is within 1% of Ncu1; a straight line over the last 2% joins the two.
        last = 0.98 * least(axial(math.pi), self.Ncu1)
        wanted, theta = np.clip(N, axial(0.0), last), math.pi / 2
        for _ in range(_NEWTON_STEPS):  # from the curve's point of inflection, each step falls short of the root
            step = (axial(theta) - wanted) / (2 * core**2 * confined * np.sin(theta) ** 2 + wall * (_BETA1 + _BETA2))
            theta -= step
            if not np.any(np.abs(unwrapped(step)) > 1e-10):  # the next would be lost in rounding
                break
        sine = np.maximum(np.sin(theta), 0.0)
        M = 2 / 3 * core**3 * sine**2 * sine * confined + wall * ring * (_BETA1 + _BETA2) * sine
        return M * np.clip((self.Ncu1 - N) / (self.Ncu1 - last), 0.0, 1.0)

    def _member_moment(self, N: Floats, column: _Column, section: Floats, end_ratio: Floats | float) -> Floats:
        if column.kind == "short":
            return section
        # The core takes the axial force first, and the tube what is left. Tension takes the value at N = 0.
        compression = np.maximum(N, 0.0)
        on_core = np.minimum(compression, column.cNcr)
        on_tube, v = compression - on_core, on_core / (0.9 * column.cNcr)
        if column.kind == "slender":
            left = (1 - on_tube / column.sNcr) * (1 - on_tube / column.sNE)
        else:
            left = 1 - on_tube / (column.Ncu - column.cNcr)
        tube = column.sM0 * np.maximum(1 - on_core / column.Nk, 0.0) * np.maximum(left, 0.0)
        core = np.maximum(4 * v * (1 - v), 0.0) * column.cMmax
        CM = np.maximum(0.25, 1 - 0.5 * (1 - end_ratio) * np.sqrt(compression / column.Nk))
        return np.minimum((core + tube) / CM, section)

    def _column(self, axis: Axis, L: float) -> _Column:
        tube, Fc, Es = self.tube, self.Fc, self.tube.steel.E
        cNcr, sNcr, core_slenderness = self._buckling_loads(axis, L)
        if (ratio := L / axis.depth) <= _SHORT:
            kind, Ncu = "short", self.Ncu1
        elif ratio > _SLENDER:
            kind, Ncu = "slender", cNcr + sNcr
        else:
            Ncu3 = sum(self._buckling_loads(axis, _SLENDER * axis.depth)[:2])
            kind, Ncu = "intermediate", self.Ncu1 - (self.Ncu1 - Ncu3) * (ratio - _SHORT) / (_SLENDER - _SHORT)
        sNE = math.pi**2 * Es * axis.Is / L**2
        Nk = sNE + math.pi**2 * (6900 + 3320 * sqrt(Fc)) * axis.Ic / 5 / L**2
        Zs, Zc = tube.plastic_moduli(axis)
        if tube.circular:
            Zs = (axis.depth - axis.flange) ** 2 * axis.flange
        Cb = greatest(0.923 - 0.0045 * Fc, 0.0)
        return _Column(kind, Ncu, cNcr, sNcr, sNE, Nk, Fc * Zc / 2 * Cb / (Cb + core_slenderness**2), self.F * Zs)

    def _buckling_loads(self, axis: Axis, L: float) -> tuple[float, float, float]:
        """Return the strengths of the concrete column and of the steel column, and the former's slenderness."""
        tube, F, Fc = self.tube, self.F, self.Fc
        core = L * sqrt(0.93e-3 * Fc**0.25 * tube.Ac / axis.Ic) / math.pi
        buckled = 2 * (math.sqrt(2) - 1) * exp((0.568 + 0.00612 * Fc) * least(1 - core, 0.0))
        concrete = where(core <= 1, 2 / (1 + sqrt(core**4 + 1)), buckled)
        wall = L * sqrt(F / tube.steel.E * tube.As / axis.Is) / math.pi
        steel = where(wall < 1.3, least(1.0, 1 - 0.545 * (wall - 0.3)), 1 / (1.3 * wall**2))
        return concrete * tube.Ac * Fc, steel * tube.As * F, core
