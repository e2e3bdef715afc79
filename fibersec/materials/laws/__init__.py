"""Named stress-strain laws. A material's `law="name"` is short for one of these with its defaults."""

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
