"""Named stress-strain laws for steel and concrete.

Give a material one of these objects as its `law`. A name, as in `law="popovics"`, selects that law with its default
options. The `source` of a law cites its formulas and states what they were checked against. A law checks the material's
values when the material is made, so some of its errors and warnings come from `Steel` or `Concrete`.

Examples:
    >>> concrete = fs.Concrete(40, law=fs.laws.Mander(fl=2.0))
    >>> print(f"{concrete.law.stress(0.004):.1f} MPa")
    51.6 MPa
"""

from fibersec.materials.laws.brittle import ElasticBrittle
from fibersec.materials.laws.eurocode import EC2Nonlinear, EC2Parabola
from fibersec.materials.laws.kent_park import KentScottPark
from fibersec.materials.laws.mander import ChangMander, Mander, Popovics
from fibersec.materials.laws.plateau import ElasticPlastic, Linear, Parabola
from fibersec.materials.laws.rounded_steel import ColdFormed, MenegottoPinto, RambergOsgood, corner_steel
from fibersec.materials.laws.sakino_sun import ModifiedAhmad, SakinoSun
from fibersec.materials.laws.tension import WithTension
from fibersec.materials.laws.tube_steel import DenavitHajjarTube, HoopTension, SakinoTube
from fibersec.materials.recipe import Recipe

__all__ = [
    "ChangMander",
    "ColdFormed",
    "DenavitHajjarTube",
    "EC2Nonlinear",
    "EC2Parabola",
    "ElasticBrittle",
    "ElasticPlastic",
    "HoopTension",
    "KentScottPark",
    "Linear",
    "Mander",
    "MenegottoPinto",
    "ModifiedAhmad",
    "Parabola",
    "Popovics",
    "RambergOsgood",
    "Recipe",
    "SakinoSun",
    "SakinoTube",
    "WithTension",
    "corner_steel",
]
