"""Spreadsheets for tests."""

from openpyxl import Workbook

from evaluation.readers import ReadOptions, read_instance


def write_book(path, sheets):
    """`sheets` maps names to rows. A cell is a value, or a value with its number format."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    book.save(path)
    return path


def read_sheet(folder, content, **options):
    """Read text (with ` / ` for a new line), bytes, rows, or named sheets of rows."""
    if isinstance(content, list | dict):
        path = write_book(
            folder / "tasks.xlsx", content if isinstance(content, dict) else {"Sheet1": content}
        )
    else:
        path = folder / "tasks.csv"
        path.write_bytes(content.replace(" / ", "\n").encode() if isinstance(content, str) else content)
    return read_instance(path, ReadOptions(**(options if "takt" in options else {"stations": 3} | options)))


def times_of(instance):
    return [task.times if len(task.times) > 1 else task.times[0] for task in instance.tasks]


def after_of(instance):
    """Each task's predecessors, by position from 1."""
    position = {task.name: at for at, task in enumerate(instance.tasks, 1)}
    return [sorted(position[name] for name in task.after) for task in instance.tasks]


def demands_of(instance):
    return {model.name: model.demand for model in instance.models}
