"""One small line, written in many ways."""

import csv
import io
import random
import re
import zipfile
from datetime import date, time, timedelta

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from evaluation.errors import InputError
from evaluation.readers import ReadOptions, read_instance
from tests.sheets import after_of, demands_of, read_sheet, times_of, write_book

TIMES = [22, 12.5, 30, 18, 41, 9, 65]
OTHER = [25, 0, 28, 21, 0, 14, 50]
SPREADS = [2.1, 1, 3.5, 1.2, 4, 0.8, 6]
AFTER = [[], [1], [1], [2], [], [3, 5], [4, 6]]
WORDS = ["Load frame", "Fit motor", "Station check", "Cycle test", "Total clean", "Fit lid", "Pack"]
TWO = [list(pair) for pair in zip(TIMES, OTHER, strict=True)]


def rows(layout, ids=range(1, 8), none="", join=", ", wrap="{}", show=str):
    """Columns by letter: id, words, time, other time, spread, predecessors, followers, row, station."""
    ids = list(ids)

    def listed(tasks):
        return wrap.format(join.join(str(ids[task - 1]) for task in tasks)) if tasks else none

    columns = {
        "i": ids,
        "w": WORDS,
        "t": [show(each) for each in TIMES],
        "o": [show(each) if each else "" for each in OTHER],
        "s": SPREADS,
        "p": [listed(tasks) for tasks in AFTER],
        "f": [listed([at for at, tasks in enumerate(AFTER, 1) if task in tasks]) for task in range(1, 8)],
        "r": range(7),
        "c": [1, 1, 2, 2, 2, 3, 3],
        "m": [(one + other) / 2 for one, other in TWO],
        "$": [40, 35, 12, 60, 15, 22, 31],
        "_": [""] * 7,
    }
    return [list(row) for row in zip(*(columns[letter] for letter in layout), strict=True)]


def text(table, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(table)
    return out.getvalue()


def typed(table):
    """As Excel stores what is typed."""

    def stored(value):
        try:
            return float(value)
        except ValueError:
            return value or None

    return [[stored(value) for value in row] for row in table]


def check(folder, content, expected=TIMES, **options):
    instance, notes = read_sheet(folder, content, **options)
    assert (times_of(instance), after_of(instance)) == (expected, AFTER), "\n".join(notes)
    return instance, "\n".join(notes)


HEAD = ["Task", "Time", "Predecessors"]
ONE_MODEL = [
    ("itp", "Task|Time|Predecessors"),
    ("itp", " TASK ID | TASK TIME (SEC) | IMMEDIATE PREDECESSOR(S) "),
    ("itp", "task_id|time_s|preds"),
    ("itp", "TaskNo|ProcessingTime[s]|DependsOn"),
    ("itp", "Taks|Tiem|Predecesors"),
    ("itp", "Task|Operaton time|Predecessors"),
    ("itp", "Tsk|Duraton|Precedense"),
    ("itp", "#|t|after"),
    ("itp", "Element|Seconds|Must follow"),
    ("itp", "Work element|Std time|Preceded by"),
    ("itp", "Op|Cycle time|Before"),
    ("itf", "Op|Cycle time|Before"),
    ("itf", "Task|Time|Successors"),
    ("itf", "Task|Time|Task that must follow"),
    ("itp", "Task|Time|Tasks that must precede"),
    ("itf", "Task|Time|Must precede"),
    ("itf", "Task|Time|Following tasks"),
    ("itpf", "Task|Time|Predecessors|Followers"),
    ("pti", "Predecessors|Time|Task"),
    ("iwtp", "Nr.|Arbeitsgang|Vorgabezeit [s]|Vorgänger"),
    ("iwtp", "Vorgang|Vorgangsname|Vorgangsdauer|Vorgänger"),
    ("iwtp", "N°|Tâche|Durée (s)|Antécédents"),
    ("iwtp", "Tarea|Descripción|Tiempo (seg)|Tareas precedentes"),
    ("iwtp", "№|Операция|Время, с|Предшествующие операции"),  # noqa: RUF001
    ("iwtp", "工序号|工序名称|作业时间(秒)|紧前工序"),
    ("iwtp", "İŞ NO|AÇIKLAMA|SÜRE (SN)|ÖNCÜLLER"),
    ("iwtp", "Verk|Lýsing|Lengd|Undanfari"),
    ("iwtsp", "Verk|Lýsing|Lengd|Frávik|Undanfari"),
    ("ipt", "Kazi|Inayotangulia|Muda"),
    ("witp", "Maelezo|Kazi|Muda|Inayotangulia"),
    ("itpc", "Kazi|Muda|Inayotangulia|Kituo"),
    ("iwtsp", "Task|Name|Mean|SD|Predecessors"),
    ("itsp", "Task|Mean time|Std|Predecessors"),
    ("itsp", "Task|Time (s)|Time std. dev. (s)|Predecessors"),
    ("itsp", "Task|Time|\u03c3|Predecessors"),
    ("itsp", "Task|μ|\u03c3|Predecessors"),
    ("itsp", "Task|Avg|Std|Predecessors"),
    ("itsp", "Task|time|time_std|Predecessors"),
    ("itsp", "Task|Standard time|Standard deviation|Predecessors"),
    ("itsp", "Task|Time|± s|Predecessors"),
    ("itsp", "Task|Time|Time varaince|Predecessors"),
    ("itsp", "Aufgabe|Zeit|Standardabweichung|Vorgänger"),
    ("ist$p", "Task|Min time|Time|Max time|Predecessors"),
    ("i$tp", "Task|Observed time|Standard time|Predecessors"),
    ("ist$p", "Task|Setup time|Task time|Cost|Predecessors"),
    ("it$p", "Task|Time|Lbs|Predecessors"),
    ("it$p", "Task|Time|Cumulative time|Predecessors"),
    ("it$p", "Task|Time|Start time|Predecessors"),
    ("i$stp", "Task|Manual time|Walk time|Total time|Predecessors"),
    ("i$stp", "Task|Obs 1|Obs 2|Average|Predecessors"),
    ("ritp", "|Task|Time|Predecessors"),
    ("ritp", "Unnamed: 0|Task|Time|Predecessors"),
    ("_it_p", "|Task|Time||Predecessors"),
    ("wtp", "Task|Time|Predecessors"),
    ("tp", "Time|Predecessors"),
    ("citp", "Station|Task|Time|Predecessors"),
    *[(layout, None) for layout in ("itp", "ipt", "iwtp", "iwpt", "itsp", "wtp", "tp", "itpw")],
]


@pytest.mark.parametrize(("layout", "headers"), ONE_MODEL)
def test_headers(tmp_path, layout, headers):
    table = ([headers.split("|")] if headers else []) + rows(layout)
    check(tmp_path, text(table))
    check(tmp_path, text([["Line 4: gearbox"], ["Author", "Planning"][: len(layout) - 1], [], *table], ";"))


@pytest.mark.parametrize(
    ("layout", "headers", "models"),
    [
        ("itop", "Task|A|B|Predecessors", "A B"),
        ("itop", "Task|Model A|Model B|Predecessors", "A B"),
        ("itop", "Task|Time A (s)|Time B (s)|Predecessors", "A B"),
        ("itop", "Task|Time (Sedan)|Time (Wagon)|Predecessors", "Sedan Wagon"),
        ("itop", "task|time_m1|time_m2|pred", "m1 m2"),
        ("itop", "Task|Time (S)|Time (L)|Predecessors", "S L"),
        ("itop", "Task|Van|Cabrio|Predecessors", "Van Cabrio"),
        ("itop", "Task|Var A|Var B|Predecessors", "Var_A Var_B"),
        ("itop", "Task|Style|Active|Predecessors", "Style Active"),
        ("itop", "Task|Pro|Std|Predecessors", "Pro Std"),
        ("itop", "Task|Time 1|Time 2|Predecessors", "1 2"),
        ("itop", "Task|Model 1|Model 2|Predecessors", "1 2"),
        ("itop", "Task|100|200|Predecessors", "100 200"),
        ("itop", "Task|Basic|Premium|Predecessors", "Basic Premium"),
        ("itop", "Task|Standard|Deluxe|Predecessors", "Standard Deluxe"),
        ("itop", "Task|Time Standard|Time Deluxe|Predecessors", "Standard Deluxe"),
        ("itop", "Task|Sedan|Station wagon|Predecessors", "Sedan Station_wagon"),
        ("itop", "Task|Type A|Type B|Predecessors", "A B"),
        ("itop", "Task|Pro|Pro Max|Predecessors", "Pro Pro_Max"),
        ("itop", "Task|Time Manual|Time Auto X|Predecessors", None),
        ("itop", "Task|Top load|Front load|Predecessors", "Top_load Front_load"),
        ("itop", "Task|50 kg|80 kg|Predecessors", "50_kg 80_kg"),
        ("itop", "Task|Sedan|Range Rover|Predecessors", "Sedan Range_Rover"),
        ("itop", "Task|Time A|Tiem B|Predecessors", "A B"),
        ("itop", "Task|Time A|Tyme B|Predecessors", "A Tyme_B"),
        ("itop", "Task|=1+1|<script>|Predecessors", "=1+1 <script>"),
        ("itop", "Vorgang|Zeit Modell A|Zeit Modell B|Vorgänger", "A B"),
        ("itomp", "Task|A|B|Weighted average|Predecessors", "A B"),
        ("itomp", "Task|A|B|Weighted time|Predecessors", "A B"),
        ("itomp", "Task|Time A|Time B|Time|Predecessors", "A B"),
        ("itsosp", "Task|Time A|SD A|Time B|SD B|Predecessors", "A B"),
        ("itsosp", "Task|Mean A|Std A|Mean B|Std B|Predecessors", "A B"),
        ("ito$p", "Task|A|B|Cost|Predecessors", "A B"),
        ("ito$p", "Task|Time A|Time B|Lbs|Predecessors", "A B"),
        ("iwtop", "Verk|Lýsing|Jeppi|Rúta|Undanfari", "Jeppi Rúta"),
        ("itop", None, "A B"),
        ("ipto", None, "A B"),
    ],
)
def test_models(tmp_path, layout, headers, models):
    content = text(([headers.split("|")] if headers else []) + rows(layout))
    if models is None:
        with pytest.raises(InputError, match="--times"):
            read_sheet(tmp_path, content)
        return
    instance, notes = check(tmp_path, content, TWO)
    assert list(demands_of(instance)) == [name.replace("_", " ") for name in models.split()]
    assert "models count equally" in notes


@pytest.mark.parametrize(
    "top",
    [
        [["Task", "Time (s)", "", "Predecessors"], ["", "A", "B", ""]],
        [["", "Time (s)", "", ""], ["Task", "A", "B", "Predecessors"]],
        [["Task", "A", "B", "Predecessors"], ["", "s", "s", ""]],
        [["Task", "Time A", "Time B", "Predecessors"], ["[-]", "[s]", "[s]", "[-]"]],
        [["Task", "A (s)", "B (s)", "Predecessors"], ["-", "s", "s", "-"]],
        [["Task", "Model", "Model", "Immediate"], ["", "A", "B", "predecessors"]],
    ],
)
def test_two_rows_of_headers(tmp_path, top):
    assert list(demands_of(check(tmp_path, text(top + rows("itop")), TWO)[0])) == ["A", "B"]


def test_merged_headers(tmp_path):
    table = [
        ["Gearbox line"],
        ["Task", "Time (s)", None, "Predecessors"],
        [None, "A", "B"],
        *typed(rows("itop")),
    ]
    book = load_workbook(path := write_book(tmp_path / "m.xlsx", {"Line": table}))
    for cells in ("A1:D1", "A2:A3", "B2:C2", "D2:D3"):
        book.active.merge_cells(cells)
    book.save(path)
    instance = read_instance(path, ReadOptions(stations=2)).instance
    assert (times_of(instance), after_of(instance), demands_of(instance)) == (TWO, AFTER, {"A": 1, "B": 1})


def test_what_a_workbook_knows_beyond_its_values(tmp_path):
    path = write_book(tmp_path / "a.xlsx", {"Line": [HEAD, [(7, "000"), 5], [(8, "000"), "=B2*2", 7]]})
    with zipfile.ZipFile(path) as saved:
        parts = {
            name: re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>10</v>", saved.read(name))
            for name in saved.namelist()
        }
    with zipfile.ZipFile(path, "w") as calculated:
        for name, part in parts.items():
            calculated.writestr(name, part)
    instance = read_instance(path, ReadOptions(stations=2)).instance
    assert (times_of(instance), instance.tasks[1].after) == ([5, 10], ["007"])

    book = load_workbook(write_book(path, {"Line": [HEAD, [1, 5], [2, 6, 1]]}))
    book.active.row_dimensions[3].hidden = True
    book.save(path)
    assert "Hidden rows count as tasks: 3." in read_instance(path, ReadOptions(stations=2)).notes
    book.active["A3"].font = Font(strike=True)
    book.save(path)
    with pytest.raises(InputError, match="cell A3: is struck through"):
        read_instance(path, ReadOptions(stations=2))


IDS = [range(1, 8), "ABCDEFG", [f"T{at}" for at in range(1, 8)], range(10, 80, 10), [3, 5, 8, 13, 21, 34, 55]]
IDS += [[f"OP-{at:03}" for at in range(5, 40, 5)], WORDS, ["1.1", "1.2", "1.3", "2.1", "2.2", "3.1", "3.2"]]
LISTS = [(",", "{}"), (";", "{}"), (", ", "{}"), (", ", "[{}]"), (" ", "{}"), (" and ", "{}"), ("\n", "{}")]


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("headers", [[HEAD], [["Kazi", "Muda", "Inayotangulia"]], []])
def test_ids_and_lists(tmp_path, ids, headers):
    for none in ("", "-", "0", "[]", "None", "\u2014"):
        for at, (join, wrap) in enumerate(LISTS[: 4 if ids is WORDS else None]):
            content = text(headers + rows("itp", ids, none, join, wrap), ",;\t"[at % 3])
            assert [task.name for task in check(tmp_path, content)[0].tasks] == list(map(str, ids))


@pytest.mark.parametrize("ids", IDS[:5])
@pytest.mark.parametrize("headers", [[HEAD], []])
def test_rows_in_any_order(tmp_path, ids, headers):
    for seed in range(8):
        table = rows("itp", ids, join=",")
        random.Random(seed).shuffle(table)
        tasks = {task.name: task for task in read_sheet(tmp_path, text(headers + table)).instance.tasks}
        names = list(map(str, ids))
        assert [tasks[name].times[0] for name in names] == TIMES
        assert [[names.index(each) + 1 for each in tasks[name].after] for name in names] == AFTER


@pytest.mark.parametrize("ids", [IDS[1], IDS[2]])
def test_lists_may_give_numbers_for_ids(tmp_path, ids):
    check(tmp_path, text([HEAD] + [[name, *row] for name, row in zip(ids, rows("tp"), strict=True)]))


@pytest.mark.parametrize("ids", [IDS[0], IDS[3], range(100, 800, 100)])
@pytest.mark.parametrize("headers", [[HEAD], []])
def test_lists_that_excel_took_for_numbers(tmp_path, ids, headers):
    assert "is read as tasks" in check(tmp_path, headers + typed(rows("itp", ids, join=".")))[1]


def chain(last, count=12):
    return [HEAD, *([task, 5, None] for task in range(1, count)), [count, 5, last]]


def test_a_lost_zero_is_restored_or_refused(tmp_path):
    assert after_of(read_sheet(tmp_path, chain(1.1)).instance)[-1] == [1, 10]
    assert after_of(read_sheet(tmp_path, chain((3_011, "#,##0"))).instance)[-1] == [3, 11]
    for content in (chain(9.1), text(chain("9,1"), ";")):
        with pytest.raises(InputError, match=r"cell C13.*write '9; 1' or '9; 10'"):
            read_sheet(tmp_path, content)
    table = chain(None)
    table[5][2] = 4.1
    assert after_of(read_sheet(tmp_path, table).instance)[4] == [1, 4]


def clock(seconds):
    return f"{int(seconds // 60)}:{seconds % 60:04.1f}".removesuffix(".0")


@pytest.mark.parametrize(
    "show",
    [
        lambda seconds: str(seconds).replace(".", ","),
        clock,
        lambda seconds: f"00:0{clock(seconds)}",
        lambda seconds: f"{seconds} s",
        lambda seconds: f"{int(seconds // 60)} min {seconds % 60} sec",
        lambda seconds: clock(seconds) if seconds > 60 else seconds,
        lambda seconds: f"\xa0{seconds:.2f} ",
    ],
)
@pytest.mark.parametrize("headers", [[["Task", "A", "B", "Predecessors"]], []])
def test_times_as_text(tmp_path, show, headers):
    for delimiter in ",;\t":
        check(tmp_path, text(headers + rows("itop", show=show), delimiter), TWO)


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        ([time(0, 0, 22), time(0, 1, 5)], [22, 65]),
        ([timedelta(seconds=22), timedelta(seconds=65.5)], [22, 65.5]),
        ([(22 / 86400, "mm:ss"), (60 / 86400, "mm:ss")], [22, 60]),
        ([(time(0, 22), "h:mm"), (time(1, 5), "h:mm")], [22, 65]),
        ([(time(0, 22), "h:mm"), "1:05"], [22, 65]),
        ([(time(0, 22), "h:mm"), (timedelta(hours=25, minutes=10), "[h]:mm:ss")], [22, 1510]),
        ([(time(0, 2), "mm:ss"), 45], [120, 45]),
        ([22 / 86400, 65 / 86400], [22, 65]),
    ],
)
def test_excel_time_cells_are_seconds(tmp_path, cells, seconds):
    instance, notes = read_sheet(tmp_path, [HEAD, [1, cells[0]], [2, cells[1], 1]])
    assert times_of(instance) == seconds
    assert "Times are in seconds" in "".join(notes)


def test_units(tmp_path):
    instance, notes = read_sheet(tmp_path, "Takt (s),90 / Task,Time (min) / 1,0.5 / 2,1.25", stations=None)
    assert (times_of(instance), instance.takt) == ([0.5, 1.25], 1.5)
    assert "Times are in minutes, and so are --takt and every result." in notes
    assert times_of(read_sheet(tmp_path, "Task,A (min),B (s) / 1,0.5,20").instance) == [[30, 20]]
    assert times_of(read_sheet(tmp_path, "Task,Time (min),Time (s) / 1,0.5,30").instance) == [30]
    assert times_of(read_sheet(tmp_path, "Task,Time (min) / 1,0:30 / 2,2").instance) == [30, 120]


@pytest.mark.parametrize(
    "last",
    [
        [["Total", "", 197.5]],
        [["", "TOTAL WORK CONTENT:", 197.5]],
        [["Σ", "", 197.5]],
        [["", "", "=SUM(C2:C8)"]],
        [[8, "Total", 197.5]],
        [["", "", 197.5]],
        [["Samtals", "", 197.5]],
        [["Summe", "", "=SUM(C2:C8)"]],
        [["Total (7 tasks)", "", 197.5, "-"]],
        [["Sum of task times", "", 197.5], ["Average", "", 28.2], ["Max", "", 65]],
        [[], ["Total", "", 197.5], [], ["Times from the study in May"]],
        [["Total", "", 197.5], ["Theoretical minimum of stations", "", 3.3], ["Line efficiency", "", "82%"]],
        [["Total", "", 197.5], ["Samples taken", "", 20]],
        [[8], [9]],
    ],
)
@pytest.mark.parametrize("ids", IDS[:3])
def test_rows_under_the_list(tmp_path, last, ids):
    if last[0] == [8] and ids is not IDS[0]:
        last = [[]]
    table = [["Task", "Description", "Time", "Predecessors"], *rows("iwtp", ids), *last]
    check(tmp_path, text(table))


def test_headings_subtotals_and_repeated_headers(tmp_path):
    table = rows("itp")
    table = [HEAD, ["Pre-assembly"], *table[:3], ["Subtotal", 64.5], [], HEAD, ["Final"], *table[3:]]
    assert "Not tasks: row 2 ('Pre-assembly'), row 6" in check(tmp_path, text(table))[1]


def test_a_last_task_may_equal_the_sum_of_the_rest(tmp_path):
    assert times_of(read_sheet(tmp_path, "Task,Time / 1,2 / 2,3 / 3,5").instance) == [2, 3, 5]
    content = "Task,Time,After / Cut,2, / Drill,3,Cut / Total check,5,Drill"
    assert times_of(read_sheet(tmp_path, content).instance) == [2, 3, 5]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "mac_roman"])
def test_encodings(tmp_path, encoding):
    table = [["Nr", "Tätigkeit", "Zeit", "Vorgänger"], *rows("iwtp")]
    table[1][1] = "Gehäuse prüfen"
    assert check(tmp_path, text(table, ";").encode(encoding))[0].tasks[0].description == "Gehäuse prüfen"


@pytest.mark.parametrize(
    "content",
    [
        "Task,Time,Predecessors / 1,22 / 2,12.5,1 / 3,30,1 / 4,18,2 / 5,41, / 6,9,3,5 / 7,65,4,6",
        "Task,Time,Predecessors, / 1,22,, / 2,12.5,1, / 3,30,1, / 4,18,2, / 5,41,, / 6,9,3,5 / 7,65,4,6",
        "1,22 / 2,12.5,1 / 3,30,1 / 4,18,2 / 5,41 / 6,9,3,5 / 7,65,4,6",
        "Task,Time,Pred1,Pred2 / 1,22,0,0 / 2,12.5,1,0 / 3,30,1,0 / 4,18,2,0 / 5,41,,0 / 6,9,3,5 / 7,65,4,6",
        "Task,Preds,Time / 1,[],22 / 2,[1],12.5 / 3,[1],30 / 4,[2],18 / 5,[],41 / 6,[3, 5],9 / 7,[4, 6],65",
        "Task;Time;Pred / 1;22; / 2;12,5;1 / 3;30;1 / 4;18;2 / 5;41; / 6;9;3 / ;;5 / 7;65;4 / 7;65;6",
        "Task Time Pred / 1 22 - / 2 12.5 1 / 3 30 1 / 4 18 2 / 5 41 - / 6 9 3,5 / 7 65 4,6",
        "|Task|Time|Pred| / |---|---|---| / |1|22|| / |2|12.5|1| / |3|30|1| / |4|18|2| / |5|41|| / |6|9|3,5|"
        " / |7|65|4,6|",
        "Task;1;2;3;4;5;6;7 / Time;22;12,5;30;18;41;9;65 / Predecessors;-;1;1;2;-;3,5;4,6",
    ],
)
def test_other_shapes(tmp_path, content):
    check(tmp_path, content)


@pytest.mark.parametrize(
    ("encoding", "headers"),
    [
        ("gbk", "工序,名称,作业时间,紧前工序"),
        ("cp932", "作業,内容,時間,先行作業"),
        ("cp866", "Код,Название,Время,Предшественники"),
    ],
)
def test_headers_reveal_the_code_page(tmp_path, encoding, headers):
    assert (
        headers.split(",")[2]
        in check(tmp_path, text([headers.split(","), *rows("iwtp")]).encode(encoding))[1]
    )


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    content = "Task,Name,Time\n1,Gehäuse prüfen,5\n2,Caf".encode() + b"\xe9,6"
    assert [task.description for task in read_sheet(tmp_path, content).instance.tasks] == [
        "Gehäuse prüfen",
        "Café",
    ]


def test_columns_in_reverse_order(tmp_path):
    instance = read_sheet(
        tmp_path, "Pred,B,A,Task / ,6,5,1.0 / 1.0,8,7,2.0 / ,14,12,Total / ,10,20,Demand"
    ).instance
    assert ([task.name for task in instance.tasks], times_of(instance)) == (["1", "2"], [[6, 5], [8, 7]])
    assert demands_of(instance) == {"B": 1, "A": 2}


def test_a_row_for_each_task_and_model(tmp_path):
    table = [
        [task, model, seconds, after]
        for (task, after), pair in zip(rows("ip"), TWO, strict=True)
        for model, seconds in zip("AB", pair, strict=True)
        if seconds
    ]
    check(tmp_path, text([["Task", "Model", "Time", "Predecessors"], *table]), TWO)


def test_ticks_for_the_models_that_need_a_task(tmp_path):
    content = "Task,Time,Model A,Model B / 1,5,x,x / 2,7,,x"
    assert times_of(read_sheet(tmp_path, content).instance) == [[5, 5], [0, 7]]
    content = "Task,Time,A,B / 1,5,1,1 / 2,7,0,1"
    assert times_of(read_sheet(tmp_path, content, demand="A=1,B=2").instance) == [[5, 5], [0, 7]]


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("Task,M1,M2 / 1,5,1 / 2,6,1", [[5, 1], [6, 1]]),
        ("Task,t_A,t_B / 1,5,1 / 2,6,1", [[5, 1], [6, 1]]),
        ("Task,A,B,Min,Max / 1,5,9,5,9 / 2,6,4,4,6", [[5, 9], [6, 4]]),
        ("Task,Min / 1,5 / 2,6", [5, 6]),
        ("Task,Workload / 1,5 / 2,6", [5, 6]),
        ("Task,Time,Models / 1,5,All / 2,6,A / 3,7,B", [[5, 5], [6, 0], [0, 7]]),
        ("Task,Time,Type / 1,5,Press / 2,6,Glue", [5, 6]),
        ("Task,Time / Mix,5 / Quantity check,6 / Pack,4", [5, 6, 4]),
        ("Task,Time / 1,12:00:22 AM / 2,12:01:05 AM / 3,:30", [22, 65, 30]),
        ("11,- / 17,[1] / 9,[2] / 5,[2]", [11, 17, 9, 5]),
        ("A,5", [5]),
        ("5 / 6", [5, 6]),
    ],
)
def test_small_lists(tmp_path, content, times):
    assert times_of(read_sheet(tmp_path, content).instance) == times


def test_flags_override_the_headers(tmp_path):
    content = text([["Number", "Time", "Cost", "Successors", "Key"], *rows("r$tpi")])
    _, notes = check(
        tmp_path, content, id="E", times=["cost"], predecessors=["Successors"], ignore=["Number"]
    )
    assert "times: 'Cost' (C)" in notes
    assert "not used: 'Time' (B)" in notes
    check(tmp_path, text([[1, 2, 3], *rows("itp")]), header_row=1)
    check(tmp_path, text([["Task", "A", "B", "Predecessors"], *rows("itop")]), ignore=["B"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Task,Time,Pred / 1,5,3 / 2,5,1 / 3,5,2", r"cell C\d.*precedence cycle: 1 -> 2 -> 3 -> 1"),
        ("a,b,c / 1,5,- / 2,5,1;4 / 3,5,2 / 4,5,3", r"precedence cycle: 2 -> 3 -> 4 -> 2"),
        ("Task,Time,Pred / 1,5, / 2,5,2", r"cell C3.*precedence cycle: 2 -> 2"),
        ("Task,Time,Pred / 1,5, / 2,5,9", "cell C3.*unknown task '9'"),
        ("A,5,- / B,5,A / C,5,B / D,5,X / E,5,C", "cell C4.*unknown task 'X'"),
        ("Task,Time,Pred / 0,5,0 / 1,5,0", "cell C2.*if 0 means no task"),
        ("Time,Pred / 5,[] / 6,[0] / 7,[1]", "cell B3.*unknown task '0'"),
        ("Task,Time,Pred / 1,5, / 2,5, / 3,5, / 4,5,1-3", "cell C5.*two tasks or a range"),
        ("Task,Time / 1,5 / 1,6", "cell A3.*task 1 is already in cell A2"),
        ("Task,Time / 1,5 / ,6 / 3,7", "cell A3.*every task needs an id"),
        ("Task,Time / 1,5 / 2, / 3,7", "cell B3.*has no time"),
        ("Task,Time / 1,5 / 2,-6", "cell B3.*got -6"),
        ("Task,Time / 1,5 / 2,NaN", "cell B3"),
        ("Task,A,B / 1,5,6 / 2,NaN,7 / 3,4,4", "cell B3.*not a number"),
        ("Task,Time / 1,5 / 2,n/a", "cell B3"),
        ("Task,Time / 1,5 / 2,inf", "cell B3.*not a number"),
        ("Task,Time / 1,5 / 2,10-12", "cell B3.*not a number"),
        ("Task,A,B / 1,5,6 / 2,7,tbd / 3,4,4", "cell C3.*not a number"),
        ("Task,A,B / 1,5,6 / 2,7,#REF! / 3,4,4", "cell C3.*error #REF!"),
        ("1,abc,- / 2,5,1 / 3,6,2 / 4,7,2", "cell B1.*not a number"),
        ("A,abc,- / B,5,- / C,6,B / D,7,B", "cell B1.*not a number"),
        ("Task;Time / 1;1,250 / 2;900", "cell B2.*--decimal"),
        ("Task,Time,Pred / 1,12,5, / 2,10,1 / 3,8,5,1", "cell C2.*put quotes"),
        ("Task,Pred,Time / 1,,5 / 2,1,6 / 3,1,2,7", "cell D4.*put quotes"),
        ("Task,Time / 1,12,5 / 2,10,5", "cell C2.*put quotes"),
        ("Task,Time,Time / 1,5,6 / 2,7,9", "cell B1.*--times"),
        ("Task,Manual time,Machine time / 1,5,6 / 2,7,9", "cell B1.*--times"),
        ("Task,Pro,Max / 1,5,6 / 2,7,6", "--times"),
        ("a,b,c / 1,5,2;3 / 2,6,4 / 3,7,4 / 4,8,", "cell C1.*--successors C"),
        ("Task,Description / 1,Cut / 2,Drill", "no column of task times"),
        ("Task,Time,Pred", "no tasks|no column"),
        ([HEAD, [1, 5], [2, date(2026, 5, 1)]], "cell B3.*format the cell as a number"),
        ([HEAD, [1, 5], [2, 5, date(2026, 4, 6)]], "cell C3.*format the column as Text"),
        ([HEAD, [1, 5], [2, "=B2*2"]], "cell B3.*no saved result"),
        ([HEAD, [1, 5], [2, 5, "#N/A"]], "cell C3.*error #N/A"),
        ([HEAD, [1, time(0, 0, 22)], [2, (45, "mm:ss")]], "cell B3.*type it again"),
    ],
)
def test_refusals_name_the_cell(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_sheet(tmp_path, content)
