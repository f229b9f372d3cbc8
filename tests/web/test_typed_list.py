import pytest

from interim_app.web.typed_list import as_lines, read_lines

KNOWN = ["Ann", "Bo", "Smith, Jo", "Arts, Crafts; Design", "A = B"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ann\r\n\r\n Bo \r\n", ["Ann", "Bo"]),
        ("Ann, bo,Zed,", ["Ann", "bo", "Zed"]),
        ("Ann\tSmith, Jo\t\tBo", ["Ann", "Smith, Jo", "Bo"]),
        ("Ann; Smith, Jo, Arts, Crafts; Design", ["Ann", "Smith, Jo", "Arts, Crafts; Design"]),
        ("Doe, Jane\nAnn", ["Doe, Jane", "Ann"]),
        ("Xi, Yan, Zed", ["Xi", "Yan", "Zed"]),
        (" \n,", []),
    ],
)
def test_names_are_apart_at_lines_tabs_and_commas_but_not_within_a_name(text, names):
    assert read_lines(text, KNOWN) == [[name] for name in names]


def test_a_list_with_ties_comes_back_as_it_was_shown():
    places = [["A = B"], ["Ann", "Smith, Jo"], ["Arts, Crafts; Design"], ["Bo"]]
    assert read_lines(as_lines(places), KNOWN) == places
