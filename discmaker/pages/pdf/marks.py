"""What a PDF page shows: its images and their places, and whether anything else is visible."""

from dataclasses import dataclass, field, replace
from typing import Any

import pikepdf
from pikepdf import Matrix, Name, Rectangle

from discmaker.model.errors import FormatError
from discmaker.pages.pdf import streams

_FILLS = {"f", "F", "f*"}
_STROKES = {"S", "s", "B", "B*", "b", "b*", "sh"}
_TEXT = {"Tj", "TJ", "'", '"'}
_COLOURS = {"g", "rg", "k", "cs", "sc", "scn"}
_OTHERS = "q Q cm gs Tf Tr Do BI ID EI BDC re m W W* n"
_OPERATORS = " ".join([*_FILLS, *_STROKES, *_TEXT, *_COLOURS, "SCN", _OTHERS])
_INVISIBLE_TEXT = 3
_HIDDEN_OR_NO_VIEW = 0b100010  # annotation flags
# PDFium makes up an appearance for other annotations that have none, but not for these.
_NEED_APPEARANCE = ("/Line", "/Polygon", "/PolyLine", "/Stamp")
_THICKEST_RULE = 3  # points
_MOST_FORMS = 100_000
_DEEPEST_FORM = 32


@dataclass(frozen=True)
class Placed:
    image: pikepdf.Object
    matrix: Matrix
    clip: Rectangle
    ink: float | None  # the grey that a stencil mask is painted in; None if not known


@dataclass
class Marks:
    images: list[Placed] = field(default_factory=list)
    others: bool = False  # text, lines or annotations can be seen
    effects: bool = False  # transparency, layers or a shaped clip: only a renderer can tell
    has_text: bool = False  # seen or hidden
    may_hide_text: bool = False  # by its mode or colour, a clip, or what is painted there
    annotated: bool = False
    inline: bool = False  # there are images within the content, which `images` lacks
    fonts: list[pikepdf.Object] = field(default_factory=list)  # of the visible text


@dataclass
class _State:
    matrix: Matrix
    clip: Rectangle
    ink: float | None = 0
    text_mode: int = 0
    font: tuple[Name, Any] | None = None


def visible_box(page: pikepdf.Page) -> Rectangle:
    return _meet(_box(page.mediabox), _box(page.cropbox))


def find_marks(page: pikepdf.Page) -> Marks:
    walk = _Walk(visible_box(page), page.obj.get("/Resources"))
    walk.content(page.obj, walk.resources, _State(Matrix(), walk.box), 0)
    for annotation in filter(_shows, page.obj.get("/Annots") or ()):
        walk.aside(_appearance(annotation), 0)
        walk.marks.others = walk.marks.annotated = walk.marks.may_hide_text = True
    return walk.marks


def sheet_of(page: Any) -> Rectangle:
    """The visible box of one of PDFium's pages."""
    return Rectangle(*page.get_bbox())


def to_upright(box: Rectangle, rotate: int) -> Matrix:
    """From the box to a unit square that is turned upright and counts from its top left."""
    matrix = inverse(Matrix(box.width, 0, 0, -box.height, box.llx, box.ury))
    for _ in range(rotate // 90 % 4):
        matrix @= Matrix(0, 1, -1, 0, 1, 0)
    return matrix


def area(box: Rectangle) -> float:
    return max(box.width, 0) * max(box.height, 0)


def shown_area(placed: Placed) -> float:
    return area(_meet(placed.matrix.transform(Rectangle(0, 0, 1, 1)), placed.clip))


def extent(images: list[Placed]) -> Rectangle:
    boxes = [placed.matrix.transform(Rectangle(0, 0, 1, 1)) for placed in images]
    left, bottom = min(box.llx for box in boxes), min(box.lly for box in boxes)
    return Rectangle(left, bottom, max(box.urx for box in boxes), max(box.ury for box in boxes))


def is_square_on(matrix: Matrix) -> bool:
    """Whether edges stay parallel to the page's, to well within a pixel."""
    straight, skew = sorted(
        (abs(matrix.a) + abs(matrix.d), abs(matrix.b) + abs(matrix.c)), reverse=True
    )
    return skew <= straight * 1e-5


class _Walk:
    def __init__(self, box: Rectangle, resources: Any) -> None:
        self.box, self.resources = box, resources
        self.marks = Marks()
        self.forms = 0
        self.seen: set[tuple[int, int]] = set()
        self.is_aside = False

    def aside(self, form: Any, depth: int) -> None:
        """An appearance, pattern or soft mask: only rendered, but its images are checked too."""
        if isinstance(form, pikepdf.Stream) and form.objgen not in self.seen:
            self.seen.add(form.objgen)
            self.marks.effects = True
            before, self.is_aside = self.is_aside, True
            self._form(form, self.resources, _State(Matrix(), self.box), depth)
            self.is_aside = before

    def content(self, owner: Any, resources: Any, state: _State, depth: int) -> None:
        saved: list[_State] = []
        path: list[Rectangle | None] = []  # None for anything but a rectangle
        noted = None  # the font last put in the marks
        streams.check_content(owner)
        for instruction in pikepdf.parse_content_stream(owner, _OPERATORS):
            operator = str(instruction.operator)
            if operator in _TEXT:
                self.marks.has_text = True
                if not self.marks.may_hide_text:
                    self.marks.may_hide_text = not self._is_plain(state)
                if state.text_mode != _INVISIBLE_TEXT:
                    self.marks.others = True
                    if state.font and state.font is not noted:
                        self._note_font(*(noted := state.font))
                continue
            operands: Any = instruction.operands
            if operator == "q":
                saved.append(replace(state))
            elif operator == "Q" and saved:
                state = saved.pop()
            elif operator == "cm":
                state.matrix = Matrix(*map(float, operands)) @ state.matrix
            elif operator == "Tr":
                state.text_mode = int(operands[0])
                self.marks.effects |= state.text_mode > _INVISIBLE_TEXT  # text as a clip
            elif operator == "Tf" and len(operands) == 2:
                state.font = operands[0], self._resource(resources, "/Font", operands[0])
            elif operator in _COLOURS or operator == "SCN":
                if operator != "SCN":
                    state.ink = _grey(operator, operands)
                if operator in ("scn", "SCN") and operands and isinstance(operands[-1], Name):
                    self.aside(self._resource(resources, "/Pattern", operands[-1]), depth)
            elif operator == "gs":
                settings = self._resource(resources, "/ExtGState", operands[0])
                self.marks.effects |= _has_effects(settings)
                self.aside(_entry(settings, "/SMask", "/G"), depth)
            elif operator == "BDC":
                self.marks.effects |= operands[0] == Name.OC
            elif operator == "re" and is_square_on(state.matrix):
                x, y, width, height = map(float, operands)
                path.append(state.matrix.transform(_box((x, y, x + width, y + height))))
            elif operator in ("re", "m"):
                path.append(None)
            elif operator in ("W", "W*"):
                if len(path) == 1 and path[0] is not None:
                    state.clip = _meet(state.clip, path[0])
                else:
                    self.marks.effects = True
            elif operator == "Do":
                self._xobject(operands[0], resources, state, depth)
            elif operator == "INLINE IMAGE":
                self.marks.others = self.marks.inline = True
            elif operator in _FILLS | _STROKES | {"n"}:
                background = operator in _FILLS and state.ink == 1 and not self.marks.images
                self.marks.others |= operator != "n" and not background
                if operator not in ("n", "S", "s") and not all(map(_is_rule, path or [None])):
                    self.marks.may_hide_text |= self.marks.has_text or not background
                path = []

    def _is_plain(self, state: _State) -> bool:
        """Whether text is filled in a dark colour, and not clipped."""
        is_dark = state.ink is not None and state.ink < 0.9
        return (
            not state.text_mode and is_dark and (state.clip is self.box or state.clip == self.box)
        )

    def _xobject(self, name: Name, resources: Any, state: _State, depth: int) -> None:
        xobject = self._resource(resources, "/XObject", name)
        if not isinstance(xobject, pikepdf.Stream):
            raise FormatError(f"the image or form {name} that it draws is missing from the file")
        self.marks.effects |= "/OC" in xobject
        if xobject.get("/Subtype") == Name.Image:
            placed = Placed(xobject, state.matrix, state.clip, state.ink)
            # Some OCR software hides its text under the scan.
            opaque = not any(xobject.get(key) is not None for key in ("/SMask", "/Mask"))
            covers = is_square_on(state.matrix) and shown_area(placed) >= 0.995 * area(self.box)
            if opaque and covers and not xobject.get("/ImageMask"):
                self.marks.others = False
            self.marks.images.append(placed)
            self.marks.may_hide_text |= self.marks.has_text
        else:
            self._form(xobject, resources, state, depth)

    def _form(self, xobject: Any, resources: Any, state: _State, depth: int) -> None:
        self.forms += 1
        if depth >= _DEEPEST_FORM or self.forms > _MOST_FORMS:
            raise FormatError("its forms are nested in a loop or without end")
        inner = replace(state, matrix=Matrix(xobject.get("/Matrix") or Matrix()) @ state.matrix)
        if "/BBox" in xobject:
            inner.clip = _meet(state.clip, inner.matrix.transform(_box(xobject.BBox)))
        self.content(xobject, xobject.get("/Resources") or resources, inner, depth + 1)

    def _note_font(self, name: Name, font: Any) -> None:
        if isinstance(font, pikepdf.Dictionary):
            self.marks.fonts.append(font)
        elif not self.is_aside:  # a field's font may be with the form instead
            raise FormatError(f"the font {name} of its text is missing from the file")

    def _resource(self, resources: Any, kind: str, name: Name) -> Any:
        """A form that has none of a kind uses the page's, as in PDFium."""
        return _entry(self.resources if _entry(resources, kind) is None else resources, kind, name)


def _is_rule(shape: Rectangle | None) -> bool:
    """Too thin to cover a letter."""
    return shape is not None and min(shape.width, shape.height) < _THICKEST_RULE


def _box(corners: Any) -> Rectangle:
    x0, y0, x1, y1 = map(float, corners)
    return Rectangle(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _meet(a: Rectangle, b: Rectangle) -> Rectangle:
    left, bottom = max(a.llx, b.llx), max(a.lly, b.lly)
    return Rectangle(left, bottom, max(left, min(a.urx, b.urx)), max(bottom, min(a.ury, b.ury)))


def _entry(value: Any, *keys: Any) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, pikepdf.Dictionary) else None
    return value


def _grey(operator: str, operands: Any) -> float | None:
    if operator not in ("g", "rg", "k"):
        return None
    values = [float(value) for value in operands]
    return max(0, 1 - values[3] - max(values[:3])) if operator == "k" else sum(values) / len(values)


def _has_effects(state: Any) -> bool:
    plain = {
        "/ca": (1,),
        "/SMask": (Name("/None"),),
        "/BM": (Name.Normal, Name.Compatible),
        "/TR": (Name.Identity,),
        "/TR2": (Name.Identity, Name.Default),
    }
    return state is not None and any(key in state and state[key] not in plain[key] for key in plain)


def _shows(annotation: Any) -> bool:
    if not isinstance(annotation, pikepdf.Dictionary):
        return False
    kind = annotation.get("/Subtype")
    unseen = kind == Name.Popup or (kind == Name.Link and _entry(annotation, "/AP", "/N") is None)
    hidden = int(annotation.get("/F", 0)) & _HIDDEN_OR_NO_VIEW
    return not unseen and not hidden and area(_box(annotation.get("/Rect", (0, 0, 0, 0)))) > 0


def _appearance(annotation: Any) -> Any:
    look, kind = _entry(annotation, "/AP", "/N"), str(annotation.get("/Subtype"))
    if look is None and kind in _NEED_APPEARANCE:
        raise FormatError(
            f"its {kind[1:]} annotation does not say how it looks, and cannot be drawn; "
            "remove it, or print the file to a new PDF"
        )
    has_states = isinstance(look, pikepdf.Dictionary)
    return _entry(look, annotation.get("/AS", "/Off")) if has_states else look


def inverse(matrix: Matrix) -> Matrix:
    """`Matrix.inverse` gives a wrong offset in pikepdf 10.13, the last for some Macs."""
    a, b, c, d, e, f = matrix.shorthand
    scale = a * d - b * c
    return Matrix(*(each / scale for each in (d, -b, -c, a, c * f - d * e, b * e - a * f)))
