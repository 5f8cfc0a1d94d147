"""Which column holds which field."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from .headings import own_terms
from .limits import MAX_HEADINGS, TooLarge
from .matching import Fit, Match, match
from .model import Field
from .report import Report, column_name, listing, quote, sentence
from .table import Table
from .units import is_unit
from .vocabulary import terms
from .words import split_words, without

Required = Sequence[Sequence[str]]


class HeaderScore:
    """How many of the required groups, and how many fields, a line of headings would supply."""

    def __init__(self, fields: Mapping[str, Field], required: Required) -> None:
        self.fields = fields
        self.required = required
        self.keys: dict[str, set[str]] = {}

    def __call__(self, headings: list[str]) -> tuple[int, int]:
        keys = {key for text in headings for key in self._keys(text)}
        return sum(not keys.isdisjoint(group) for group in self.required), len(keys)

    def is_whole(self, headings: list[str]) -> bool:
        """Whether the headings supply all that is required."""
        groups, fields = self(headings)
        return groups == len(self.required) and fields > 0

    def clarity(self, headings: list[str]) -> tuple[int, ...]:
        """Orders sets of headings: by the groups supplied, then by fewer doubts and more fields."""
        groups, fields = self(headings)
        claims = Counter(key for text in headings for key in self._keys(text))
        rivals = sum(claims.values()) - len(claims)
        undecided = sum(len(self._keys(text)) > 1 for text in headings)
        strange = sum(found.strange for text in headings for found in _best_matches(text, self.fields)[:1])
        return groups, -rivals - undecided, fields, -strange

    def knows_words(self, text: str) -> bool:
        """Whether each word of the text is one that headings use."""
        known = terms.FILLER + terms.EXTRAS + terms.SD + terms.UNCERTAINTY + terms.STANDARD + terms.EXPANDED
        words = without(split_words(text, humps=True), [term for term in known if term not in terms.SETTINGS])
        for field in self.fields.values():
            words = without(words, own_terms(field))
        return all(len(word) > 1 and is_unit(word) for word in words)

    def columns_of(self, kind: str, headings: list[str], chosen: Mapping[int, str]) -> list[int]:
        """The columns that may hold a field of this kind, by the user's choice or else by their headings."""
        keys = {key for key, field in self.fields.items() if field.kind == kind}
        return [
            index
            for index, text in enumerate(headings)
            if not keys.isdisjoint([chosen[index]] if index in chosen else self._keys(text))
        ]

    def _keys(self, text: str) -> set[str]:
        if text not in self.keys:
            if len(self.keys) >= MAX_HEADINGS:
                raise TooLarge("There is too much other text to find the table in. Keep only the table.")
            self.keys[text] = {found.field.key for found in _best_matches(text, self.fields)}
        return self.keys[text]


def _best_matches(text: str, fields: Mapping[str, Field]) -> list[Match]:
    found = [m for field in fields.values() if text and (m := match(text, field))]
    best = max(((m.fit, not m.strange) for m in found), default=None)
    return [m for m in found if (m.fit, not m.strange) == best]


def map_columns(
    table: Table, fields: Mapping[str, Field], required: Required, chosen: Mapping[int, str], report: Report
) -> dict[int, Match]:
    """The user's choices, then the columns that leave no doubt. Every doubt is reported."""
    mapped = _chosen_columns(table, fields, chosen, report)
    needed = {key for group in required for key in group}
    candidates = {}
    for index, text in enumerate(table.headings):
        found = [m for m in _best_matches(text, fields) if _plausible(m, table, index, needed)]
        if found and index not in chosen:
            candidates[index] = found
    taken = {m.field.key for m in mapped.values()}
    _narrow(candidates, taken)
    _drop_needless(candidates)
    asked = _ask_which_field(candidates, table, taken, report)
    for field in fields.values():
        rivals = {i: found[0] for i, found in candidates.items() if [m.field for m in found] == [field]}
        if not rivals or field.key in taken:
            continue
        rivals = _strongest(rivals, table)
        if len(rivals) == 1:
            mapped.update(rivals)
        else:
            names = listing(column_name(table.headings, index) for index in rivals)
            report.problems.append(
                f"{sentence(names)} could each be {_the(field)}. Choose the column to use."
            )
            asked.add(field.key)
    _report_missing(table, fields, required, asked | {m.field.key for m in mapped.values()}, report)
    _note_doubts(table, mapped, report)
    return dict(sorted(mapped.items()))


def _the(field: Field) -> str:
    return f"the {field.label[:1].lower()}{field.label[1:]}"


def _chosen_columns(
    table: Table, fields: Mapping[str, Field], chosen: Mapping[int, str], report: Report
) -> dict[int, Match]:
    mapped: dict[int, Match] = {}
    for index, key in chosen.items():
        if not table.has_column(index, report) or not key:
            continue
        name = column_name(table.headings, index)
        twin = next((i for i, m in mapped.items() if m.field.key == key), None)
        if key not in fields:
            report.problems.append(f"{sentence(name)} cannot be read as {quote(str(key))}. Choose again.")
        elif twin is not None:
            both = sentence(f"{column_name(table.headings, twin)} and {name}")
            report.problems.append(f"{both} are both chosen as {_the(fields[key])}. Choose one column.")
        else:
            mapped[index] = Match(fields[key], Fit.KEY)
    return mapped


def _plausible(found: Match, table: Table, index: int, needed: set[str]) -> bool:
    """A column without numbers is no candidate on a loose resemblance: "Temperature sensor"."""
    if found.fit == Fit.KEY or found.field.kind != "number" or table.has_numbers(index):
        return True
    if not table.cells(index):
        return found.field.key in needed and not found.strange
    return found.fit == Fit.NAME and not found.strange


def _narrow(candidates: dict[int, list[Match]], taken: set[str]) -> None:
    """A statistic goes with a quantity that the table has, so a lone "U (m/s)" is the speed itself."""
    for index, found in candidates.items():
        elsewhere = taken | {m.field.key for i, other in candidates.items() if i != index for m in other}
        supported = [m for m in found if not m.field.of or m.field.of in elsewhere]
        if supported:
            candidates[index] = supported


def _drop_needless(candidates: dict[int, list[Match]]) -> None:
    """A "Company" that may be the laboratory or the customer is neither, where both have their columns."""
    certain = {found[0].field.key for found in candidates.values() if len(found) == 1}
    for index, found in list(candidates.items()):
        if len(found) > 1 and all(m.field.key in certain and m.field.kind == "text" for m in found):
            del candidates[index]


def _ask_which_field(
    candidates: dict[int, list[Match]], table: Table, taken: set[str], report: Report
) -> set[str]:
    asked: set[str] = set()
    for index, found in candidates.items():
        if len(found) > 1 and any(m.field.key not in taken for m in found):
            options = listing((_the(m.field) for m in found), "or")
            name = sentence(column_name(table.headings, index))
            report.problems.append(f"{name} could be {options}. Choose what the column holds.")
            asked.update(m.field.key for m in found)
    return asked


def _strongest(rivals: dict[int, Match], table: Table) -> dict[int, Match]:
    """Only a field's key outranks another column that has values."""
    keyed = {index: m for index, m in rivals.items() if m.fit == Fit.KEY}
    return keyed or {index: m for index, m in rivals.items() if table.cells(index)} or rivals


def _report_missing(
    table: Table, fields: Mapping[str, Field], required: Required, found: set[str], report: Report
) -> None:
    missing = [group for group in required if found.isdisjoint(group)]
    if not any(table.headings) and (missing or not found):
        report.problems.append("The table has no header. Choose what each column holds, or add headings.")
    elif missing:
        for group in missing:
            wanted = listing((_the(fields[key]) if key in fields else key for key in group), "or")
            report.problems.append(f"No column was recognised as {wanted}. Choose the column that holds it.")
    elif not found:
        report.problems.append("No column was recognised. Choose what each column holds.")


def _note_doubts(table: Table, mapped: dict[int, Match], report: Report) -> None:
    for index, found in mapped.items():
        if found.fit == Fit.UNIT or found.strange:
            name = sentence(column_name(table.headings, index))
            report.notes.append(f"{name} was taken to be {_the(found.field)}.")


def unused_note(table: Table, used: Collection[int]) -> str:
    """Names each column that has cells and is not used. Empty if there is none."""
    unused = [
        column_name(table.headings, index)
        for index in range(len(table.headings))
        if index not in used and index not in table.grid.derived and table.has_cells(index)
    ]
    return f"Not used: {listing(unused)}." if unused else ""
