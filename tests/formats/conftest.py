from pathlib import Path

import pytest
import xlsxwriter

from plotplan.errors import InputError
from plotplan.formats.load import load_plant


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[1] / "plant" / "samples"


@pytest.fixture(scope="session")
def configs():
    return Path(__file__).parents[2] / "configs"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in the working folder, so that messages name it briefly."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return Path(name)

    return write


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def workbook(edit=None, **sheets):
        with xlsxwriter.Workbook("plant.xlsx", {"default_date_format": "d-mmm"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name.replace("_", " "))
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            if edit:
                edit(book.worksheets()[0])
        return Path("plant.xlsx")

    return workbook


@pytest.fixture
def notices():
    return []


@pytest.fixture
def load(notices):
    return lambda source: load_plant(source, notify=notices.append)


@pytest.fixture
def problems(load):
    def problems(source):
        with pytest.raises(InputError) as caught:
            load(source)
        return list(caught.value.problems)

    return problems


@pytest.fixture(scope="session")
def typed():
    """A plant with types, access, rows, near, sides, drops and scenarios."""
    return Path(__file__).with_name("typed.yaml")
