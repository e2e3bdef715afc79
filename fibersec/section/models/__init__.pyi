from .base import Model as Model
from .calibrated import Calibrated as Calibrated
from .denavit_hajjar import DenavitHajjar as DenavitHajjar
from .mander import Mander as Mander
from .sakino import Sakino as Sakino
