"""Files as people save them, and files that are wrong."""

import unicodedata

import numpy as np
import openpyxl
import polars as pl
import pytest

import interim
from interim_app.store.matchings import read_named_pairs
from interim_app.store.pairs import read_table
from interim_app.tables.formats import sources
from interim_app.tables.formats.writing import SUFFIXES, write_table
from markets import COLUMNS

HEADER = ",".join(COLUMNS) + "\n"
CLEAN = HEADER + "Zoë,007,0.5,1.25,2,-3\nNA,007,1500,0.75,,\nNA,NA,1,1,0.125,\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def assert_is_clean(path, **keywords):
    table = read_table(path, **keywords)
    priors, oracle = table.market.priors, table.market.oracle
    assert (table.applicants, table.positions) == (["Zoë", "NA"], ["007", "NA"])
    np.testing.assert_array_equal(
        [
            priors.applicant_prior,
            priors.position_prior,
            oracle.applicant_value,
            oracle.position_value,
        ],
        [[0.5, 1500, 1], [1.25, 0.75, 1], [2, np.nan, 0.125], [-3, np.nan, np.nan]],
    )


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1500", "1.500"),
    "thousands": CLEAN.replace("1500", '"1,500"'),
    "percent and minus": CLEAN.replace("0.75", "75%").replace("-", "\u2212"),
    "brackets and wide digits": CLEAN.replace("-3", "(3)").replace("0.75", "\uff10\uff0e75"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Season 2027, round 2\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "short rows": CLEAN.replace(",,\n", "\n"),
    "trailing commas": CLEAN.replace("\n", ",,,\n"),
    "quoted and padded": joined([[f'"{cell}"' for cell in row] for row in ROWS], ", "),
    "reordered and extra": joined([['5" note', *row[::-1]] for row in ROWS]),
    "headings": CLEAN.replace(HEADER, HEADER.replace("_", " ").title()),
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms(file, form):
    assert_is_clean(file(SAVED[form]))


def test_a_code_page_is_read_aloud_or_as_told(file):
    with pytest.warns(interim.InputWarning, match="cp1252.*Zoë"):
        assert_is_clean(file(CLEAN.encode("cp1252")))
    assert_is_clean(file(CLEAN.encode("mac-roman")), encoding="mac-roman")


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    page = book.create_sheet()
    for row in rows:
        page.append(row)
    book.save(path)
    return path


def test_xlsx_and_parquet(tmp_path):
    frame = pl.read_csv(CLEAN.encode(), schema_overrides={"position": pl.String})
    frame.write_parquet(tmp_path / "pairs.parquet")
    assert_is_clean(tmp_path / "pairs.parquet")
    assert_is_clean(workbook(tmp_path / "pairs.xlsx", [["Title"], [], COLUMNS, *frame.rows()]))


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", True])
def test_a_broken_xlsx_cell_is_not_a_blank(tmp_path, cell):
    with pytest.raises(interim.InputError, match="row 2, column position_value"):
        read_table(workbook(tmp_path / "pairs.xlsx", [COLUMNS, ["a", "x", 1, 1, 1, cell]]))


def test_a_true_xlsx_number_is_never_read_as_thousands(tmp_path):
    with pytest.raises(interim.InputError, match="'1.125' may be"):
        read_table(workbook(tmp_path / "pairs.xlsx", [COLUMNS, ["a", "x", "0,5", 1.125]]))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_written_names_stay_text_and_survive(tmp_path, suffix):
    names = ["=1+1", "'=x", "-3", "@at", "007", "1.0", "Zoë", 'a,"b"', "O'Neil", "#N/A"]
    path = tmp_path / f"out{suffix}"
    write_table(pl.DataFrame({"applicant": names, "position": names}), path)
    assert read_named_pairs(path, "matching", None)[1] == [(name, name) for name in names]
    if suffix == ".xlsx":
        assert {cell.data_type for row in openpyxl.load_workbook(path).active for cell in row} == {
            "s"
        }
    elif suffix == ".csv":
        assert "\n'=1+1,'=1+1\n" in path.read_text("utf-8")
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no pairs"),
        (HEADER + "a,x,1,1\n\nb,x,1,1\na,x,2,2\n", "row 5, column position: .* also in row 2"),
        ("Title\n" + HEADER + "a,x,1,\n", "row 3, column position_prior: the prior is missing"),
        (HEADER + "a,x,1,1,good,1\n", "row 2, column applicant_value: 'good' is not"),
        (HEADER + "a,x,1,1,1,-inf\n", "row 2, column position_value: '-inf' is not"),
        (HEADER + "a,x,1,1,1,nan\n", "row 2, column position_value: 'nan' is not"),
        (HEADER + "a,x,1e999,1\n", "row 2, column applicant_prior"),
        (HEADER + " ,x,1,1\n", "row 2, column applicant: no name"),
        (HEADER + "a,x,0,5,0,5,1,1\n", "row 2, column 7: more cells"),
        (HEADER + 'a,x,"1,234",1\n', "row 2, column applicant_prior: '1,234' may be"),
        (HEADER + 'a,x,1,1\n"b,x,1,1\nc,x,1,1\n', "line 3: a quote swallows"),
        (CLEAN.encode() + b"Jos\xe9,x,1,1", "line 5: not UTF-8"),
        (HEADER.replace("position_prior", "prior"), "no column position_prior"),
        (HEADER.replace("_value", "_vlaue"), "no column applicant_value"),
        (HEADER.replace("\n", ",Position\n"), "two columns are headed position"),
        (b"\x00\x01\x02binary" + b"x" * 50, "not a text table"),
        (b"PK\x03\x04cut", "not a readable xlsx"),
        (b"PAR1cut", "not a readable Parquet"),
    ],
)
def test_bad_pairs(file, content, message):
    with pytest.raises(interim.InputError, match="pairs.csv.*" + message):
        read_table(file(content))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Mercy,-1", "row 2, column seats: '-1' seats"),
        ("Mercy,1.5", "row 2, column seats: '1.5' seats"),
        ("Mercy,", "row 2, column seats"),
        ("Mercy,many", "row 2, column seats: 'many'"),
        ("Mercey,2", "row 2, column position: .*Did you mean 'Mercy'"),
        ("Mercy,1\nMercy,2", "row 3, column position: .*also in row 2"),
    ],
)
def test_bad_seats(file, rows, message):
    with pytest.raises(interim.InputError, match="seats.csv, " + message):
        read_table(file(HEADER + "a,Mercy,1,1"), file(f"position,seats\n{rows}", "seats.csv"))


@pytest.mark.parametrize("other", ["ann  lee", "Ann Lee.", "Ann Lée", "\uff21nn Lee"])
def test_lookalike_names_draw_a_warning(file, other):
    with pytest.warns(interim.InputWarning, match=f"'Ann Lee' and '{other}' .* different"):
        assert len(read_table(file(HEADER + f"Ann Lee,x,1,1\n{other},x,1,1")).applicants) == 2


@pytest.mark.filterwarnings("error")
def test_a_stop_inside_a_number_makes_no_lookalike(file):
    assert read_table(file(HEADER + "1.1,x,1,1\n11,x,1,1")).applicants == ["1.1", "11"]


def test_the_size_limits(file, monkeypatch):
    monkeypatch.setattr(sources, "MAX_PAIRS", 2)
    with pytest.raises(interim.InputError, match="3 rows, and the limit is 2"):
        read_table(file(CLEAN))
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(interim.InputError, match="larger than the limit"):
        read_table(file(CLEAN))


def test_published_matrices(file):
    hers = file("Student \\ Project,1,2,3\n1.0,1,0.5,0\n2.0,0,0,0\n3.0,0.5,1,0\n", "hers.csv")
    its = file("Scores\n;3;2.0;1\n3;7;8;9\n2;4;5;6\n1;1;2;3\n", "its.csv")
    with pytest.warns(interim.InputWarning, match="constructed"):
        pairs = interim.pairs_from_matrices(
            applicant_values=hers, position_values=its, unacceptable=0
        )
    assert pairs.row(0) == ("1", "1", "0.75", "2.5", 1, 3)
    result = interim.next_round(pairs, file("ProjectID,Capacity\n3,4\n", "seats.csv"))
    assert result.matching == [("1", "1"), ("3", "2")]
    assert (result.unmatched, result.empty_seats) == (["2"], {"3": 4})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",x,y\na,1,2\nc,3,4\n", "no row 'b'"),
        (",x,y\na,1,2\nb,3,\n", "row 3, column y: the cell is blank"),
        (",x,y\na,1,2\nb,3,?\n", "row 3, column y: '.' is not"),
        (",x,x\na,1,2\nb,3,4\n", "2 columns are named 'x'"),
        ("words\n", "not a matrix"),
    ],
)
def test_bad_matrices(file, content, message):
    good, bad = file(",x,y\na,1,2\nb,3,4\n", "good.csv"), file(content, "bad.csv")
    with pytest.raises(interim.InputError, match="bad.csv.*" + message):
        interim.pairs_from_matrices(applicant_priors=good, position_priors=bad)
