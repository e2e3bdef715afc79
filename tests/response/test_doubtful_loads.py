"""A load that passes for a doubtful reason says so."""

import pytest

import fibersec as fs
from fibersec.cli import main

TUBE = fs.rectangular_cft(350, 350, 10, steel=fs.Steel(355), concrete=fs.Concrete(40))
BARS = fs.bars_on_rectangle(2, 3, 250, 450, 25, fs.Steel(500))
COLUMN = fs.rectangular_rc(350, 550, concrete=fs.Concrete(30), bars=BARS)
EC2 = fs.methods.EC2(design=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: fs.check(TUBE, N=2000, Mx=900, My=900),
        lambda: fs.check(TUBE, N=[2000, 3000]),
        lambda: fs.check(TUBE, N=2000e3, Mx=900),
        lambda: fs.equilibrium(TUBE, N=2000, Mx=300),
        lambda: fs.service(COLUMN, N=700, Mx=200),
        lambda: fs.lightest([TUBE], 3000, 400),
    ],
)
def test_kilonewtons_in_python(call):
    with pytest.warns(fs.UnitsWarning, match="900e6 for 900 kNm"):
        call()


def test_small_loads_among_usual_ones_and_in_a_job_are_not_doubted():
    assert fs.check(TUBE, N=[10, 2000e3], Mx=[900, 50e6], My=1e-7).ok.all()
    assert fs.check(TUBE, N=2000e3, Mx=1e-7).ok
    cases = fs.grid(D=[400], t=[10], fy=[355], fc=[40], N=[2000.0], Mx=[900.0])
    assert fs.batch(cases, kind="check")[["status", "message"]].to_numpy().tolist() == [["ok", ""]]


def test_a_case_that_the_minimum_eccentricity_of_ec2_would_fail():
    """By hand, N max = 20 × 189,555 + 400 × 2,945 = 4,969 kN. The minimum is 4,700 kN × 20 mm = 94 kNm."""
    with pytest.warns(fs.FibersecWarning, match=r"minimum eccentricity.*My = -?94\.0 kNm"):
        assert fs.check(COLUMN, N=[1000e3, 4700e3], method=EC2).utilization[1] == pytest.approx(4700 / 4969.2, rel=1e-4)
    assert fs.check(COLUMN, N=3000e3, method=EC2).ok
    assert not fs.check(COLUMN, N=4700e3, My=94e6, method=EC2).ok


def test_a_schedule_tells_of_nominal_strengths_and_reads_a_steel_grade(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "members.csv").write_text("member,designation,Steel grade,fc\nK1,SHS 250x250x8 hot,S355,30\n")
    (tmp_path / "forces.csv").write_text("member,N (kN),Mx (kNm)\nK1,1000,50\n")
    assert main(["check", "members.csv", "forces.csv"]) == 0
    assert "no safety factor" in capsys.readouterr().err
    assert main(["check", "members.csv", "forces.csv", "--method", "ec4(design=true)"]) == 0
    assert "no safety factor" not in capsys.readouterr().err


def test_advice_in_python_names_the_keyword_and_not_the_option():
    with pytest.warns(fs.FibersecWarning, match="columns={'angle': None}"):
        fs.batch(fs.grid(D=[400], t=[9], fy=[325], fc=[40], Angel=[45]), method="plastic")
