"""The Kent-Scott-Park concrete law."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from fibersec._checks import choice, positive
from fibersec.errors import InputError
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import Law
from fibersec.materials.laws._shared import check_options, fraction, strain
from fibersec.materials.recipe import Recipe


@dataclass(frozen=True)
class KentScottPark(Recipe):
    """Concrete that rises on a parabola to `K` fc at the strain `K` eps0. The stress then falls on a straight line to
    `residual` times the peak at `eps_u`, and is constant after that.

    eps0 is 0.002 unless the concrete was given its own. The law is that of Kent & Park (1971) and Scott, Park &
    Priestley (1982). The defaults of eps0 and `eps_u` were not checked against a source.

    Args:
        K: The factor on the peak stress and on its strain.
        eps_u: The strain at which the falling line ends; by default that of unconfined concrete.
        residual: The stress beyond `eps_u`, as a fraction of the peak stress.
        unloading: The OpenSees material whose unloading rule a cyclic analysis follows: "concrete01" or "concrete02".
        lam: Under "concrete02", the unloading slope at `eps_u` as a fraction of the initial slope.

    Raises:
        InputError: If `eps_u` is not beyond the peak, `residual` is outside 0 to 1, or `lam` is too small or not below
            1.

    Examples:
        >>> concrete = fs.Concrete(30, law=fs.laws.KentScottPark(K=1.2, eps_u=0.02))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [23.8 35.  33.4] MPa
    """

    K: float = 1.0
    eps_u: float | None = None
    residual: float = 0.2
    unloading: Annotated[str, ("concrete01", "concrete02")] = "concrete01"
    lam: float = 0.1

    name = "kent-scott-park"
    kind = "concrete"
    source = (
        "Kent & Park (1971); Scott, Park & Priestley (1982). Checked against OpenSees's Concrete01 and "
        "Concrete02. The defaults of eps0 and eps_u are not checked against a source."
    )

    def __post_init__(self) -> None:
        check_options(self, positive, "K", "lam")
        check_options(self, fraction, "residual")
        check_options(self, strain, "eps_u")
        if self.lam >= 1:
            raise InputError(f"lam = {self.lam:g} must be below 1: it is a fraction of the initial slope.")
        object.__setattr__(self, "unloading", choice("unloading", self.unloading, ("concrete01", "concrete02")))

    def constants(self, material: ConcreteFacts) -> tuple[float, float, float, float]:
        """Return the two points that define the curve.

        Args:
            material: The `Concrete`.

        Returns:
            The peak stress in MPa and its strain, then the residual stress in MPa and the strain at which it begins.
        """
        peak, eps0 = self.K * material.fc, self.K * (material.given["eps0"] or 0.002)
        # Kent and Park's Z = 0.5 / [(3 + 0.29 fc) / (145 fc - 1000) - 0.002], which has no meaning near fc = 7.
        Z = 14.5 * max(material.fc, 8.0) - 100
        eps_u = self.eps_u or eps0 + (1 - self.residual or 1.0) / Z
        if eps_u <= eps0:
            raise InputError(f"eps_u = {eps_u:g} must be beyond the strain at the peak, {eps0:g}.")
        if self.unloading == "concrete02" and self.lam <= (least := self.residual * eps0 / (2 * eps_u)):
            raise InputError(f"lam = {self.lam:g} would unload past the origin from eps_u; make it above {least:.4g}.")
        return peak, eps0, self.residual * peak, eps_u

    def curve(self, material: ConcreteFacts) -> Law:
        peak, eps0, foot, eps_u = self.constants(material)
        rising = (eps0, 0.0, 0.0, 2 * peak / eps0, -peak / eps0**2, 0.0)
        falling = (eps_u, eps_u, foot, (foot - peak) / (eps_u - eps0), 0.0, 0.0)
        return Law(0.0, [rising, falling] if foot < peak else [rising], self.name)
