"""EN 1994-1-1:2004, 6.7.3: the simplified method, for filled tubes and encased shapes."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibersec._checks import Floats, flag, non_negative, positive, warn
from fibersec._dimensions import Length
from fibersec._varying import greatest, least, pick, sqrt, where
from fibersec.errors import InputError
from fibersec.methods.base import EndRatios, Shear
from fibersec.methods.codes.code import (
    Altered,
    Code,
    Resistance,
    components,
    require_partial_factors,
    share,
    vector_sum,
)
from fibersec.methods.codes.code_tube import NO_SHEAR, CodeTube, Shares
from fibersec.methods.codes.roots import root_between
from fibersec.methods.codes.scope import REINFORCED_TUBE, TUBE, Limit, family_of
from fibersec.methods.codes.shear import ec4_shear
from fibersec.section.section import Section

# Table 6.5: the imperfection factor, and the length over the bow.
_CURVES = {"a": (0.21, 300.0), "b": (0.34, 200.0), "c": (0.49, 150.0)}
_SECTION_ROUTES = "compression with bending (6.7.3.6)", "squash load (6.7.3.2)"
_ROUTES = "compression with bending (6.7.3.6)", "buckling curve, with no moment (6.7.3.5)"
_NOTES = (
    "",
    "μd is above 1, so the axial force raises the moment strength. That holds only if the moment comes from "
    "that force. If the moment can act alone, give cap_mu=True (6.7.3.6).",
    "At the N of this strength, the member's imperfection leaves no bending strength. The buckling curve allows that N "
    "only with no moment.",
)


@dataclass(frozen=True, kw_only=True)
class EC4(Code):
    """The strength of a filled tube or an encased shape by the simplified method of EN 1994-1-1:2004, 6.7.3.

    With `L`, the moment is the larger first-order end moment of a braced member. The formulas were not compared with
    the text of the standard.

    Args:
        L (mm): The buckling length. Without it, the result is the strength of the section.
        Ly (mm): The buckling length for bending about y; `L` by default. A circular tube takes the longer of the two in
            every direction.
        end_ratio: The smaller end moment divided by the larger: 1 is uniform moment, and -1 is double curvature.
        design: Whether the partial factors apply. Otherwise the strengths are nominal.
        end_ratio_y: The end ratio for bending about y; `end_ratio` by default.
        transverse_load: Whether a load acts between the ends. The moment is then the greatest first-order moment along
            the member, and no end ratio may be given.
        amplify: Whether the member's initial bow and second-order effect are added. If false, your moments must include
            both.
        creep: The product (NG,Ed / NEd) φt, which lowers the concrete's modulus. The concrete's own `creep` has the
            same effect, so give only one of them.
        alpha_M: The factor on the moment strength; by default 0.9 up to fy = 355 MPa, and 0.8 above.
        cap_mu: Whether μd is limited to 1. Set it if the moment can act without the axial force.
        gamma_a: The partial factor of the structural steel, used with `design`.
        gamma_c: The partial factor of the concrete, used with `design`.
        gamma_s: The partial factor of the bars, used with `design`.
        member_length (mm): The length between supports, from which the bow and Ncr,eff are computed; `L` by default.
        member_length_y (mm): The length between supports for bending about y; by default the longer of `member_length`
            and `Ly`, or the buckling length about y if `member_length` is not given.

    Raises:
        InputError: If an option is not valid, or the code does not cover the section. The section must be symmetric
            about x and y, with its reference point at the centre.

    Warns:
        RangeWarning: If the section is outside the scope of the code. The formulas are still applied.
        FibersecWarning: If the member is shorter than its buckling length, so that it can sway.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.EC4(L=4000, end_ratio=0.5, design=True)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        925 kNm
    """

    amplify: bool = True
    creep: float = 0.0
    alpha_M: float | None = None
    cap_mu: bool = False
    gamma_a: float = 1.0
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    member_length: Length | None = None
    member_length_y: Length | None = None

    name = "ec4"
    _solves_groups = True
    assumptions = (
        "Plastic stress blocks with concrete at its full strength in a tube "
        "and 0.85 of it around a shape, and the moment reduced by alpha_M. A stocky "
        "circular tube gains from confinement while the eccentricity is below D/10. With a length, axial "
        "strength follows the buckling curve, and the moment is the first-order end moment, which is "
        "amplified and added to that of the member's bow."
    )
    source = "EN 1994-1-1:2004, 6.7.1 and 6.7.3; not compared with the standard's own text."

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store_lengths("member_length", "member_length_y")
        for name in ("member_length", "member_length_y"):
            if self.L is None and getattr(self, name) is not None:
                raise InputError(f"{name} = {getattr(self, name):g} needs L too, the buckling length.")
        for span, L in (self.member_length, self.L), (self.member_length_y, self.Ly or self.L):
            if span and L and span < L:
                warn(
                    f"The member, {span:g} mm, is shorter than its buckling length, {L:g} mm, so it can sway. "
                    "The ec4 method assumes a braced member, so your moments must include the effect of sway."
                )
        self._store("amplify", flag)
        self._store("cap_mu", flag)
        self._store("creep", non_negative)
        if self.alpha_M is not None and self._store("alpha_M", positive) > 1:
            raise InputError(f"alpha_M = {self.alpha_M:g} must be at most 1; the standard has 0.9 and 0.8.")
        require_partial_factors(self, "gamma_a", "gamma_c", "gamma_s")

    def _resistance(self, tube: CodeTube) -> Resistance:
        return _Member(self, tube)

    def _checks_shear(self, section: Section) -> bool:
        return family_of(section) in (TUBE, REINFORCED_TUBE)

    def _shear(self, section: Section, loads: Floats) -> Shear:
        member = self._applied(section)
        assert isinstance(member, _Member)
        found, taken = ec4_shear(member.tube, member.tube.fy / (self.gamma_a if self.design else 1.0), loads)
        weaker = {i: functools.partial(_Member, self, member.tube, shares) for i, shares in taken.items()}
        return found._replace(weakened={i: Altered(self, resistance) for i, resistance in weaker.items()})


class _Member(Resistance):
    def __init__(self, code: EC4, tube: CodeTube, sheared: Shares = NO_SHEAR) -> None:
        self.code, self.tube, self.is_sheared = code, tube, any(sheared)
        gamma_a, gamma_c, gamma_s = (code.gamma_a, code.gamma_c, code.gamma_s) if code.design else (1.0, 1.0, 1.0)
        self.fc = (0.85 if tube.encased else 1.0) * tube.fc
        steel, concrete = tube.area_after_shear(sheared) * tube.fy / gamma_a, tube.Ac * self.fc / gamma_c
        bars = tube.bar_force / gamma_s + tube.inner_force / gamma_a
        self.blocks = tube.blocks(tube.fy / gamma_a, tube.fy / gamma_a, self.fc / gamma_c, 1 / gamma_s, sheared)
        self.Mpl = self.blocks(0.0, 0.0), self.blocks(0.0, 90.0)
        self.alpha_M = code.alpha_M or where(self._strongest <= 355, 0.9, 0.8)
        self.Npl = self.confined = steel + concrete + bars
        self.details = {"basis": "design" if code.design else "nominal", "Npl_kN": self.Npl / 1e3}
        self.details |= {"Mpl_x_kNm": self.Mpl[0] / 1e6, "Mpl_y_kNm": self.Mpl[1] / 1e6, "alpha_M": self.alpha_M}
        self.lengths = code._lengths(tube)
        slenderness, chi = self._buckling(self.lengths) if self.lengths else (0.0, 1.0)

        if tube.circular and not self.is_sheared and slenderness <= 0.5:
            eta_a = least(1.0, 0.25 * (3 + 2 * slenderness))
            eta_c = greatest(0.0, 4.9 - 18.5 * slenderness + 17 * slenderness**2)
            gain = eta_c * tube.axes[0].flange / tube.axes[0].depth * tube.fy / tube.fc
            self.confined = greatest(self.Npl, eta_a * steel + (1 + gain) * concrete + bars)
            self.details |= {"eta_a0": eta_a, "eta_c0": eta_c, "Npl_confined_kN": self.confined / 1e3}
        self.knee = self._knee() if self.confined > self.Npl else None
        self.axial_limits = -(steel + bars), chi * self.confined
        member = ["6.7.3.3", *(["6.7.3.4"] if code.amplify else []), "6.7.3.5"] if self.lengths else []
        self.details["clauses"] = ", ".join(["6.7.3.2", *member, "6.7.3.6", *([] if tube.circular else ["6.7.3.7"])])
        self._list_scope(slenderness)

    def moment(self, N: Floats, angle: Floats, end_ratios: EndRatios) -> tuple[Floats, dict[str, Floats]]:
        if self.tube.circular:
            strength = self._section_moment(N, angle)
            (kx, bow), (ky, _) = (self._second_order(N, i, end_ratios[i]) for i in range(2))
            k = 1 / vector_sum(1 / kx, 1 / ky, angle)
            M = np.maximum(self.alpha_M * strength - bow, 0.0) / k
            mu = strength / (self.blocks(0.0, angle) if self.tube.bars or self.tube.inner else self.Mpl[0])
            return M, {"Mpl_N_kNm": strength / 1e6} | self._amplification("", k, bow) | self._account(N, M, mu)
        # Each axis uses `rate` × M + `bow` of its strength. The bow acts in one plane at a time.
        details: dict[str, Floats] = {}
        rates, bows, mu = [], [], 0 * N
        if self.is_sheared:  # which weakens the walls unequally
            strengths = self._section_moment(N, 0.0), self._section_moment(N, 90.0)
        else:
            strengths = self.tube.both_ways(self._section_moment, N)
        for i, (component, strength) in enumerate(zip(components(angle), strengths, strict=True)):
            k, bow = self._second_order(N, i, end_ratios[i])
            rates.append(share(k * component, strength))
            bows.append(share(bow, strength))
            mu = np.maximum(mu, np.where(component > 0, strength / self.Mpl[i], 0.0))
            details |= {f"Mpl_N_{'xy'[i]}_kNm": strength / 1e6} | self._amplification(f"_{'xy'[i]}", k, bow)
        checks = [(rates[0] + rates[1], 1 - np.maximum(*bows))]
        checks += [(rate, self.alpha_M - bow) for rate, bow in zip(rates, bows, strict=True)]
        M = 1 / functools.reduce(np.maximum, (share(rate, room) for rate, room in checks))
        return M, details | self._account(N, M, mu)

    @property
    def _strongest(self) -> float:
        """The greatest yield stress of the structural steel."""
        return greatest(self.tube.fy, *(part.material.tensile_strength for part in self.tube.inner))

    def _curves(self) -> list[str]:
        """Return the buckling curves about x and y (Table 6.5)."""
        tube = self.tube
        if tube.encased:  # b is for the major axis of an I shape
            return ["b" if own.Is > 1.5 * other.Is else "c" for own, other in (tube.axes, tube.axes[::-1])]
        return ["a" if tube.Ab <= 0.03 * tube.Ac and not tube.inner else "b"] * 2

    def _account(self, N: Floats, M: Floats, mu: Floats) -> dict[str, Any]:
        """Return the route to each strength, and what must hold for it."""
        routes = _ROUTES if self.lengths else _SECTION_ROUTES
        at_limit, spent = N >= self.axial_limits[1] * (1 - 1e-9), (M <= 0) & (N > 0) & bool(self.lengths)
        return {"mu_d": mu, "route": pick(routes, at_limit), "note": pick(_NOTES, np.where(spent, 2, mu > 1 + 1e-6))}

    def _buckling(self, lengths: tuple[float, float]) -> tuple[float, float]:
        """Return the greater relative slenderness, and the lesser χ."""
        tube = self.tube
        Ea, Ecm = tube.moduli(210000.0, 22000 * ((tube.fc + 8) / 10) ** 0.3)
        if self.code.creep and tube.concrete.creep:
            raise InputError(
                f"creep is given both to the concrete ({tube.concrete.creep:g}) and to the ec4 method "
                f"({self.code.creep:g}); give it once."
            )
        Ec = Ecm / (1 + self.code.creep + tube.concrete.creep)
        rigidities = [(math.pi**2 * (Ea * (a.Is + a.Ib)), math.pi**2 * (Ec * a.Ic)) for a in tube.axes]
        about_x = self.code.member_length
        given = about_x, self.code.member_length_y or (about_x and greatest(about_x, self.code.Ly or 0.0))
        spans = [span or L for span, L in zip(given, lengths, strict=True)]
        Ncr = [(steel + 0.6 * core) / L**2 for (steel, core), L in zip(rigidities, lengths, strict=True)]
        self.Ncr_eff = [0.9 * (steel + 0.5 * core) / L**2 for (steel, core), L in zip(rigidities, spans, strict=True)]
        if tube.circular:  # it may bow in any direction
            spans, self.Ncr_eff = [greatest(*spans)] * 2, [least(*self.Ncr_eff)] * 2
        squash = tube.As * tube.fy + tube.Ac * self.fc + tube.bar_force + tube.inner_force
        curves, slenderness = self._curves(), sqrt(squash / least(*Ncr))
        self.bows = [span / _CURVES[curve][1] for span, curve in zip(spans, curves, strict=True)]
        chi_x, chi_y = (_chi(sqrt(squash / load), curve) for load, curve in zip(Ncr, curves, strict=True))
        chi, curve = least(chi_x, chi_y), curves[0] if len(set(curves)) == 1 else pick(curves, chi_y < chi_x)
        self.details |= {"Ea_MPa": Ea, "Ec_eff_MPa": Ec, "Ncr_kN": least(*Ncr) / 1e3, "slenderness": slenderness}
        self.details |= {"buckling_curve": curve, "chi": chi}
        self.details |= {f"Ncr_eff_{name}_kN": load / 1e3 for name, load in zip("xy", self.Ncr_eff, strict=True)}
        return slenderness, chi

    def _second_order(self, N: Floats, axis: int, end_ratio: Floats | float) -> tuple[Floats, Floats]:
        """Return the factor k on the end moment (6.43), and the amplified moment of the bow."""
        if self.lengths is None or not self.code.amplify:
            return 0 * N + 1, 0 * N
        compression = np.maximum(N, 0.0)
        growth = 1 / np.maximum(1 - compression / self.Ncr_eff[axis], 1e-9)
        beta = 1.0 if self.code.transverse_load else np.maximum(0.44, 0.66 + 0.44 * end_ratio)
        # β is 1.1 under uniform moment, which would leave a step at N = 0; tension takes the value there.
        return np.maximum(1.0, beta * growth), growth * compression * self.bows[axis]

    def _amplification(self, suffix: str, k: Floats, bow: Floats) -> dict[str, Floats]:
        return {f"k{suffix}": k, f"M_bow{suffix}_kNm": bow / 1e6} if self.lengths and self.code.amplify else {}

    def _section_moment(self, N: Floats, angle: Floats | float) -> Floats:
        """Return μd Mpl. Confinement adds a straight line from the point where e = D/10 to its squash load."""
        M = self.blocks(N, angle)
        if self.knee is not None:
            knee_N, knee_M = self.knee
            M = np.where(N > knee_N, np.maximum(M, knee_M * (self.confined - N) / (self.confined - knee_N)), M)
        return np.minimum(M, self.blocks(0.0, angle)) if self.code.cap_mu else M

    def _knee(self) -> tuple[float, float]:
        """Return the point of the plastic curve at which the design moment's eccentricity is D/10."""
        lever = 0.1 * self.tube.axes[0].depth / self.alpha_M
        weaker = where(self.Mpl[1] < self.Mpl[0] * (1 - 1e-9), 90.0, 0.0)
        N = root_between(lambda N: self.blocks(N, weaker) - lever * N, 0.0, self.Npl, 1e-9 * self.Npl)
        return N, lever * N

    def _list_scope(self, slenderness: float) -> None:
        tube, code = self.tube, self.code
        steel = (tube.As * tube.fy + tube.inner_force) / code.gamma_a
        delta = steel / (steel + tube.Ac * self.fc / code.gamma_c + tube.bar_force / code.gamma_s)
        own = self._limits_of_encasing() if tube.encased else self._limits_of_walls()
        self.details["delta"] = delta
        self.scope = [
            ("fc", tube.fc, 20.0, 50.0, "6.7.1"),
            ("fy", self._strongest, 235.0, 460.0, "6.7.1"),
            ("The steel contribution ratio", delta, 0.2, 0.9, "6.7.1"),
            *own,
            ("The relative slenderness", slenderness, 0.0, 2.0, "6.7.3.1"),
            (
                "The bars' share As/Ac",
                tube.Ab / tube.Ac,
                0.003 * tube.encased,
                0.06,
                "6.7.3.1" + ", 6.7.5.2" * tube.encased,
            ),
            ("D/B", tube.axes[0].depth / tube.axes[0].width, 0.2, 5.0, "6.7.3.1"),
        ]

    def _limits_of_walls(self) -> list[Limit]:
        tube = self.tube
        wall = greatest(*(axis.width / axis.flange for axis in tube.axes))
        name, most = ("D/t", 90 * 235 / tube.fy) if tube.circular else ("h/t", 52 * sqrt(235 / tube.fy))
        self.details = {"class": pick(("no local buckling", "too slender"), wall > most)} | self.details
        self.details["wall_slenderness"] = wall
        return [(name, wall, 0.0, most, "Table 6.3")]

    def _limits_of_encasing(self) -> list[Limit]:
        """Return those of the cover: enough to stop local buckling, and no more than may be counted."""
        _, _, x, y = self.tube.section.part("profile").outline.bounds
        about_x, about_y = self.tube.axes
        sides = [(2 * y, about_x.depth / 2 - y), (2 * x, about_y.depth / 2 - x)]
        (h, over), (b, beside) = sides if about_x.Is >= about_y.Is else sides[::-1]
        self.details = {"class": "encased"} | self.details
        return [
            ("The cover of the flanges", over, greatest(40.0, b / 6), math.inf, "6.7.5.1"),
            ("The cover of the flanges divided by the shape's depth", over / h, 0.0, 0.3, "6.7.3.1"),
            ("The cover at the sides divided by the shape's width", beside / b, 0.0, 0.4, "6.7.3.1"),
        ]


def _chi(slenderness: float, curve: str) -> float:
    Phi = 0.5 * (1 + _CURVES[curve][0] * (slenderness - 0.2) + slenderness**2)
    return least(1.0, 1 / (Phi + sqrt(Phi**2 - slenderness**2)))
