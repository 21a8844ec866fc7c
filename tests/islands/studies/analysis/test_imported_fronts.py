import openpyxl
import pytest

from evaluation.errors import InputError
from islands.studies.analysis.imported_fronts import read_fronts

KNOWN = {"line": ("utility_work", "changeover")}
FRONT = [[1.5, 9], [4, 2]]


def read(folder, content, known=KNOWN, **options):
    file = folder / "tool.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_fronts(file, known, [], **options)


@pytest.mark.parametrize(
    "content",
    [
        "utility_work,changeover\n1.5,9\n4,2\n5,9\n4,2\n",
        "Changeover (EUR);Utility work [s];note\n9;1,5;a\n\n2;4;b\n",
        "Results of 3 May\n\nutility_work\tchangeover\r\n1.5\t9\r\n4\t2\r\n".encode("utf-16"),
        "\ufeffplan,f2,f1\n1,9,1.5\n2,2,4\n",
        ",0,1\n0,1.5,9\n1,4,2\n",
        "# utility_work,changeover\n1.5e+00,9.0e+00\n4.0e+00,2.0e+00\n",
        "# from the solver\n1.5,9\n4,2\n",
        "1.5 9\n4 2\n",
        "plan,f1,f2\n1,1.5,9\n2,4,2\nMin,1.5,2\n",
        "f1,f2\n1.5,9\nf1,f2\n4,2\n",
        "utility_work,changeover,feasible,cv\n1.5,9,TRUE,0\n4,2,yes,0\n0,0,false,0\n0,1,true,0.5\n",
    ],
)
def test_usual_forms_give_the_same_front(tmp_path, content):
    (run,) = read(tmp_path, content)
    assert (run.instance, run.contender, run.objectives) == ("line", "tool", KNOWN["line"])
    assert run.front.tolist() == FRONT


def test_runs_are_told_apart_and_keep_their_time(tmp_path):
    text = (
        "Problem,Method,Run,Runtime (ms),a,b,c\np,x,1,500,1,2,\np,x,1.0,1500,2,1,\np,x,2,,,,\nq,y,1,20,,3,4\n"
    )
    runs = read(tmp_path, text, {})
    assert [(run.instance, run.seed, run.objectives, len(run.front)) for run in runs] == [
        ("p", "1", ("a", "b"), 2),
        ("p", "2", ("a", "b"), 0),
        ("q", "1", ("b", "c"), 1),
    ]
    assert runs[0].seconds == 1.5


def test_blank_lines_separate_the_runs_of_a_plain_data_file(tmp_path):
    assert [run.front.tolist() for run in read(tmp_path, "1.5 9\n4 2\n\n3 3\n")] == [FRONT, [[3, 3]]]


def test_a_header_alone_is_an_empty_front(tmp_path):
    assert read(tmp_path, "utility_work,changeover\n")[0].front.shape == (0, 2)


def test_columns_of_other_names_are_read_only_when_listed(tmp_path):
    text = "setup,work\n9,1.5\n2,4\n"
    with pytest.raises(InputError, match="needs the columns utility_work, changeover"):
        read(tmp_path, text)
    assert read(tmp_path, text, objectives=["work", "setup"])[0].front.tolist() == FRONT


def test_each_sheet_of_a_workbook_is_a_contender(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the experiment"])
    for name in ("SPEA2", "MOEAD"):
        sheet = book.create_sheet(name)
        for row in [KNOWN["line"], *FRONT]:
            sheet.append(row)
    book.save(tmp_path / "all.xlsx")
    runs = read_fronts(tmp_path / "all.xlsx", KNOWN, [])
    assert [(run.contender, run.front.tolist()) for run in runs] == [("SPEA2", FRONT), ("MOEAD", FRONT)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("f1,f2\n1,nan\n2,3\n", "cell B2"),
        ("f1,f2\nnan,inf\n2,3\n", "cell A2"),
        ("f1,f2\n1,\n2,3\n", "cell B2.*blank"),
        ("f1,f2\n1,5,9\n4,2\n", "past the last header"),
        ("f1;f2\n1,500;9\n", "--decimal"),
        ("0,1\n1.5,9\n", "could be a point or column numbers"),
        ("f1,f1\n1,2\n", "heads two columns"),
        ("seed,f1,f2\n1,1,2\n,2,1\n", "every row needs its seed"),
        ("f1,f2\n1,1e300\n", "past the limit"),
        ("1,2,3\n", "needs the columns"),
    ],
)
def test_doubtful_files_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"tool.csv: .*{message}"):
        read(tmp_path, content)
