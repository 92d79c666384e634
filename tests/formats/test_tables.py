import codecs
import datetime
import re
import unicodedata
from fractions import Fraction as F

import openpyxl
import pytest

import algrel as ar
from tests.oracle import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
CLEAN = (FIXTURES / "links.csv").read_text(encoding="utf-8")
BODY = CLEAN.partition("\n")[2]
ENDS = {"source": "Zürich", "target": "Genève"}
RIGHT = 1 - (1 - F("0.9") * F("0.95")) * (1 - F("0.875") * (1 - F("0.2") * F("0.25")))


def rewritten(header, write):
    rows = [line.split(",") for line in BODY.splitlines()]
    return header + "\n" + "".join(f"{u},{v},{write(F(p))}\n" for u, v, p in rows)


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "semicolons": SEMICOLONS,
    "semicolons, no header": SEMICOLONS.partition("\n")[2],
    "sep line": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": rewritten(
        "source,target,probability", lambda p: f'"{float(p)}"'.replace(".", ",")
    ),
    "percentages": rewritten("source,target,probability", lambda p: f"{float(100 * p)} %"),
    "percent in the header": rewritten("source,target,availability (%)", lambda p: float(100 * p)),
    "fractions": rewritten("source,target,probability", str),
    "title": "Backbone, as of March\nexported by hand,,\n\n" + CLEAN,
    "title, no header": "Backbone\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "letter case": "SOURCE, Target, PROBABILITY\n" + BODY,
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "spaces and a commented header": "# from to reliability\n" + BODY.replace(",", " "),
    "comments": "# made by hand\n" + BODY + "#Zürich,Genève,0.5\n",
    "synonyms": "From node,To node,Link reliability\n" + BODY,
    "no header": BODY,
    "margin": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "other columns": "".join(
        f"{x},{line}\n" for x, line in zip(["km", *"12345"], CLEAN.splitlines())
    ),
    "failure probability": rewritten("from,to,failure probability", lambda p: 1 - p),
    "unavailability": rewritten("from,to,Unavailability", lambda p: 1 - p),
    "p_fail": rewritten("u,v,p_fail", lambda p: 1 - p),
}


def load(tmp_path, content, name="links.csv", **options):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return ar.load(tmp_path / name, **(options or ENDS))


@pytest.mark.filterwarnings("ignore:.*set aside")
@pytest.mark.parametrize("form", FORMS)
def test_as_users_save_them(form, tmp_path):
    system = load(tmp_path, FORMS[form])
    assert system.reliability() == RIGHT
    assert system.components[0] == ("Zürich", "NA", 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,p\na,b,0,9\n", "line 2: 4 cells.*semicolons"),
        ("a,b,0,9\nb,c,0,8\n", "line 1: cannot tell"),
        ("from,to,p\na,b,0.9\nb,c,95\n", "line 3: .*'95' is outside.*percentage"),
        ("from,to,p\na,b,\n", "line 2: the probability is missing"),
        ("from,to,p\na,b,N/A\n", "line 2: 'N/A' is not a probability"),
        ("from,to,p\na,b,high\n", "line 2: 'high' is not a probability"),
        ("from,to,p\na,b,0.9-0.8\n", "line 2: '0.9-0.8' is not a probability"),
        ("from,to,reliability\na,b,0.9\n\nfrom,to,q\na,b,0.1\n", "line 4: a second"),
        ("Values in %\nfrom,to,unavailability\na,b,0.5\n", "line 1: the title speaks of percent"),
        ("from,to,reliability,notes\na,b,0,8\n", "line 2: is 0,8 one number"),
        ("Source,Target,Type\nb,a,Directed\na,c,Undirected\n", "line 3: some links are marked"),
        ("from,to,p\na,,0.9\n", "line 2: a link needs"),
        ("Failure probabilities\nfrom,to,p\na,b,0.6\n", "line 1: the title speaks of failure"),
        ("a,b,0.01\nb,c,0.02\n", "line 1: .*below 1/2"),
        ("von,nach,Ausfall\na,b,0.6\n", "line 1: cannot tell"),
        ("from,to,reliability,unreliability\na,b,0.9,0.2\n", "line 2: .*do not sum to 1"),
        ('from,to,p\n"a,b,0.9\nb,c,0.9\n', "line 2: a quotation mark"),
        ("component,reliability\na,0.9\nb,0.8\n", "line 1: an edge list needs"),
        ("", "no rows"),
    ],
)
def test_ambiguous_tables_name_the_file_line_and_cause(content, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=f"links.csv.*{message}"):
        load(tmp_path, content, source="a", target="b")


@pytest.mark.parametrize(
    "heading", ["failure rate (per km)", "R", "Loss", "Failover", "failure probability (‰)"]
)
def test_other_columns_are_set_aside_with_a_note(heading, tmp_path):
    with pytest.warns(ar.AlgrelWarning, match=re.escape(heading)):
        system = load(tmp_path, f"from,to,{heading}\na,b,0.001\n", terminals="all")
    assert system.probabilities == {}


def test_terminals_that_a_typo_has_parted_get_a_note(tmp_path):
    with pytest.warns(ar.AlgrelWarning, match="misspelt"):
        assert load(tmp_path, "from,to\nA,B\nb,C\n", source="A", target="C").reliability(1) == 0


@pytest.mark.parametrize("heading", ["Availability", "Availability %"])
@pytest.mark.parametrize(("value", "shown_as"), [(0.99, "0.0%"), (99, '0.0"%"')])
def test_cells_shown_as_percentages(heading, value, shown_as, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["From", "To", heading])
    book.active.append(["a", "b", value])
    book.active["C2"].number_format = shown_as
    book.save(tmp_path / "links.xlsx")
    assert ar.load(tmp_path / "links.xlsx", terminals="all").reliability() == F("0.99")


@pytest.mark.parametrize("title", ["", "Availability of parts\ncomponent,probability\n"])
def test_reliabilities_are_not_read_as_a_cut_systems_failures(title, tmp_path):
    (tmp_path / "p.csv").write_text(title + "pump,0.9\nspare,0.8\nvalve,0.9\n")
    with pytest.raises(ar.AlgrelError, match=r"line 1: .*head the column"):
        ar.load(FIXTURES / "version-1/cuts.toml", probabilities=tmp_path / "p.csv")


def test_a_first_row_of_data_is_not_taken_for_a_header(tmp_path):
    assert load(
        tmp_path, "source,target,0.9\n", source="source", target="target"
    ).reliability() == F("0.9")
    assert len(load(tmp_path, "s,u\nu,v\nv,t\n", source="s", target="t").components) == 3


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "on the data"])
    sheet = book.create_sheet("links")
    for row in (["A title"], [], ["From", "To", "Reliability"], [1, 2.0, 0.9], [2, "NA", "1/2"]):
        sheet.append(row)
    book.save(path := tmp_path / "links.xlsx")
    assert ar.load(path, source=1, target="NA").reliability() == F("0.45")
    sheet.append([1, 2, datetime.date(2020, 9, 10)])
    book.save(path)
    with pytest.raises(ar.AlgrelError, match=r"line 6: .* is a date"):
        ar.load(path, source=1, target="NA", sheet="links")


def test_flows_from_an_edge_list(tmp_path):
    text = "from,to,capacity,P(0),P(1),P(2)\ns,t,0/50/100,0.1,0.3,0.6\ns,t,50,0.5,0.5\n"
    system = load(tmp_path, text, source="s", target="t", flow=True)
    assert system.reliability(level=system.level_for(100)) == F("0.75")
    with pytest.raises(ar.AlgrelError, match="thousands"):
        load(tmp_path, "from;to;capacity\ns;t;1,000\n", source="s", target="t", flow=True)


def test_probability_tables(tmp_path):
    model = ROOT / "tests/fixtures/version-1/cuts.toml"
    assert ar.load(model, probabilities=FIXTURES / "table.csv").reliability() == F("0.975") * F(
        "0.99"
    )
    (table := tmp_path / "p.csv").write_text(
        "Name;Reliability\npump;0,9\nspare;75%\nvalve;99/100\n"
    )
    assert ar.load(model, probabilities=table, floats=True).reliability() == 0.96525
    table.write_text("pump,0.1\nspare,0.1\nvalv,0.1\n")
    with pytest.raises(ar.AlgrelError, match=r"p.csv, line 3: .*did you mean 'valve'"):
        ar.load(model, probabilities=table)
    assert ar.load(FIXTURES / "zoo.gml", **ENDS).reliability() == RIGHT
    (tmp_path / "bare.csv").write_text(
        "from,to\n" + "".join(",".join(line.split(",")[1::-1]) + "\n" for line in BODY.splitlines())
    )
    assert (
        ar.load(tmp_path / "bare.csv", probabilities=FIXTURES / "links.csv", **ENDS).reliability()
        == RIGHT
    )


def test_names_stay_text_in_csv_and_dot(tmp_path):
    system = load(tmp_path, 'from,to,p\n=1+1,"a""]; b",1/3\n', terminals="all")
    ar.save(system, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith("'=1+1,")
    assert ar.load(tmp_path / "out.csv", terminals="all") == system
    ar.save(system, tmp_path / "out.dot")
    assert r'label="a\"]; b"' in (tmp_path / "out.dot").read_text()


def test_options_and_sizes_are_checked(tmp_path):
    with pytest.raises(ar.AlgrelError, match="option top does not apply"):
        ar.load(FIXTURES / "links.csv", top="g", **ENDS)
    with pytest.raises(ar.AlgrelError, match=r"absent.csv: cannot be read"):
        ar.load(tmp_path / "absent.csv", **ENDS)
    with ar.limits(file_bytes=10), pytest.raises(ar.LimitError, match=r"links.csv"):
        ar.load(FIXTURES / "links.csv", **ENDS)
