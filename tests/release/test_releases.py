"""Programs and pickles of every release keep working. Each folder here was recorded from one."""

import json
import pickle
from pathlib import Path

import pandas as pd
import pytest

import algrel as ar
from algrel.cli.commands import main
from tests.release import specimens, surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def each_entry(name):
    pairs = [(release, key) for release in RELEASES for key in recorded(release, name)]
    ids = [f"{release.name} {key}" for release, key in pairs]
    return pytest.mark.parametrize(("release", "key"), pairs, ids=ids)


def takes_every_call(old, new):
    """Whether each call that fits the old parameters fits the new ones, and means the same."""
    if old is None or new is None:
        return old == new
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        if name not in now or now[name][0] != kind:
            return False
        if default is not None and not _same_default(default, now[name][1]):
            return False
    before, after = ([x[0] for x in given if x[1] in BY_POSITION] for given in (old, new))
    added = [now[name] for name in now.keys() - {x[0] for x in old}]
    optional = all(default is not None or kind.startswith("VAR") for kind, default in added)
    return optional and after[: len(before)] == before


def _same_default(old, new):
    """A default that lists every choice may gain more."""
    return old == new or (old.startswith("(") and str(new).startswith(old[:-1]))


def broken_names(release):
    now = surface.names()
    old = recorded(release, "names")
    return [name for name in old if name not in now or not takes_every_call(old[name], now[name])]


def broken_flags(release):
    now, old = surface.flags(), recorded(release, "flags")
    commands = {flag.split()[0] for flag in old}
    broken = [x for x in now.keys() - old.keys() if now[x]["required"] and x.split()[0] in commands]
    for flag, usage in old.items():
        current = now.get(flag)
        if (
            current is None
            or any(current[key] != usage[key] for key in ("takes a value", "default"))
            or current["repeats"] < usage["repeats"]
            or current["required"] > usage["required"]
            or not set(current["choices"]) >= set(usage["choices"])
        ):
            broken.append(flag)
    return broken


def test_every_release_is_guarded():
    assert {"d4965ac", "04bbc7b"} <= {release.name for release in RELEASES}


@each_release
def test_names_and_parameters(release):
    assert broken_names(release) == []


@each_release
def test_commands_and_flags(release):
    assert broken_flags(release) == []


@each_entry("runs")
def test_json_keys_and_exit_statuses(release, key, tmp_path):
    old, new = recorded(release, "runs")[key], surface.outcome(key, tmp_path)
    assert new["status"] == old["status"]
    assert set(old["keys"]) - set(new["keys"]) == set()


@pytest.fixture(scope="module")
def fresh():
    return specimens.everything()


def unpickled(release, key):
    return pickle.loads(pickle.loads((release / "specimens.pickle").read_bytes())[key])


@each_entry("answers")
def test_pickles_open_whole(release, key, fresh):
    stored = unpickled(release, key)
    for thing in (stored, pickle.loads(pickle.dumps(stored))):
        assert specimens.answers(thing) == recorded(release, "answers")[key]
    if type(stored).__eq__ is object.__eq__:
        assert type(stored) is type(fresh[key])
    else:
        assert stored == fresh[key]


@each_release
def test_pickles_keep_what_their_answers_do_not_show(release):
    with pytest.raises(ar.AlgrelError, match="working or of failing"):
        ar.or_gate(unpickled(release, "system: component"), "valve")
    network = unpickled(release, "system: network")
    assert network.structure({(v, u): 1 for u, v in network.components}) == 1
    numerator = unpickled(release, "ideal: dual ideal of k-out-of-n").hilbert_numerator()
    assert numerator.substitute(ar.working(1)) == 0


@pytest.mark.parametrize(
    ("changed", "caught"),
    [
        (lambda k, size, kind="G", max_state=1: None, True),
        (lambda n, k, kind="G", max_state=1: None, True),
        (lambda k, n, kind="F", max_state=1: None, True),
        (lambda k, n, kind="G": None, True),
        (lambda k, n, *, kind="G", max_state=1: None, True),
        (lambda k, n, exact=True, kind="G", max_state=1: None, True),
        (lambda k, n, kind="G", max_state=1, *, exact: None, True),
        (lambda k, n, kind="G", max_state=1, exact=True: None, False),
    ],
)
def test_the_guard_catches_a_changed_parameter(changed, caught, monkeypatch):
    monkeypatch.setitem(vars(ar), "k_out_of_n", changed)
    assert broken_names(RELEASES[0]) == (["k_out_of_n"] if caught else [])


def test_the_guard_catches_a_renamed_flag(monkeypatch):
    flag = next(x for x in main.commands["bounds"].params if x.name == "order")
    monkeypatch.setattr(flag, "opts", ["--depth"])
    assert broken_flags(RELEASES[0]) == ["bounds --order"]


def test_resolutions_of_the_first_release_open():
    """d4965ac pickled each with its own answers, and a tree with its text."""
    stored = pickle.loads((Path(__file__).parent / "d4965ac" / "resolutions.pickle").read_bytes())
    tree, text = stored.pop("tree")
    assert repr(tree) == text and len(stored) == 7
    for opened, ranks, multidegrees in stored.values():
        for x in (opened, pickle.loads(pickle.dumps(opened))):
            assert type(x) is ar.Resolution and x.ranks == ranks
            assert [x.multidegrees(i) for i in range(len(ranks))] == multidegrees


@pytest.mark.parametrize(
    "call",
    [
        "ar.network([])",
        "ar.network(graph=[(1, 2, 3, 4)], terminals='all')",
        "ar.flow_network([(1, 2)], 1, 2)",
        "ar.edge_ideal([(1,)])",
        "s.reliability(pd.NA)",
        "s.reliability(iter([]))",
        "s.reliability([[None, None], 0.5])",
        "s.reliability(ar.failing({1: 2}))",
        "s.structure(pd.DataFrame({'a': [1, None]}))",
        "s.ideal().alexander_dual('z')",
        "ar.load(pd.DataFrame())",
    ],
)
def test_an_error_that_changed_its_type_is_both(call):
    with pytest.raises(ar.AlgrelError) as caught:
        eval(call, {"ar": ar, "pd": pd, "s": ar.series("a", "b")})
    assert isinstance(caught.value, TypeError) and isinstance(caught.value, ValueError)


def test_other_errors_keep_their_one_type():
    with pytest.raises(ValueError) as caught:
        ar.series(2).reliability(1.5)
    assert not isinstance(caught.value, TypeError)
