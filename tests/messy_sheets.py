"""Seeded task lists in messy layouts, each with the line that it means.

A file is never made undecidable on purpose: a price always has a header that says so, no two models have the
same times throughout, and the tasks' rows or ids are in working order.
"""

import csv
import random
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

from tests.sheets import write_book

ROLES = (
    "id",
    "words",
    "time",
    "before",
    "after",
    "spread",
    "station",
    "cost",
    "note",
    "mean",
    "total",
    "demand",
)
LANGUAGES = [
    "Task|Description|Time (s)|Predecessors|Successors|Std dev|Station|Cost|Remarks|Average|Total|Demand",
    "ID|Element|Duration|Preceded by|Followed by|Variance|Workstation|Price|Notes|Mean|Sum|Volume",
    "op_no|op_name|task_time|precedence|followers|sd|station|cost|comment|avg|TOTAL|qty",
    "Tsk|Descripton|Duraton|Precedesor|Sucessors|Deviaton|Station|Costs|Note|Average|Totals|Demand",
    "Nr.|Arbeitsgang|Zeit [s]|Vorgänger|Nachfolger|Streuung|Station|Kosten|Bemerkung|Mittelwert|Summe|Bedarf",
    "N°|Tâche|Durée|Antécédents|Successeurs|Écart|Poste|Coût|Remarque|Moyenne|Somme|Demande",
    "Tarea|Descripción|Tiempo|Precedencia|Sucesores|Desviación|Estación|Costo|Notas|Promedio|Suma|Demanda",
    "工序号|名称|时间|紧前工序|紧后工序|标准差|工位|成本|备注|平均|合计|需求",
    "Verk|Lýsing|Lengd|Undanfari|Arftaki|Frávik|Stöð||Athugasemd|Meðaltal|Samtals|",
    "Kazi|Maelezo|Muda|Inayotangulia|Inayofuata|Mkengeuko|Kituo||Maoni|Wastani|Jumla|",
]
KNOWN_LANGUAGES = 8
VERBS = ["Fit", "Bolt", "Glue", "Check", "Wire", "Clip", "Load", "Test", "Clean", "Pack"]
PARTS = ["frame", "motor", "lid", "hinge", "cable", "seal", "panel", "pump", "label", "guard"]
IDS = [
    lambda at: at,
    lambda at: at,
    lambda at: 10 * at,
    lambda at: f"T{at}",
    lambda at: f"OP-{5 * at:03}",
    lambda at: chr(64 + at),
]
MODELS = [["A", "B", "C"], ["M1", "M2", "M3"], ["Sedan", "Wagon", "Coupe"], ["Model X", "Model Y", "Model Z"]]


@dataclass
class Case:
    """`times` go by row, and `arcs` are pairs of rows. `traits` say how the file was made."""

    path: Path
    flags: dict
    times: list
    arcs: set
    demands: list
    traits: list = field(default_factory=list)

    def is_read_as(self, instance):
        row = {task.name: at for at, task in enumerate(instance.tasks)}
        arcs = {(row[name], at) for at, task in enumerate(instance.tasks) for name in task.after}
        demands = [model.demand for model in instance.models]
        shares = [each * sum(self.demands) for each in demands] == [
            each * sum(demands) for each in self.demands
        ]
        return [task.times for task in instance.tasks] == self.times and arcs == self.arcs and shares


class Maker:
    """Draws one line, and writes it down in one way."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.traits = []
        self.count = count = rng.randint(5, 24)
        language = rng.randrange(len(LANGUAGES) + 2)
        self.headed, self.known = language < len(LANGUAGES), language < KNOWN_LANGUAGES
        self.word = dict(zip(ROLES, LANGUAGES[language % len(LANGUAGES)].split("|"), strict=True))
        self.models = rng.choice(MODELS)[: rng.choice([1, 1, 2, 3])]
        self.names = rng.sample([f"{verb} {part}" for verb in VERBS for part in PARTS], count)
        self.ids = (
            self.names if self.has("names as ids", 0.12) else list(map(rng.choice(IDS), range(1, count + 1)))
        )
        digits, low, high = rng.choice([(0, 8, 90), (0, 8, 90), (1, 5, 60), (2, 0.2, 3), (0, 1, 9)])
        self.times = [self._times(rng.uniform(low, high), digits) for _ in range(count)]
        self.times[0] = [round(high * (0.5 + at / 4), digits or None) for at in range(len(self.models))]
        self.before = [
            sorted(
                rng.sample(range(max(0, at - 5), at), min(at, rng.choice([0, 1, 1, 1, 2, 2, 3]) or at == 1))
            )
            for at in range(count)
        ]
        self.before[-1] = sorted({*self.before[-1], count - 2})
        self.order = list(range(count))
        if self.ids is not self.names and self.has("shuffled", 0.1):
            rng.shuffle(self.order)
        self.links = rng.choice(["before"] * 4 + ["after", "both", "table", "table", "none"])
        self.demands = [1] * len(self.models)
        self.traits += [f"language {language}", f"links {self.links}", f"{len(self.models)} models"]

    def has(self, trait, chance):
        drawn = self.rng.random() < chance
        self.traits += [trait] * drawn
        return drawn

    def _times(self, time, digits):
        rng = self.rng
        times = [time] + [time * rng.choice([1, 1, rng.uniform(0.7, 1.4)]) for _ in self.models[1:]]
        if self.models[1:] and rng.random() < 0.1:
            times[rng.randrange(len(times))] = 0
        return [round(each, digits or None) for each in times]

    def columns(self, models):
        """Each column's role, header and cells."""
        rng, word, own = self.rng, self.word, [[row[at] for at in models] for row in self.times]
        join, none = (
            rng.choice([", ", ",", ";", "; ", " "][: 4 + (self.ids is not self.names)]),
            rng.choice(["", "", "-", 0]),
        )
        after = [[at for at, tasks in enumerate(self.before) if task in tasks] for task in range(self.count)]
        first, skipped = [row[0] or max(row) for row in own], rng.choice([0, "", "-"]) if models[1:] else 0
        found = [("id", word["id"], self.ids)]
        if self.ids is not self.names and self.has("descriptions", 0.6):
            found.append(("words", word["words"], self.names))
        style = rng.choice(["{1}", "{0} {1}"]) if self.known else "{1}"
        times = [
            (
                "time",
                style.format(word["time"], self.models[model]) if models[1:] else word["time"],
                [row[at] or skipped for row in own],
            )
            for at, model in enumerate(models)
        ]
        if self.models[1:] == [] and self.headed and self.has("stopwatch", 0.1):
            times[:0] = [
                ("reading", f"Obs {at}", [round(each * rng.uniform(0.9, 1.1), 2) for each in first])
                for at in range(1, rng.randint(4, 9))
            ]
        if self.has("deviations", 0.2):
            power = 1 + (min(first) >= 5 and self.has("variances", 0.4))
            spreads = [round(round(each * rng.uniform(0.02, 0.2), 2) ** power, 4) for each in first]
            times.append(("spread", word["spread"], spreads))
        if models[1:] and self.has("means", 0.15):
            times.append(("mean", word["mean"], [round(sum(row) / len(row), 3) for row in own]))
        lists = [
            (role, word[role], [join.join(str(self.ids[each]) for each in tasks) or none for tasks in lists])
            for role, lists in (("before", self.before), ("after", after))
            if self.links in (role, "both")
        ]
        found += times + lists if rng.random() < 0.6 else lists + times
        extras = [
            ("note", word["note"], [rng.choice(["", "", "two hands", "see drawing"]) for _ in own]),
            ("kind", "Work type" if self.known else "Gerð", [rng.choice(["VA", "NVA"]) for _ in own]),
            ("station", word["station"], [1 + at * 3 // self.count for at in range(self.count)]),
            ("cost", word["cost"], [rng.randint(1, 80) for _ in own]),
            (
                "running",
                "Cumulative" if self.known else "Alls",
                [round(each, 2) for each in accumulate(row[0] for row in own)],
            ),
        ]
        for role, header, cells in extras:
            needs_order = role in ("station", "running") and self.order != sorted(self.order)
            if (self.known or role != "cost") and not needs_order and self.has(role, 0.15):
                found.append((role, header, cells))
        if self.known and self.has("columns shuffled", 0.15):
            places = rng.sample(range(len(found)), len(found))
            kept = iter(sorted(at for at in places if found[at][0] == "time"))
            found = [found[next(kept) if found[at][0] == "time" else at] for at in places]
        return found

    def rows(self, models):
        rng, columns = self.rng, self.columns(models)
        roles = [role for role, *_ in columns]

        def row_of(label, values):
            values = iter(values)
            return [label if role == "id" else next(values) if role == "time" else "" for role in roles]

        def total(tasks):
            label = rng.choice([self.word["total"], self.word["total"], ""])
            return row_of(
                label, (round(sum(self.times[task][model] for task in tasks), 2) for model in models)
            )

        body = [[cells[task] for *_, cells in columns] for task in self.order]
        half = self.count // 2
        if self.ids is not self.names and self.has("subtotals", 0.08):
            body = [*body[:half], total(self.order[:half]), *body[half:], total(self.order[half:])]
        elif self.has("section", 0.08):
            body.insert(half, ["Final assembly"])
        if self.headed and self.has("spare rows", 0.1):
            body += [row_of("", [0] * len(models))] * rng.randint(1, 6)
        if self.has("total first", 0.1):
            body.insert(0, total(self.order))
            if "words" in roles and self.has("total named", 0.5):
                body[0][roles.index("words")] = "Gearbox assembly"
        elif self.has("total last", 0.25):
            body += [[]] * rng.randint(0, 1) + [total(self.order)]
        if models[1:] and self.headed and self.has("demand row", 0.25):
            self.demands = [10 * rng.randint(1, 30) for _ in models]
            body.append(row_of(rng.choice([self.word["demand"], ""]), self.demands))
        top = [[header for _, header, _ in columns]] * self.headed
        if self.headed and self.has("columns numbered", 0.05):
            top.append([f"({at})" for at, _ in enumerate(roles, 1)] * (len(roles) > 2))
        if self.has("title", 0.3):
            top = (
                rng.choice([[["Gearbox line"]], [["Line 4"], []], [["Study of May"], ["Revision", 3], []]])
                + top
            )
        indent = [""] * rng.choice([0, 0, 0, 1, 2])
        return [indent + row for row in top + body]

    def arc_rows(self):
        pairs = [(self.ids[one], self.ids[task]) for task, tasks in enumerate(self.before) for one in tasks]
        word = self.word
        styles = {
            "pairs": [list(pair) for pair in pairs],
            "from to": [["From", "To"], *map(list, pairs)],
            "task, predecessor": [[word["id"], word["before"]], *([task, one] for one, task in pairs)],
            "task, successor": [[word["id"], word["after"]], *map(list, pairs)],
            "misspelt": [["task", "precedesor"], *([task, one] for one, task in pairs)],
            "one cell": [["Relations"], *([f"{one};{task}"] for one, task in pairs)],
            "arrows": [[f"{one} -> {task}"] for one, task in pairs],
        }
        self.traits.append(style := self.rng.choice(list(styles)))
        return styles[style]

    def case(self, folder):
        flags, models = {"stations": 3}, list(range(len(self.models)))
        if self.has("workbook", 0.35):
            dense = all(map(all, self.times))
            if models[1:] and dense and self.known and self.has("sheet per model", 0.4):
                sheets, state = {}, self.rng.getstate()
                for at in models:
                    self.rng.setstate(state)
                    sheets[self.models[at]] = self.rows([at])
            else:
                sheets = {self.rng.choice(["Sheet1", "Tasks", "Line"]): self.rows(models)}
            if self.links == "table":
                sheets["Precedence"] = self.arc_rows()
            if self.has("side sheets", 0.4):
                sheets = {"Cover": [["Plant", "North"], ["Year", 2026]], **sheets}
                sheets["station_tools"] = [["Tool", "Owner"], ["Press", "Shop"], ["Driver", "Stores"]]
            typed = {name: [[_typed(cell) for cell in row] for row in rows] for name, rows in sheets.items()}
            path = write_book(folder / "tasks.xlsx", typed)
        else:
            path = self._text(folder / "tasks.csv", self.rows(models))
            if self.links == "table":
                flags["precedence"] = str(self._text(folder / "arcs.csv", self.arc_rows()))
        row = {task: at for at, task in enumerate(self.order)}
        arcs = {(row[one], row[task]) for task, tasks in enumerate(self.before) for one in tasks}
        times = [self.times[task] for task in self.order]
        return Case(path, flags, times, set() if self.links == "none" else arcs, self.demands, self.traits)

    def _text(self, path, rows):
        delimiter = self.rng.choice(",,;\t")
        if delimiter == ";":
            rows = [
                [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]
                for row in rows
            ]
        with open(path, "w", encoding=self.rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
        return path


def _typed(cell):
    return int(cell) if isinstance(cell, str) and cell.isdecimal() else cell if cell != "" else None
