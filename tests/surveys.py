"""One invented survey, kept in the many ways that people keep one."""

import csv
import io
from itertools import combinations

import numpy as np
import openpyxl

FIRST_NAMES = "Ada Bo Cleo Dov Eli Fay Gus Hana Ivo Jo Kai Lou Mia Noor Odd Pia Quin Raj Sol Tam"
ID_STYLES = {
    "names": lambda at: FIRST_NAMES.split()[at] if at < 20 else full_name(at),
    "full names": lambda at: full_name(at + 20),
    "numbers": lambda at: str(at + 1),
    "high numbers": lambda at: str(101 + at),
    "codes": lambda at: f"P{at + 1:03}",
}


def full_name(at):
    first = FIRST_NAMES.split()
    return f"{first[at % 20]} {first[at // 20 % 20]}sén"


class Survey:
    """Two groups. Each respondent names up to four people, and the last names nobody."""

    def __init__(self, style="names", n=14, seed=0):
        random = np.random.default_rng(seed)
        self.people = [ID_STYLES[style](at) for at in range(n)]
        self.absent = self.people[1:n:5]
        self.named = {}
        for at, name in enumerate(self.people):
            group = [other for other in range(n) if other % 2 == at % 2 and other != at]
            some = random.choice(group, random.integers(2, 5), replace=False)
            if name not in self.absent:
                self.named[name] = [self.people[other] for other in some]
        respondents = list(self.named)
        for name, other in zip(respondents, self.absent, strict=False):  # so that all are nodes
            self.named[name] = list(dict.fromkeys([other, *self.named[name]]))[:4]
        self.named[respondents[-1]] = []

    @property
    def edges(self):
        pairs = ((name, other) for name, others in self.named.items() for other in others)
        return {tuple(sorted(pair)): 1 for pair in pairs}

    @property
    def unknown(self):
        return {tuple(sorted(pair)) for pair in combinations(self.absent, 2)}

    def wide(self, titles, filler=""):
        rows = ([name, *(others + [filler] * 4)[:4]] for name, others in self.named.items())
        return [titles, *rows]

    def in_one_cell(self, titles, join):
        return [titles, *([name, join(others)] for name, others in self.named.items())]

    def long(self, titles, nobody):
        rows = ([name, o] for name, others in self.named.items() for o in others or [nobody])
        return [titles, *rows]

    def roster(self, corner, title=str, no="0", yes="1", absent=None):
        """`absent` fills the rows of those who did not answer; None leaves them out."""
        rows = [[corner, *map(title, self.people)]]
        for name in self.people:
            if name in self.named:
                rows.append([name, *(yes if p in self.named[name] else no for p in self.people)])
            elif absent is not None:
                rows.append([name, *[absent] * len(self.people)])
        return rows

    def census(self, titles, yes, no):
        """Every pair, with a blank for those that nobody could report on."""
        answers = dict.fromkeys(self.edges, yes) | dict.fromkeys(self.unknown, "")
        pairs = (tuple(sorted(pair)) for pair in combinations(self.people, 2))
        return [titles, *([*pair, answers.get(pair, no)] for pair in pairs)]


def with_columns(rows, at, **columns):
    """Further columns from position `at`, each a title and the values that it cycles through."""
    more = [list(columns)]
    more += [[values[row % len(values)] for values in columns.values()] for row in range(len(rows))]
    return [[*row[:at], *cells, *row[at:]] for row, cells in zip(rows, more, strict=False)]


def as_csv(rows, delimiter=",", encoding="utf-8", **how):
    csv.writer(text := io.StringIO(), delimiter=delimiter, **how).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if cell.isdecimal() else cell or None for cell in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def titled(rows):
    blanks = [""] * (len(rows[0]) - 1)
    return [["Friendships in the spring term", *blanks], ["", *blanks], *rows]


SAVERS = {
    "commas": as_csv,
    "semicolons, cp1252, title": lambda rows: as_csv(titled(rows), ";", "cp1252"),
    "tabs, utf-16": lambda rows: as_csv(rows, "\t", "utf-16"),
    "all quoted, mark": lambda rows: as_csv(rows, ",", "utf-8-sig", quoting=csv.QUOTE_ALL),
    "xlsx, margin, title": lambda rows: as_xlsx([["", *row] for row in titled(rows)]),
    "blank first column": lambda rows: as_csv([["", *row] for row in rows]),
}
