"""The outlines of open steel shapes, with true fillets. The centre of the bounding box is at the origin."""

from __future__ import annotations

from fibersec._checks import non_negative, positive
from fibersec._dimensions import Length, Size
from fibersec.errors import InputError
from fibersec.geometry.outline import QUARTER, Face, Outline, Vertex, require_near


def i_section(D: Size, B: Size, tw: Size, tf: Size, r: Length = 0.0) -> Outline:
    """Return an I or H shape with its web along y, so that `angle=0` bends it about its strong axis.

    Args:
        D (mm): The overall depth, along y.
        B (mm): The width of the flanges, along x.
        tw (mm): The thickness of the web.
        tf (mm): The thickness of the flanges.
        r (mm): The radius of the fillets.

    Returns:
        An `Outline`, with the centre of its bounding box at the origin.

    Raises:
        InputError: If a size is not greater than zero, or a thickness or `r` is too large for the shape.

    Examples:
        >>> outline = fs.shapes.i_section(D=300, B=300, tw=10, tf=15, r=13)
        >>> print(f"{outline.area:.0f} mm²")
        11845 mm²
    """
    x, y, tw, tf, r = _checked(D, B, tw, tf, r, flanges=2, fillets=2)
    web, inner = tw / 2, y - tf
    half = [(x, -y, 0.0), (x, -inner, 0.0), *_fillet(web, -inner, r, (1, 0), (0, 1))]
    half += [*_fillet(web, inner, r, (0, -1), (1, 0)), (x, inner, 0.0), (x, y, 0.0)]
    outline = _outline([*half, *[(-px, -py, sweep) for px, py, sweep in half]], x, y)
    cover = [Face(web, y, 0.0)]
    for side in (1, -1):
        cover += [
            Face(x, tf / 2, 0.0, 0.0, side * (y - tf / 2)),
            Face(web + r, r / 2, 0.0, 0.0, side * (inner - r / 2)),
        ]
    outline._set(moments=outline.moments._replace(x=0.0, y=0.0, Ixy=0.0), _symmetric=True, _cover=tuple(cover))
    outline._set(_hull=tuple((px, py, 0.0) for px in (x, -x) for py in (y, -y)))
    return outline


def tee(D: Size, B: Size, tw: Size, tf: Size, r: Length = 0.0) -> Outline:
    """Return a T shape with its flange at the top.

    Args:
        D (mm): The overall depth, along y.
        B (mm): The width of the flange, along x.
        tw (mm): The thickness of the web.
        tf (mm): The thickness of the flange.
        r (mm): The radius of the fillets.

    Returns:
        An `Outline`, with the centre of its bounding box at the origin.

    Raises:
        InputError: If a size is not greater than zero, or a thickness or `r` is too large for the shape.

    Examples:
        >>> outline = fs.shapes.tee(D=150, B=300, tw=10, tf=15)
        >>> print(f"{outline.area:.0f} mm²")
        5850 mm²
    """
    x, y, tw, tf, r = _checked(D, B, tw, tf, r, flanges=1, fillets=2)
    web, inner = tw / 2, y - tf
    right = [(web, -y, 0.0), *_fillet(web, inner, r, (0, -1), (1, 0)), (x, inner, 0.0), (x, y, 0.0)]
    left = [(-x, y, 0.0), (-x, inner, 0.0), *_fillet(-web, inner, r, (-1, 0), (0, -1)), (-web, -y, 0.0)]
    return _outline(right + left, x, y)


def channel(D: Size, B: Size, tw: Size, tf: Size, r: Length = 0.0) -> Outline:
    """Return a channel with parallel flanges, and its web on the left.

    Args:
        D (mm): The overall depth, along y.
        B (mm): The width of the flanges, along x.
        tw (mm): The thickness of the web.
        tf (mm): The thickness of the flanges.
        r (mm): The radius of the fillets.

    Returns:
        An `Outline`, with the centre of its bounding box at the origin.

    Raises:
        InputError: If a size is not greater than zero, or a thickness or `r` is too large for the shape.

    Examples:
        >>> outline = fs.shapes.channel(D=300, B=90, tw=9, tf=13)
        >>> print(f"{outline.area:.0f} mm²")
        4806 mm²
    """
    x, y, tw, tf, r = _checked(D, B, tw, tf, r, flanges=2, fillets=1)
    web, inner = tw - x, y - tf
    lower = [(-x, -y, 0.0), (x, -y, 0.0), (x, -inner, 0.0), *_fillet(web, -inner, r, (1, 0), (0, 1))]
    return _outline(
        [*lower, *_fillet(web, inner, r, (0, -1), (1, 0)), (x, inner, 0.0), (x, y, 0.0), (-x, y, 0.0)], x, y
    )


def angle(D: Size, B: Size, t: Size, r: Length = 0.0) -> Outline:
    """Return an angle with its heel at the bottom left. Its toes are square.

    Args:
        D (mm): The length of the leg along y.
        B (mm): The length of the leg along x.
        t (mm): The thickness of both legs.
        r (mm): The radius of the fillet.

    Returns:
        An `Outline`, with the centre of its bounding box at the origin.

    Raises:
        InputError: If a size is not greater than zero, or a thickness or `r` is too large for the shape.

    Examples:
        >>> outline = fs.shapes.angle(D=150, B=100, t=12)
        >>> print(f"{outline.area:.0f} mm²")
        2856 mm²
    """
    x, y, t, _, r = _checked(D, B, t, t, r, flanges=1, fillets=1, names=("t", "t"))
    lower = [(-x, -y, 0.0), (x, -y, 0.0), (x, t - y, 0.0)]
    return _outline([*lower, *_fillet(t - x, t - y, r, (1, 0), (0, 1)), (t - x, y, 0.0), (-x, y, 0.0)], x, y)


def _checked(
    D: float,
    B: float,
    tw: float,
    tf: float,
    r: float,
    flanges: int,
    fillets: int,
    names: tuple[str, str] = ("tw", "tf"),
) -> tuple[float, ...]:
    """Return half the width and half the depth, and then the other sizes. `fillets` counts those on one flange."""
    D, B, r = positive("D", D), positive("B", B), non_negative("r", r)
    tw, tf = positive(names[0], tw), positive(names[1], tf)
    require_near("The shape", B + D)
    for name, wall, side, size, number in (names[0], tw, "B", B, 1), (names[1], tf, "D", D, flanges):
        if number * wall >= size:
            raise InputError(
                f"{name} = {wall:g} fills {side} = {size:g}; make it less than {size / number:g}, "
                "and check the order of the sizes."
            )
    for room in (B - tw) / fillets, D / flanges - tf:
        if r >= room:
            raise InputError(f"r = {r:g} is too large for this {D:g} × {B:g} shape; make it less than {room:g}.")
    return B / 2, D / 2, tw, tf, r


def _fillet(x: float, y: float, r: float, back: tuple[int, int], onward: tuple[int, int]) -> list[Vertex]:
    """Return the inner corner (x, y), rounded. From it, the boundary leads `back` and `onward`."""
    if not r:
        return [(x, y, 0.0)]
    return [(x + r * back[0], y + r * back[1], -QUARTER), (x + r * onward[0], y + r * onward[1], 0.0)]


def _outline(vertices: list[Vertex], x: float, y: float) -> Outline:
    outline = Outline([tuple(vertices)])
    outline._set(bounds=(-x, -y, x, y))
    return outline
