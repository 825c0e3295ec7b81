"""Choosing the column for each quantity, with its unit and coordinate frame."""

from dataclasses import dataclass, replace

from ringcast.formats.hints import QUANTITY_NAMES, Hints, plain
from ringcast.formats.meaning.header_comments import imf_frames, unclear_unit, units_of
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
        is_gse = self.quantity in ROTATING and self.frame == "GSE"
        return f"{self.quantity}_gse" if is_gse else self.quantity


def choose_measurements(
    sheet: Sheet, columns: list[Column], hints: Hints, quantities: list[str]
) -> list[Measurement]:
    """Choose a column for each of these quantities that has one. Refuse a wrong unit or frame."""
    candidates = _candidates(sheet, columns, hints, quantities)
    usable = [each for each in candidates if not each.problem]
    supplied = {each.quantity for each in usable}
    if "speed" in supplied:
        supplied |= {"vx", "vy", "vz"}
    for each in candidates:
        if each.problem and each.quantity not in supplied:
            leave_out = hints.how_to_map(each.column.label, "unused")
            raise sheet.error(
                f"'{each.column.label}' {each.problem}. Or leave it out with {leave_out}"
            )
    names = dict.fromkeys(each.name for each in usable)
    chosen = [_best(sheet, [each for each in usable if each.name == name], hints) for name in names]
    if "temperature" in supplied:
        chosen = [each for each in chosen if each.quantity != "thermal_speed"]
    chosen = _with_lone_gse_settled(sheet, chosen, hints)
    for each in chosen:
        label = each.column.label
        if each.unit.factor != 1:
            unit = each.unit
            sheet.notes.append(f"'{label}' was converted from {unit.name} to {unit.standard}.")
        if each.quantity == "bz" and not each.frame and label != "bz" and not hints.name_for(label):
            sheet.notes.append(f"Nothing gives the frame of '{label}', so it was taken as GSM.")
    return chosen


def _with_lone_gse_settled(
    sheet: Sheet, chosen: list[Measurement], hints: Hints
) -> list[Measurement]:
    """Decide what to do with a single component in GSE, which cannot be rotated by itself."""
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
    if all(each.quantity != lone.quantity for each in partners):
        sheet.notes.append(f"'{label}' is in GSE, and alone it cannot be rotated to GSM.")
    return chosen


def _candidates(
    sheet: Sheet, columns: list[Column], hints: Hints, quantities: list[str]
) -> list[Measurement]:
    lettered = with_component_letters([column.label for column in columns])
    has_rtn = any(plain(text).startswith("bn") and read_label(text).quantity for text in lettered)
    found = []
    for column, text in zip(columns, lettered, strict=True):
        label = read_label(text, column.unit)
        name = hints.name_for(column.label)
        if name in QUANTITY_NAMES:  # a unit or a frame that the file states still counts
            quantity, _, frame = name.partition("_") if "_gs" in name else (name, "", "")
            frames = frozenset([frame.upper()]) if frame else label.frames
            label = Label(quantity, label.units, frames, preference=-2)
        elif name:
            continue
        elif has_rtn and plain(text).startswith("bt"):  # there it is the tangential component
            label = read_label(f"{text} RTN", column.unit)
        elif not label.quantity and not read_label(text).resembles:
            label = replace(label, quantity=label.resembles)  # only its unit is not understood
        if label.quantity in quantities:
            found.append(_measurement(sheet, column, label, label.quantity, hints))
    return found


def _measurement(
    sheet: Sheet, column: Column, label: Label, quantity: str, hints: Hints
) -> Measurement:
    standard = READABLE[quantity].unit
    if not standard:  # whatever is stated for it, as "nT" for ap or "dimless" for Kp
        return Measurement(column, quantity, Unit("", "", 1), None, label.preference)
    units = label.units or units_of(sheet.comments, column.label, quantity, standard)
    unknown = label.unknown
    if not units and not unknown and not hints.name_for(column.label):
        unknown = unclear_unit(sheet.comments, column.label)
    frames = _frames(sheet, column, label, quantity)
    names = " and ".join(sorted(unit.name for unit in units))
    problem = ""
    if unknown:
        stated = f" '{column.unit}'" if column.unit else ""
        problem = (
            f"has a unit or frame{stated} in which '{unknown}' is not understood. If it is "
            f"{quantity} in {standard}, say so with {hints.how_to_map(column.label, quantity)}"
        )
    elif any(unit.standard != standard for unit in units):
        problem = f"is in {names}, and {quantity} must be in {standard}. Correct its label or unit"
    elif len(units) > 1:
        problem = f"is said to be in both {names}. State one unit, in its label"
    elif foreign := frames - set(USABLE_FRAMES):
        problem = f"is in the frame {min(foreign)}. Get the data in GSM or GSE"
    elif len(frames) > 1 and quantity in ROTATING:
        say_which = hints.how_to_map(column.label, f"{quantity}_gsm")
        problem = f"is said to be in both GSE and GSM. Choose with {say_which}, or {quantity}_gse"
    unit = min(units, default=Unit(standard, standard, 1))
    frame = "/".join(sorted(frames)) or None
    return Measurement(column, quantity, unit, frame, label.preference, problem)


def _frames(sheet: Sheet, column: Column, label: Label, quantity: str) -> set[str]:
    """Take the frames from the label, its description, the format or a comment, in that order."""
    if quantity not in ROTATING + SAME_IN_BOTH_FRAMES:
        return set()
    stated = set(label.frames) or take_frames(normalised(column.description))[0]
    if stated:
        return stated
    if sheet.frame:
        return {sheet.frame}
    return imf_frames(sheet.comments) if quantity.startswith("b") else set()


def _best(sheet: Sheet, rivals: list[Measurement], hints: Hints) -> Measurement:
    if len(rivals) > 1:
        rivals = [each for each in rivals if each.column.cells.notna().any()] or rivals[:1]
    best, *others = sorted(rivals, key=lambda each: (each.preference, each.frame != "GSM"))
    for other in others:
        is_tied = other.preference == best.preference
        in_other_frame = best.quantity in SAME_IN_BOTH_FRAMES and other.frame != best.frame
        if is_tied and not in_other_frame and not other.column.cells.equals(best.column.cells):
            first, second = (each.column.label for each in sorted([best, other], key=rivals.index))
            if first == second:
                raise sheet.error(f"two columns are labelled '{first}'. Give each its own label")
            choose = f"Choose with {hints.how_to_map(second, best.name)}"
            raise sheet.error(f"both '{first}' and '{second}' could be {best.name}. {choose}")
    return best
