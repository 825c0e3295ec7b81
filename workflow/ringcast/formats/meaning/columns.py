"""Which column holds which quantity, in what unit and frame."""

from dataclasses import dataclass, replace

from ringcast.formats.hints import QUANTITY_NAMES, Hints
from ringcast.formats.meaning import remarks
from ringcast.formats.meaning.labels import Label, read_label, with_component_letters
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.units import USABLE_FRAMES, Unit, normalised, take_frames
from ringcast.quantities import READABLE

ROTATING = ("by", "bz")  # GSE and GSM share their x axis
SAME_IN_BOTH_FRAMES = ("bx", "vx", "vy", "vz")  # vy and vz serve only for the speed


@dataclass(frozen=True, eq=False)
class Measurement:
    column: Column
    quantity: str
    unit: Unit
    frame: str | None  # None if nothing states it
    preference: int = 0  # of several columns for one quantity, the lowest is taken
    problem: str = ""  # why it cannot be used

    @property
    def name(self) -> str:
        """Its column in the records."""
        is_gse = self.quantity in ROTATING and self.frame == "GSE"
        return f"{self.quantity}_gse" if is_gse else self.quantity


def choose_measurements(sheet: Sheet, columns: list[Column], hints: Hints) -> list[Measurement]:
    """One of these columns for each quantity that they hold. Refuses what it cannot understand."""
    candidates = _candidates(sheet, columns, hints)
    usable = [each for each in candidates if not each.problem]
    supplied = {each.quantity for each in usable}
    for each in candidates:
        if each.problem and _is_needed(each.quantity, supplied):
            leave_out = hints.how_to_map(each.column.label, "unused")
            raise sheet.error(
                f"'{each.column.label}' {each.problem}. Or leave it out with {leave_out}"
            )
    names = dict.fromkeys(each.name for each in usable)
    chosen = [_best(sheet, [each for each in usable if each.name == name], hints) for name in names]
    if "temperature" in supplied:
        chosen = [each for each in chosen if each.quantity != "thermal_speed"]
    return _with_lone_gse_settled(sheet, chosen, hints)


def _with_lone_gse_settled(
    sheet: Sheet, chosen: list[Measurement], hints: Hints
) -> list[Measurement]:
    """One component cannot be rotated, so one alone in GSE needs a reading of its own."""
    in_gse = [each for each in chosen if each.name.endswith("_gse")]
    if len(in_gse) != 1:
        return chosen
    (lone,) = in_gse
    label = lone.column.label
    if hints.name_for(label) in ROTATING:
        sheet.notes.append(f"'{label}' is in GSE, and was taken as GSM, as you asked.")
        rest = [each for each in chosen if each.quantity != lone.quantity]
        return [*rest, replace(lone, frame="GSM")]
    partners = [each for each in chosen if each.name in ROTATING]
    if len(partners) == 1 and partners[0].quantity != lone.quantity and not partners[0].frame:
        (partner,) = partners
        sheet.notes.append(f"'{partner.column.label}' was taken to be in GSE, as '{label}' is.")
        return [replace(each, frame="GSE") if each is partner else each for each in chosen]
    return chosen


def _is_needed(quantity: str, supplied: set[str]) -> bool:
    """Whether the file would lose something without a column for this quantity."""
    if quantity in ("br", "bt", "bn"):
        return "bz" not in supplied
    if quantity in ("vx", "vy", "vz"):
        return not {"speed", quantity} & supplied
    return quantity not in supplied


def _candidates(sheet: Sheet, columns: list[Column], hints: Hints) -> list[Measurement]:
    lettered = with_component_letters([column.label for column in columns])
    labels = [read_label(text, column.unit) for text, column in zip(lettered, columns, strict=True)]
    has_rtn = any(label.quantity == "bn" for label in labels)
    found = []
    for column, label in zip(columns, labels, strict=True):
        name = hints.name_for(column.label)
        if name in QUANTITY_NAMES:
            found.append(_as_mapped(sheet, column, label, name, hints))
        elif name is None and _is_rtn(column, label, has_rtn):
            quantity = label.quantity if label.quantity in ("br", "bn") else "bt"
            found.append(Measurement(column, quantity, _standard("b"), "RTN", 0, _in_frame("RTN")))
        elif name is None and label.quantity in READABLE:
            found.append(_measurement(sheet, column, label, label.quantity, hints))
    return found


def _is_rtn(column: Column, label: Label, has_rtn: bool) -> bool:
    """In RTN, Bt is the tangential component and not the magnitude."""
    words = normalised(column.label).replace("(", " ").split()
    is_bt = label.quantity == "b" and ("bt" in words or "t" in words)
    is_component = is_bt or label.quantity in ("br", "bn")
    return is_component and (has_rtn or "RTN" in label.frames)


def _as_mapped(sheet: Sheet, column: Column, label: Label, name: str, hints: Hints) -> Measurement:
    """The user vouches for the quantity. A unit or a frame that the file states still counts."""
    label = replace(label, unknown="")
    if name.endswith(("_gse", "_gsm")):
        name, _, frame = name.partition("_")
        label = replace(label, frames=frozenset([frame.upper()]))
    return replace(_measurement(sheet, column, label, name, hints), preference=-1)


def _measurement(
    sheet: Sheet, column: Column, label: Label, quantity: str, hints: Hints
) -> Measurement:
    standard = _standard(quantity)
    units = label.units or remarks.units_of(sheet.remarks, column.label, quantity, standard.name)
    if not units and not label.unknown and not hints.name_for(column.label):
        label = replace(label, unknown=remarks.unclear_unit(sheet.remarks, column.label))
    frames = _frames(sheet, column, label, quantity)
    problem = _unit_problem(label, set(units), quantity, column, hints)
    problem = problem or _frame_problem(frames, quantity, column, hints)
    return Measurement(
        column=column,
        quantity=quantity,
        unit=min(units, default=standard),
        frame="/".join(sorted(frames)) or None,
        preference=label.preference,
        problem=problem,
    )


def _standard(quantity: str) -> Unit:
    name = READABLE[quantity].unit
    return Unit(name, name, 1)


def _frames(sheet: Sheet, column: Column, label: Label, quantity: str) -> set[str]:
    """From the nearest place that states any: the label, its description, the format, a remark."""
    if quantity not in ROTATING + SAME_IN_BOTH_FRAMES:
        return set()
    stated = set(label.frames) or take_frames(normalised(column.description))[0]
    if stated:
        return stated
    if sheet.frame:
        return {sheet.frame}
    return remarks.frames_of_field(sheet.remarks) if quantity.startswith("b") else set()


def _unit_problem(
    label: Label, units: set[Unit], quantity: str, column: Column, hints: Hints
) -> str:
    ours = READABLE[quantity].unit
    names = " and ".join(sorted(unit.name for unit in units))
    if label.unknown:
        stated = f" '{column.unit}'" if column.unit else ""
        return (
            f"has a unit or frame{stated} in which '{label.unknown}' is not understood. If it is "
            f"{quantity} in {ours}, say so with {hints.how_to_map(column.label, quantity)}"
        )
    if any(unit.standard != ours for unit in units):
        return f"is in {names}, and {quantity} must be in {ours}. Correct its label or its unit"
    if len(units) > 1:
        return f"is said to be in both {names}. State one unit, in its label"
    return ""


def _frame_problem(frames: set[str], quantity: str, column: Column, hints: Hints) -> str:
    if foreign := frames - set(USABLE_FRAMES):
        return _in_frame(min(foreign))
    if len(frames) > 1 and quantity in ROTATING:
        say_which = hints.how_to_map(column.label, f"{quantity}_gsm")
        return f"is said to be in both GSE and GSM. Say which with {say_which}, or {quantity}_gse"
    return ""


def _in_frame(frame: str) -> str:
    return f"is in the frame {frame}, and ringcast needs GSM or GSE. Get the data in one of those"


def _best(sheet: Sheet, rivals: list[Measurement], hints: Hints) -> Measurement:
    if len(rivals) > 1:
        rivals = [each for each in rivals if each.column.cells.notna().any()] or rivals[:1]
    best, *others = sorted(rivals, key=lambda each: (each.preference, each.frame != "GSM"))
    for other in others:
        is_tied = other.preference == best.preference
        in_other_frame = best.quantity in SAME_IN_BOTH_FRAMES and other.frame != best.frame
        if is_tied and not in_other_frame and not other.column.cells.equals(best.column.cells):
            first, second = sorted([best, other], key=rivals.index)
            raise sheet.error(_tie(first, second, hints))
    return best


def _tie(one: Measurement, other: Measurement, hints: Hints) -> str:
    if one.column.label == other.column.label:
        return f"two columns are labelled '{one.column.label}'. Give each its own label"
    both = f"both '{one.column.label}' and '{other.column.label}' could be {one.name}"
    return f"{both}. Choose with {hints.how_to_map(other.column.label, one.name)}"
