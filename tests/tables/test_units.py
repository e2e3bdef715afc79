import math
import subprocess
import sys

import pandas as pd
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fibersec import InputError
from fibersec._tabular import convert_frame
from fibersec.files.units import quantity

# NIST Special Publication 811, appendix B.
KIP, KSI, KGF, FOOT = 4448.2216152605, 6.894757293168, 9.80665, 304.8


@pytest.mark.parametrize(
    ("value", "dimension", "expected"),
    [
        (400, "length", 400),
        ("325", "stress", 325),
        (0, "force", 0),
        ("8.7 ksi", "stress", 8.7 * KSI),
        ("4300 kN", "force", 4.3e6),
        ("4300KN", "force", 4.3e6),
        ("4.3 mn", "force", 4.3e6),
        ("3/8 in", "length", 9.525),
        ('1-1/2"', "length", 38.1),
        ("1 1/2 in.", "length", 38.1),
        ("1½ in", "length", 38.1),
        ("1,200 tf·m", "moment", 1200 * KGF * 1e6),
        ("1.234,5 kN", "force", 1234500),
        ("1\u202f234,5 kN", "force", 1234500),
        ("1'234.5 kN", "force", 1234500),
        ("12,34,567 N", "force", 1234567),
        ("8,7 ksi", "stress", 8.7 * KSI),
        ("0,003", "number", 0.003),
        ("４００．５ｍｍ", "length", 400.5),
        ("40㎝", "length", 400),
        ("−800 kN", "force", -8e5),
        ("▲800 kN", "force", -8e5),
        ("2.05×10⁵ N/mm²", "stress", 205000),
        ("2.05D+05", "stress", 205000),
        ("210 kg/cm2", "stress", 2.1 * KGF),
        ("210 kgscm", "stress", 2.1 * KGF),
        ("3.3 tscm", "stress", 33 * KGF),
        ("3.3 t/cm²", "stress", 33 * KGF),
        ("18 longton/in^2", "stress", 18 * 2.24 * KSI),
        ("5 tonne", "force", 5000 * KGF),
        ("5 short ton", "force", 10 * KIP),
        ("5 t·m", "moment", 5e6 * KGF),
        ("100 k", "force", 100 * KIP),
        ("100 k-in", "moment", 2540 * KIP),
        ("10 ft-kips", "moment", 10 * FOOT * KIP),
        ("5 kN m", "moment", 5e6),
        ("5 Nm", "moment", 5e3),
        ("5 N*mm", "moment", 5),
        ("45°", "angle", 45),
        ("1 rad", "angle", math.degrees(1)),
        ("0.02 1/m", "curvature", 2e-5),
        ("0.02 rad/m", "curvature", 2e-5),
        ("0.3 %", "number", 0.003),
        ("1/200", "number", 0.005),
        ("2 yards", "length", 1828.8),
        ("300 bar", "stress", 30),
    ],
)
def test_a_quantity_is_read_as_it_is_written(value, dimension, expected):
    assert quantity("x", value, dimension) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("value", "dimension", "cause"),
    [
        (4300, "force", "no unit.*4300 kN"),
        ("120", "moment", "no unit.*120 kNm"),
        ("5 ton", "force", "metric tonne.*US ton"),
        ("5 t", "force", "write tf"),
        ("20 ton/in2", "stress", "UK ton"),
        ("100k", "force", "kips or thousands"),
        ("5 mN", "force", "millinewton"),
        ("5 kN", "length", "not a unit of length but of force"),
        ("5 km", "moment", "but of length"),
        ("400 nm", "length", "not a unit of length"),
        ("400 am", "length", "not known"),
        ("9**9**9", "length", "not a number"),
        ("1 mm**9**9**9", "length", "not known"),
        ("1 (9**9**9)", "length", "not a number"),
        ("__import__('os')", "length", "not a number"),
        ("400+12", "length", "not a number"),
        ("400x400", "length", "not known"),
        ("10³", "length", "not a number"),
        ("12 34", "length", "not a number"),
        ("1,2,3", "length", "not a number"),
        ("1/0", "length", "not a number"),
        ("2026-03-08", "length", "not a number"),
        ("1e999", "length", "not finite"),
        ("nan", "length", "not a number"),
        (True, "length", "not a number"),
        ("9" * 5000, "length", "not a number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_doubtful_quantity_is_refused_with_its_cause(value, dimension, cause):
    with pytest.raises(InputError, match=f"^x = .*{cause}"):
        quantity("x", value, dimension)


def test_a_unit_in_the_value_overrides_the_fallback():
    assert quantity("N", 5, "force", "kN") == 5000
    assert quantity("N", "5 MN", "force", "kN") == 5e6


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    pairs = {
        ("length", "mm"): {"ft": "foot", "in": "inch", "cm": "cm"},
        ("force", "N"): {"lbf": "lbf", "kip": "kip", "kgf": "kgf", "tf": "tf", "longton": "long_ton_force"},
        ("stress", "MPa"): {"psi": "psi", "ksi": "ksi", "ksf": "kip/ft**2", "psf": "lbf/ft**2", "kPa": "kPa"},
    }
    for (dimension, base), units in pairs.items():
        for ours, theirs in units.items():
            assert quantity("x", f"1 {ours}", dimension) == pytest.approx(registry(theirs).to(base).m, rel=1e-12)


@given(st.floats(-1e9, 1e9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_number_survives_any_separators(number, marks):
    text = f"{number:,.4f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert quantity("x", text, "length") == round(number, 4)


@given(st.text("0123456789.,/ -+eE*^()mkN°½²", max_size=12))
def test_any_text_gives_a_number_or_an_input_error(text):
    try:
        assert math.isfinite(quantity("x", text, "length"))
    except InputError as error:
        assert str(error).startswith("x = ")


def test_common_units_need_neither_pint_nor_pandas():
    code = (
        "import sys; from fibersec.files.units import quantity; quantity('fc', '8.7 ksi', 'stress');"
        "sys.exit('pint' in sys.modules or 'pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_results_convert_to_us_units_by_their_names():
    si = pd.DataFrame({"N_kN": [KIP / 1e3], "M_kNm": KIP * FOOT / 1e6, "t_mm": 25.4, "kx_per_mm": 1 / 25.4})
    si = si.assign(fy_MPa=KSI, area_mm2=645.16, EI_kNm2=KIP * 645.16 / 1e9, angle_deg=1.0, label_mm="text")
    us = convert_frame(si, "US")
    assert " ".join(us) == "N_kip M_kipft t_in kx_per_in fy_ksi area_in2 EI_kipin2 angle_deg label_mm"
    assert list(us.iloc[0, :-1]) == pytest.approx([1.0] * 8)
    assert convert_frame(si, "si").equals(si)
