"""ANSI/AISC 360-22, chapter I and Appendix 2, for filled tubes and encased shapes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fibersec._checks import Floats, choice, flag
from fibersec._varying import greatest, least, sqrt, where
from fibersec.errors import InputError
from fibersec.methods.base import EndRatios, Shear
from fibersec.methods.codes import aisc360_section as nominal
from fibersec.methods.codes.code import Code, Resistance, linear_sum, share, vector_sum
from fibersec.methods.codes.code_tube import CodeTube
from fibersec.methods.codes.scope import REINFORCED_TUBE, TUBE, Limit, family_of
from fibersec.methods.codes.shear import aisc360_shear
from fibersec.section.designations import KSI
from fibersec.section.section import Section

_DENSITY = 2300.0  # kg/m³, of normal-weight concrete
# Factors on composite compression, and on flexure, tension and bare steel; then α of Appendix 8.
_FACTORS = {"nominal": (1.0, 1.0, 1.0), "LRFD": (0.75, 0.90, 1.0), "ASD": (1 / 2.00, 1 / 1.67, 1.6)}
_STIFFNESS = {"effective-length": 1.0, "direct": 0.64}  # the share of EIeff in B1 (I1.5, Appendix 8)
# The Specification gives each limit in ksi and, rounded, in MPa. The wider of the two holds here.
_LEAST_FC, _MOST_FC, _MOST_FY, _MOST_BAR_FY = 3 * KSI, 69.0, 525.0, 80 * KSI
_MOST_IN_APPENDIX = 15 * KSI, 690.0
_CURVE_CLAUSES = {"plastic": "I1.2a", "polygon": "Commentary I5", "I5": "I5-1", "H1": "H1-1"}


@dataclass(frozen=True, kw_only=True)
class AISC360(Code):
    """The strength of a filled tube or an encased shape by ANSI/AISC 360-22, chapter I and Appendix 2.

    With `L`, the moment is the larger first-order end moment of a braced member. The thickness of the wall is taken as
    the design thickness.

    Args:
        L (mm): The buckling length. Without it, the result is the strength of the section.
        Ly (mm): The buckling length for bending about y; `L` by default. A circular tube takes the longer of the two in
            every direction.
        end_ratio: The smaller end moment divided by the larger: 1 is uniform moment, and -1 is double curvature.
        design: Whether the resistance factors of LRFD apply. Otherwise the strengths are nominal.
        end_ratio_y: The end ratio for bending about y; `end_ratio` by default.
        transverse_load: Whether a load acts between the ends. The moment is then the greatest first-order moment along
            the member, and no end ratio may be given.
        asd: Whether to give the allowable strengths of ASD.
        amplify: Whether the moment is amplified by B1. If false, your moments must include the member's second-order
            effect.
        interaction: The interaction curve. "H1" is equation H1-1. "bilinear" is the polygon A-C-B for a compact
            section, and otherwise equation I5-1. "auto" is the same as "bilinear", except that the nominal strength of
            a compact section with no `L` is the whole plastic surface.
        appendix2: Whether Appendix 2 applies. By default it applies to a rectangular tube with fc above 69 MPa or fy
            above 525 MPa.
        analysis: The method of analysis that gave your moments. B1 uses EIeff under "effective-length", and 0.64 EIeff
            under "direct".

    Raises:
        InputError: If an option is not valid, or the code does not cover the section. The section must be symmetric
            about x and y, with its reference point at the centre.

    Warns:
        RangeWarning: If the section is outside the scope of the code. The formulas are still applied.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.AISC360(L=4000, design=True)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        883 kNm
    """

    asd: bool = False
    amplify: bool = True
    interaction: Annotated[str, ("auto", "bilinear", "H1")] = "auto"
    appendix2: bool | None = None
    analysis: Annotated[str, ("effective-length", "direct")] = "effective-length"

    name = "aisc360"
    _solves_groups = True
    assumptions = (
        "A tube's walls are classed as compact, noncompact or slender. Compact tubes and encased shapes "
        "take plastic stress blocks, "
        "with concrete at 0.85 fc (0.95 fc if round); others are reduced for local buckling. With a length, "
        "axial strength follows the column curve, and the moment is the first-order end moment, which B1 "
        "amplifies. The wall thickness is taken as the design thickness."
    )
    source = "ANSI/AISC 360-22: I1 to I5, H1, Appendices 2 and 8."

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("asd", flag)
        self._store("amplify", flag)
        self._store("interaction", lambda name, value: choice(name, value, ("auto", "bilinear", "H1")))
        self._store("analysis", lambda name, value: choice(name, value, _STIFFNESS))
        if self.appendix2 is not None:
            self._store("appendix2", flag)

    def _resistance(self, tube: CodeTube) -> Resistance:
        return (_Encased if tube.encased else _Member)(self, tube)

    def _checks_shear(self, section: Section) -> bool:
        return family_of(section) in (TUBE, REINFORCED_TUBE)

    def _shear(self, section: Section, loads: Floats) -> Shear:
        member = self._applied(section)
        assert isinstance(member, _Member)
        return aisc360_shear(member.tube, member.Es, member.phi_b, loads)


class _Member(Resistance):
    _CLAUSES: tuple[str, ...] = "I1.4", "I2.2", "I3.4"

    def __init__(self, code: AISC360, tube: CodeTube) -> None:
        if code.appendix2 and (tube.circular or tube.encased):
            raise InputError("Appendix 2 of AISC 360 covers rectangular tubes only; leave appendix2 out.")
        self.code, self.tube = code, tube
        strong = bool((tube.fc > _MOST_FC) | (tube.fy > _MOST_FY))
        self.appendix2 = strong and not (tube.circular or tube.encased) if code.appendix2 is None else code.appendix2
        self.Es, self.Ec = tube.moduli(200000.0, 0.043 * _DENSITY**1.5 * sqrt(tube.fc))
        basis = "ASD" if code.asd else "LRFD" if code.design else "nominal"
        self.phi_c, self.phi_b, self.alpha = _FACTORS[basis]
        self.details = {"basis": basis} | self._walls() | {"Es_MPa": self.Es, "Ec_MPa": self.Ec}
        self.C2 = 0.95 if tube.circular else 0.85
        self.bar_force = 0.0 if self.appendix2 else tube.bar_force

        self.Pno, moments = self._high_strength() if self.appendix2 else self._chapter_i()
        self.Mn = [least(*moments)] * 2 if tube.circular else moments
        self.Pe, self.Pn = self._buckling()
        tension = self.phi_b * (tube.fy * tube.As + self.bar_force)
        self.axial_limits = -tension, greatest(self.phi_c * self.Pn, self.phi_b * self._bare_tube())

        if code.interaction == "H1":
            self.curve = "H1"
        elif self.appendix2 or self.excess > 0:
            self.curve = "I5"
        else:
            whole = code.interaction == "auto" and basis == "nominal" and code.L is None
            self.curve = "plastic" if whole else "polygon"
        self.corners = [self._corner(i) for i in range(2)]
        clauses = ["Appendix 2"] if self.appendix2 else list(self._CLAUSES)
        clauses += [_CURVE_CLAUSES[self.curve], *(["Appendix 8"] if self.Pe and code.amplify else [])]
        self.details |= {"Pno_kN": self.Pno / 1e3, "Pn_kN": self.Pn / 1e3, "interaction": self.curve}
        self.details["clauses"] = ", ".join(clauses)
        if self.Pe and code.amplify:
            self.details["analysis"] = code.analysis
        self.details["note"] = self._note()
        self._list_scope()

    def moment(self, N: Floats, angle: Floats, end_ratios: EndRatios) -> tuple[Floats, dict[str, Floats]]:
        if self.curve == "plastic":
            return self.blocks(N, angle), {}
        tension, compression = self.axial_limits
        p = np.where(N < 0, N / tension, N / compression)
        H1 = np.where(p < 0.2, 1 - p / 2, 9 / 8 * (1 - p))
        strengths, amplifiers = [], {}
        for i, (cp, cm) in enumerate(self.corners):
            with np.errstate(divide="ignore", invalid="ignore"):
                bilinear = np.where(p < cp, 1 + p * (cm - 1) / cp, cm * (1 - p) / (1 - cp))
            m = H1 if self.curve == "H1" else np.where(N < 0, 1 - p, bilinear)
            if self.Pe and self.code.amplify:
                Cm = 0.6 + 0.4 * end_ratios[i]
                Pe1 = _STIFFNESS[self.code.analysis] * (least(*self.Pe) if self.tube.circular else self.Pe[i])
                amplifiers[f"B1_{'xy'[i]}"] = B1 = np.maximum(1.0, share(Cm, 1 - self.alpha * N / Pe1))
                m = m / B1
            strengths.append(self.phi_b * self.Mn[i] * m)
        Mx, My = strengths
        return (vector_sum if self.tube.circular else linear_sum)(Mx, My, angle), amplifiers

    def _walls(self) -> dict[str, float]:
        self.wall = nominal.compression_wall(self.tube, self.Es)
        return {"wall_slenderness": self.wall.ratio}

    def _concrete_share(self, steel_ratio: float) -> tuple[str, float]:
        """Return the name and the value of the factor on the concrete's stiffness."""
        return "C3", least(0.9, 0.45 + 3 * steel_ratio)

    def _note(self) -> str:
        """Return what has switched the rules, and what must hold for them."""
        tube, notes = self.tube, []
        if self.appendix2:
            beyond = [f"fc = {tube.fc:.4g} is above {_MOST_FC:g}"] * (tube.fc > _MOST_FC)
            beyond += [f"fy = {tube.fy:.4g} is above {_MOST_FY:g}"] * (tube.fy > _MOST_FY)
            notes.append(
                f"Appendix 2 replaces chapter I, as {' and '.join(beyond) + ' MPa' if beyond else 'was asked'}. "
                "Its strengths can be much lower, and it counts no bars. The concrete must be of normal weight."
            )
        elif not tube.circular and _just_below(tube.fc / _MOST_FC) | _just_below(tube.fy / _MOST_FY):
            notes.append(
                f"Chapter I holds up to fc = {_MOST_FC:g} and fy = {_MOST_FY:g} MPa. Just above, Appendix 2 "
                "replaces it, and its strengths can be much lower."
            )
        if self.axial_limits[1] > self.phi_c * self.Pn:
            notes.append("The empty tube is stronger in compression, and sets the axial limit (I2.2b).")
        return " ".join(notes)

    def _chapter_i(self) -> tuple[float, list[float]]:
        tube = self.tube
        self.blocks = tube.blocks(tube.fy, tube.fy, self.C2 * tube.fc)
        excess, moments = self.wall.excess, []
        self.details["class_compression"] = nominal.class_of(excess)
        for name, axis, angle in zip("xy", tube.axes, (0.0, 90.0), strict=True):
            flexure = greatest(*(wall.excess for wall in nominal.flexure_walls(tube, axis, self.Es)))
            found = nominal.flexural_strength(tube, axis, self.blocks(0.0, angle), self.Es)
            self.details[f"class_flexure_{name}"] = nominal.class_of(flexure)
            self.details |= {f"{symbol}_{name}_kNm": value / 1e6 for symbol, value in found.items()}
            excess = greatest(excess, flexure)
            moments.append(found["Mn"])
        if self.wall.excess > 1:
            self.details["Fn_MPa"] = nominal.buckling_stress(tube, self.wall, self.Es)
        self.excess, self.details = excess, {"class": nominal.class_of(excess)} | self.details
        return nominal.axial_strength(tube, self.C2, self.Es, self.Ec), moments

    def _high_strength(self) -> tuple[float, list[float]]:
        tube = self.tube
        self.slenderness = self.wall.ratio * sqrt(tube.fy / self.Es)
        Fn = (1 - 0.075 * self.slenderness) * tube.fy
        if Fn <= 0:
            raise InputError(
                f"b/t = {self.wall.ratio:.4g} is so far above the limit of AISC 360 Appendix 2, "
                f"{self.wall.most:.4g}, that its formula gives the wall no strength; thicken the wall."
            )
        blocks = tube.blocks(Fn, tube.fy, 0.85 * tube.fc, bars=0.0)
        Mx, My = 0.9 * blocks(0.0, 0.0), 0.9 * blocks(0.0, 90.0)
        self.details = {"class": "high-strength"} | self.details
        self.details |= {"Fn_MPa": Fn, "Mn_x_kNm": Mx / 1e6, "Mn_y_kNm": My / 1e6}
        return Fn * tube.As + 0.85 * tube.fc * tube.Ac, [Mx, My]

    def _buckling(self) -> tuple[list[float], float]:
        """Return Pe about each axis, or none without a length, and Pn (I2-2, I2-3, I2-12)."""
        tube, lengths = self.tube, self.code._lengths(self.tube)
        if lengths is None:
            return [], self.Pno
        bars = 0.0 if self.appendix2 else 1.0
        name, factor = self._concrete_share((tube.As + bars * tube.Ab) / (tube.As + tube.Ab + tube.Ac))
        Pe = [
            math.pi**2 * (self.Es * (axis.Is + bars * axis.Ib) + factor * self.Ec * axis.Ic) / L**2
            for axis, L in zip(tube.axes, lengths, strict=True)
        ]
        self.details |= {name: factor, "Pe_x_kN": Pe[0] / 1e3, "Pe_y_kN": Pe[1] / 1e3}
        return Pe, _column_curve(self.Pno, least(*Pe))

    def _bare_tube(self) -> float:
        """Return Pn of the empty tube (E3), which I2.2b lets stand in; 0 if its walls are slender."""
        tube, k2 = self.tube, self.Es / self.tube.fy
        if self.appendix2:
            return 0.0
        Pn = tube.fy * tube.As
        if lengths := self.code._lengths(tube):
            Pe = (math.pi**2 * self.Es * axis.Is / L**2 for axis, L in zip(tube.axes, lengths, strict=True))
            Pn = _column_curve(Pn, least(*Pe))
        return where(self.wall.ratio > (0.11 * k2 if tube.circular else 1.40 * sqrt(k2)), 0.0, Pn)

    def _corner(self, index: int) -> tuple[float, float]:
        """Return the corner (cp, cm) of the bilinear curve about one axis."""
        tube, axis, reduction = self.tube, self.tube.axes[index], self.Pn / self.Pno
        if self.curve != "I5":
            return self.phi_c * reduction * self.C2 * tube.fc * tube.Ac / self.axial_limits[1], 1.0
        if self.appendix2:
            aspect, term = axis.width / axis.depth, self.slenderness * tube.fc / tube.fy
            cp = 0.175 - 0.075 / aspect + 0.3 * term / reduction
            cm = 0.6 + 0.3 * reduction**2 + 0.6 * term * aspect * 690 / tube.fy
        else:
            csr = self.details["csr"] = (tube.As * tube.fy + tube.bar_force) / (tube.Ac * tube.fc)
            cp = (0.27 if tube.circular else 0.17) * csr**-0.4
            cm = where(
                csr >= 0.5,
                greatest(1.0, 1.10 * csr**-0.08 if tube.circular else 1.06 * csr**-0.11),
                least(1.67, 0.95 * csr**-0.32 if tube.circular else 0.90 * csr**-0.36),
            )
        self.details |= {f"cp_{'xy'[index]}": cp, f"cm_{'xy'[index]}": cm}
        return cp, cm

    def _list_scope(self) -> None:
        tube = self.tube
        fc, fy, clause = (*_MOST_IN_APPENDIX, "Appendix 2") if self.appendix2 else (_MOST_FC, _MOST_FY, "I1.3")
        self.scope = [
            ("fc", tube.fc, _LEAST_FC, fc, clause),
            ("fy", tube.fy, 0.0, fy, clause),
            ("D/t" if tube.circular else "b/t", self.wall.ratio, 0.0, self.wall.most, "Table I1.1a"),
            ("As/Ag", tube.As / (tube.As + tube.Ac + tube.Ab), 0.01, 1.0, "I2.2a"),
            *self._bar_limits(),
        ]

    def _bar_limits(self) -> list[Limit]:
        return [(f"fy of {p.name!r}", p.material.tensile_strength, 0.0, _MOST_BAR_FY, "I1.3") for p in self.tube.bars]


class _Encased(_Member):
    """An encased shape has no walls to buckle, and is otherwise taken as a compact tube (I2.1, I3.3)."""

    _CLAUSES = "I2.1", "I3.3"

    def _walls(self) -> dict[str, float]:
        return {}

    def _concrete_share(self, steel_ratio: float) -> tuple[str, float]:
        return "C1", least(0.7, 0.25 + 3 * steel_ratio)

    def _note(self) -> str:
        return "The section needs ties, and anchors that pass the load between steel and concrete (I2.1a, I6)."

    def _chapter_i(self) -> tuple[float, list[float]]:
        tube = self.tube
        self.blocks, self.excess = tube.blocks(tube.fy, tube.fy, self.C2 * tube.fc), 0.0
        Mx, My = self.blocks(0.0, 0.0), self.blocks(0.0, 90.0)
        self.details = {"class": "encased"} | self.details | {"Mn_x_kNm": Mx / 1e6, "Mn_y_kNm": My / 1e6}
        return tube.fy * tube.As + tube.bar_force + self.C2 * tube.fc * tube.Ac, [Mx, My]

    def _bare_tube(self) -> float:
        return 0.0  # that of the bare shape depends on its own local and torsional buckling

    def _list_scope(self) -> None:
        tube, gross = self.tube, self.tube.As + self.tube.Ac + self.tube.Ab
        self.scope = [
            ("fc", tube.fc, _LEAST_FC, _MOST_FC, "I1.3"),
            ("fy", tube.fy, 0.0, _MOST_FY, "I1.3"),
            ("As/Ag", tube.As / gross, 0.01, 1.0, "I2.1a"),
            ("The bars' share Asr/Ag", tube.Ab / gross, 0.004, 1.0, "I2.1a"),
            *self._bar_limits(),
        ]


def _column_curve(squash: float, Pe: float) -> float:
    return where(squash <= 2.25 * Pe, squash * 0.658 ** (squash / Pe), 0.877 * Pe)


def _just_below(share: float) -> bool:
    return (share > 0.95) & (share <= 1)
