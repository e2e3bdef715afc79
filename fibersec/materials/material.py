"""Steel and concrete: their facts, and the law that goes with them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from fibersec._checks import non_negative, positive, suggest, warn
from fibersec._dimensions import Stress
from fibersec._frozen import Frozen
from fibersec._row_group import require_own
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.law import Law
from fibersec.materials.laws import ElasticBrittle, Recipe  # importing the laws registers their names
from fibersec.materials.recipe import resolve_law

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CREEP = 20.0


class Material(Frozen):
    """The base class of `Steel` and `Concrete`, which describe its attributes."""

    kind: ClassVar[str]
    E: float
    law: Law
    recipe: Recipe | None
    given: dict[str, Any]
    # The stresses of a fully plastic section, both as magnitudes.
    compressive_strength: float
    tensile_strength: float
    _stretch = 1.0  # the factor that creep puts on every strain
    _certified = False  # whether fy is the standard strength F of a Japanese grade
    _modulus_is_implied = False  # whether `given` holds an E that a model kept from an earlier law

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some arguments changed. Defaults that depend on them are computed again.

        Args:
            **changes: New values of any arguments of the material, such as `fy`, `fc` or `law`.

        Returns:
            A new material of the same class.

        Raises:
            InputError: If the material has no such argument, or a new value is not valid.
        """
        for name in changes.keys() - self.given.keys():
            raise InputError(f"{type(self).__name__} has no {name!r}. {suggest(name, self.given)}")
        copy = type(self)(**(self.given | changes))
        if self._certified and "fy" not in changes:
            copy._set(_certified=True)
        return copy

    @property
    def _is_brittle(self) -> bool:
        return isinstance(self.recipe, ElasticBrittle)

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the material's stress-strain curve.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            **options: `start`, `stop` and `label`, as for `Law.plot`.

        Returns:
            The Matplotlib axes.
        """
        return self.law.plot(ax, **options)

    def _set_law(self, law: Recipe | Law) -> None:
        if isinstance(law, Recipe):
            require_own(law)
            self._set(recipe=law, law=law.curve(self))
            return
        if isinstance(law, Law):  # and not a group's, which only the built-in models make
            _check_sides(law, self.kind)
        self._set(recipe=None, law=law)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.given == other.given

    def __hash__(self) -> int:
        return hash((self.kind, self.compressive_strength, self.E))

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.given.items()
            if value
        )
        return f"{type(self).__name__}({', '.join(shown)})"


class Steel(Material):
    """A steel, with its strength, its modulus and its stress-strain law.

    Args:
        fy (MPa): The yield stress.
        E (MPa): The modulus of elasticity; by default 205000 MPa, or the code's own value under a design code.
        fu (MPa): The tensile strength, at which hardening stops; none by default.
        law: The stress-strain law: the name of a steel law, a law with its options, or your own curve.
        hardening: The slope after yield, as a fraction of `E`.
        fy_compression (MPa): The yield stress in compression; `fy` by default.

    Attributes:
        kind: "steel".
        fy (MPa): The yield stress.
        E (MPa): The modulus of elasticity.
        fu (MPa): The tensile strength, or None.
        hardening: The slope after yield, as a fraction of `E`.
        fy_compression (MPa): The yield stress in compression.
        compressive_strength (MPa): The compressive stress in a fully plastic section. It is `fy_compression`, or 0 for
            a brittle material that carries no compression.
        tensile_strength (MPa): The tensile stress in a fully plastic section, as a positive number. It is `fy`, not
            `fu`.
        law: The stress-strain curve, as a `Law`.
        recipe: The object from `fibersec.laws` that made the curve. It is None if the curve was given as a `Law`.
        given: The arguments by name, with None for each that was left to its default rule.

    Raises:
        InputError: If a stress is not greater than zero, `fu` is below `fy`, `hardening` is negative or not below 1, or
            the law is not a steel law or does not accept these values.

    Warns:
        UnitsWarning: If a stress or the modulus is so unusual that it is probably not in MPa.
        FibersecWarning: If your own curve carries no tension or no compression.

    Examples:
        >>> steel = fs.Steel(fy=325, fu=490, hardening=0.01)
        >>> print(f"{steel.law.stress(0.01):.1f} MPa")
        342.2 MPa
    """

    kind = "steel"
    fy: float
    fu: float | None
    hardening: float
    fy_compression: float

    def __init__(
        self,
        fy: Stress,
        E: Stress | None = None,
        fu: Stress | None = None,
        law: str | Recipe | Law = "elastic-plastic",
        *,
        hardening: float = 0.0,
        fy_compression: Stress | None = None,
    ) -> None:
        law = resolve_law(self.kind, law)
        is_brittle = isinstance(law, ElasticBrittle)
        if is_brittle and E is None:
            raise InputError("The elastic-brittle law needs the material's modulus; give E.")
        fy = _stress("fy", fy, 100, 7000 if is_brittle else 3000)
        if E is not None:
            E = _stress("E", E, *((10e3, 900e3) if is_brittle else (50e3, 500e3)))
        if fu is not None and (fu := _stress("fu", fu, 100, 3000)) < fy:
            raise InputError(f"fu = {fu:g} is below fy = {fy:g}; give a tensile strength of at least fy.")
        if (hardening := non_negative("hardening", hardening)) >= 1:
            raise InputError(f"hardening = {hardening:g} must be below 1: it is a fraction of E, such as 0.01.")
        if fy_compression is not None:
            fy_compression = _stress("fy_compression", fy_compression, 0, 3000)
        fyc = fy_compression or fy
        given = {
            "fy": fy,
            "E": E,
            "fu": fu,
            "law": law,
            "hardening": hardening,
            "fy_compression": fy_compression,
        }
        self._set(fy=fy, E=E or 205000.0, fu=fu, hardening=hardening, fy_compression=fyc, given=given)
        carries_compression = not isinstance(law, ElasticBrittle) or law.compression
        self._set(compressive_strength=fyc if carries_compression else 0.0, tensile_strength=fy)
        self._set_law(law)


class Concrete(Material):
    """A concrete, with its strength, its modulus and its stress-strain law.

    `eps0` and `E` are short-term values. Under the "linear" law, one of them determines the other by fc = E eps0,
    unless both are given. Some laws have their own defaults for both; a value that you give replaces them.

    Args:
        fc (MPa): The cylinder strength. A job file may give a class in its place, such as "Fc36" or "C30/37".
        eps0: The strain at `fc`; by default 0.93e-3 fc^0.25, with fc in MPa.
        law: The stress-strain law: the name of a concrete law, a law with its options, or your own curve.
        E (MPa): The modulus of elasticity, for elastic properties and methods; by default 33500 (fc/60)^(1/3) in MPa,
            which is the AIJ value at 24 kN/m³.
        creep: The creep coefficient φ, for long-term loads. Every strain of the law is multiplied by 1 + φ.

    Attributes:
        kind: "concrete".
        fc (MPa): The cylinder strength.
        eps0: The short-term strain at `fc`.
        E (MPa): The short-term modulus of elasticity.
        creep: The creep coefficient φ.
        compressive_strength (MPa): The compressive stress in a fully plastic section, which is `fc`.
        tensile_strength (MPa): The tensile stress in a fully plastic section, which is 0 under every law.
        law: The stress-strain curve, as a `Law`.
        recipe: The object from `fibersec.laws` that made the curve. It is None if the curve was given as a `Law`.
        given: The arguments by name, with None for each that was left to its default rule.

    Raises:
        InputError: If `fc`, `eps0` or `E` is not greater than zero, `creep` is outside 0 to 20, or the law is not a
            concrete law or does not accept these values.

    Warns:
        UnitsWarning: If `fc` or `E` is probably not in MPa, or `eps0` is too large to be a ratio.
        FibersecWarning: If your own curve seems to have tension positive.

    Examples:
        >>> concrete = fs.Concrete(fc=40)
        >>> print(f"eps0 = {concrete.eps0:.5f}, E = {concrete.E:.0f} MPa")
        eps0 = 0.00234, E = 29265 MPa
    """

    kind = "concrete"
    fc: float
    eps0: float
    creep: float

    def __init__(
        self,
        fc: Stress,
        eps0: float | None = None,
        law: str | Recipe | Law = "parabola",
        E: Stress | None = None,
        *,
        creep: float = 0.0,
    ) -> None:
        fc = _stress("fc", fc, 8, 300)
        if eps0 is not None and (eps0 := positive("eps0", eps0)) > 0.05:
            warn(f"eps0 = {eps0:g} is very large. Strains are ratios, such as 0.002.", UnitsWarning)
        if E is not None:
            E = _stress("E", E, 1000, 150e3)
        law = resolve_law(self.kind, law)
        if (creep := non_negative("creep", creep)) > _MOST_CREEP:
            raise InputError(f"creep = {creep:g} is too large; give the creep coefficient φ, such as 2.0.")
        given = {"fc": fc, "eps0": eps0, "law": law, "E": E, "creep": creep}
        linear = isinstance(law, Recipe) and law.name == "linear"
        if eps0 is None:
            eps0 = fc / E if linear and E else 0.93e-3 * fc**0.25
        if E is None:
            E = fc / eps0 if linear else 33500 * (fc / 60) ** (1 / 3)
        self._set(fc=fc, eps0=eps0, E=E, creep=creep, given=given, compressive_strength=fc, tensile_strength=0.0)
        self._set_law(law)
        if creep:
            self._set(law=self.law._stretched(1 + creep), _stretch=1 + creep)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # One that was pickled by release 0.1 has no creep.
        super().__setstate__({"creep": 0.0} | state | {"given": state["given"] | {"creep": state.get("creep", 0.0)}})


def _check_sides(law: Law, kind: str) -> None:
    """Warn of a user's curve that was written with tension positive, or for one side only."""
    breaks = law.breakpoints
    stresses = law.stress(np.concatenate([breaks, 0.5 * (breaks[1:] + breaks[:-1])]))
    tension, compression = max(-stresses.min(), 0.0), max(stresses.max(), 0.0)
    if kind == "concrete" and tension > 2 * compression:
        warn(
            f"The concrete's law reaches {tension:g} MPa in tension and {compression:g} in compression. "
            "Compression is positive: if the law has it negative, change the sign of its strains and stresses."
        )
    if kind == "steel" and min(tension, compression) < 1e-5 * max(tension, compression):
        warn(
            f"The steel's law carries no {'tension' if tension < compression else 'compression'}. A law is not "
            "mirrored automatically. Unless you intend this, give both tension (negative) and compression (positive)."
        )


def _stress(name: str, value: float, least: float, most: float) -> float:
    stress = positive(name, value)
    if not least <= stress <= most:
        guess = "Pa, kPa, psi or kgf/cm²" if stress > most else "GPa or ksi"
        warn(
            f"{name} = {stress:g} is read as MPa, and is unusual. If it is in {guess}, convert it.",
            UnitsWarning,
        )
    return stress
