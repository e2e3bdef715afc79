"""The analyses whose keys in a job differ from the arguments of the library's function."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from typing import Annotated, Any

from fibersec._checks import Floats, positive, warn
from fibersec._dimensions import Angle, Curvatures, Force, Length, Size
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import CONCRETE, STEEL, steel_of
from fibersec.jobs.spec.tables import Inline, one_of
from fibersec.section.section import Section
from fibersec.section.tubes import circular_cft, rectangular_cft


def properties(section: Section) -> Any:
    """Return the area, stiffness and axial strengths, by part."""
    return section.properties


def history_of(case: Any) -> Floats:
    """Return the curvatures of a cyclic analysis."""
    from fibersec.analysis.cyclic import cyclic_history

    one_of(history=case.history, amplitudes=case.amplitudes)
    one_of(history=case.history, cycles=case.cycles, required=False)
    return cyclic_history(case.amplitudes, case.cycles, turns=case.history, steps=case.steps)


def review_drifts(case: Any) -> None:
    """Refuse a cantilever analysis that does not say in one way what its drifts are."""
    one_of(history=case.history, amplitudes=case.amplitudes, protocol=case.protocol, file=case.file)
    for key, owner in ("cycles", "amplitudes"), ("up_to", "protocol"), ("across", "history"):
        if getattr(case, key) is not None and getattr(case, owner) is None:
            raise InputError(f"{key} belongs with {owner}, which is not given; remove it.")
    if case.across is not None and len(case.across) != len(case.history):
        raise InputError(
            f"across has {len(case.across)} drifts, but history has {len(case.history)}; give the same number in both."
        )


def cyclic(
    section: Section,
    N: Force,
    angle: Angle | None = None,
    *,
    na_angle: Angle | None = None,
    history: Curvatures | None = None,
    amplitudes: Curvatures | None = None,
    cycles: int | None = None,
    steps: int = 40,
) -> Any:
    """Return the response to a history of curvature, with unloading.

    Args:
        angle: The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        na_angle: The direction of the strain gradient. Give it in place of `angle` to fix the neutral axis.
        history: The curvatures at which the loading reverses. The history starts from zero.
        amplitudes: The curvature amplitudes of full cycles, in place of `history`. The history then ends at zero.
        cycles: The number of cycles at each amplitude; 1 by default.
        steps: The number of output rows from one reversal to the next.
    """
    from fibersec.analysis import cyclic as library

    curvatures = library.cyclic_history(amplitudes, cycles, turns=history, steps=steps)
    result = library.cyclic(section, curvatures, N, angle, na_angle=na_angle)
    if not result.completed:
        warn(f"The cyclic history is not completed. {result.stop_message}")
    return result


@dataclass
class Beam:
    """A steel H shape.

    Args:
        D: The depth.
        B: The width of the flanges.
        tw: The thickness of the web.
        tf: The thickness of the flanges.
    """

    D: Size
    B: Size
    tw: Size
    tf: Length

    def short_name(self) -> str:
        """Return the shape's usual name."""
        return f"H-{self.D:g}x{self.B:g}x{self.tw:g}x{self.tf:g}"


_BEAM, _STEEL, _CONCRETE = Inline.of("Beam", Beam), Inline(STEEL.members), Inline(CONCRETE.members)


def cruciform_frame(
    section: Section,
    N: Force,
    height: Length,
    span: Length,
    beam: Annotated[Any, _BEAM],
    beam_steel: Annotated[Any, _STEEL] = None,
    panel_t: Length | None = None,
    panel_steel: Annotated[Any, _STEEL] = None,
    panel_concrete: Annotated[Any, _CONCRETE] = None,
    core_depth: Length | None = None,
    strut: Annotated[str, ("scaled", "printed")] = "scaled",
) -> Any:
    """Return the curve of story shear against drift, for the column with a steel H beam on each side.

    Args:
        height: The height between the column's points of contraflexure.
        span: The span between the beam's points of contraflexure.
        beam: The sizes of the H beam.
        beam_steel: The steel of the beam; by default the steel of the column.
        panel_t: The wall thickness of the tube at the joint; by default the same as in the column.
        panel_steel: The steel of the tube at the joint; by default the steel of the column.
        panel_concrete: The concrete at the joint; by default the concrete of the column.
        core_depth: The depth of the panel's core; D - 2t by default.
        strut: The area of the strut in a circular core of depth Dc. "scaled" is α π Dc²/4, which agrees with the
            results of Yonezawa et al. "printed" is the smaller π (α Dc/2)².
    """
    from fibersec.members import frame
    from fibersec.members.tube import plain_tube

    tube, steel, concrete = plain_tube(section, "cruciform_frame")
    options: dict[str, Any] = {"height": height, "span": span, "core_depth": core_depth, "strut": strut}
    if panel_t is not None or panel_steel or panel_concrete:
        t, tw = (tube.t, tube.tw) if panel_t is None else [positive("panel_t", panel_t)] * 2
        filling: dict[str, Any] = {
            "steel": steel_of(panel_steel, steel) if panel_steel else steel,
            "concrete": panel_concrete.build() if panel_concrete else concrete,
        }
        options["panel"] = (
            circular_cft(tube.D, t, **filling)
            if tube.shape == "circular"
            else rectangular_cft(tube.B, tube.D, t, tube.r, tw=tw, **filling)
        )
    beam_steel = beam_steel and steel_of(beam_steel, steel)
    return frame.cruciform_frame(section, N, beam=astuple(beam.build()), beam_steel=beam_steel, **options)
