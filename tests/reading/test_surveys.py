import io
import warnings
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_networks import edges_of, unknown_of
from reading_helpers import doubts, read_network, said
from surveys import ID_STYLES, SAVERS, Survey, as_csv, with_columns

from masked_symnmf.errors import InputError
from masked_symnmf.io.library import as_network
from masked_symnmf.io.loaded import Loaded

FRIENDS = ["name", "friend1", "friend2", "friend3", "friend4"]
FACTS = {"age": ["11", "12", "10"], "sex": ["1", "2"]}


def numbered(who, pattern):
    return [who, *map(pattern.format, range(1, 5))]


def with_absent_rows(survey):
    rows = with_columns(survey.wide(FRIENDS), 1, responded=["yes"])
    return rows + [[name, "no", "", "", "", ""] for name in survey.absent]


LAYOUTS = {
    "wide": lambda s: s.wide(FRIENDS),
    "wide, capitals": lambda s: s.wide(numbered("RESPONDENT ID", "NOMINEE_{}"), "NA"),
    "wide, German": lambda s: s.wide(numbered("Schüler", "Wahl {}"), "-"),
    "wide, question numbers": lambda s: s.wide(numbered("id", "Q3_{}"), "-99"),
    "wide, ordinals": lambda s: s.wide(["pupil", "1st pick", "2nd pick", "3rd pick", "4th pick"]),
    "wide, one title": lambda s: s.wide(["ego", "alter", "alter", "alter", "alter"]),
    "wide, facts": lambda s: with_columns(s.wide(FRIENDS), 1, **FACTS),
    "wide, time first": lambda s: with_columns(s.wide(FRIENDS), 0, Timestamp=["2024-03-01"]),
    "wide, ratings": lambda s: with_columns(s.wide(FRIENDS), 5, q1="1223", q2="1323", q3="2313"),
    "wide, status": with_absent_rows,
    "cell, semicolons": lambda s: s.in_one_cell(["ego", "friends"], "; ".join),
    "cell, no spaces": lambda s: s.in_one_cell(["Teilnehmer ID", "genannt"], ";".join),
    "cell, commas": lambda s: s.in_one_cell(["Your name", "Whom do you ask for help?"], ", ".join),
    "cell, bars": lambda s: s.in_one_cell(["source", "target"], "|".join),
    "cell, lines": lambda s: s.in_one_cell(["id", "contacts"], "\n".join),
    "cell, Python": lambda s: s.in_one_cell(["id", "knows"], str),
    "cell, facts": lambda s: with_columns(s.in_one_cell(["id", "knows"], ";".join), 1, **FACTS),
    "long, NA": lambda s: s.long(["ego", "alter"], "NA"),
    "long, blank": lambda s: s.long(["Respondent", "Friend"], ""),
    "long, code": lambda s: s.long(["nominator", "nominee"], "-99"),
    "long, word": lambda s: s.long(["name", "friend"], "None"),
    "roster": lambda s: s.roster("respondent"),
    "roster, names last": lambda s: [row[::-1] for row in s.roster("who", "P-{}".format)],
    "roster, no corner": lambda s: s.roster(""),
    "roster, blank rows": lambda s: s.roster("id", absent=""),
    "roster, NA rows": lambda s: s.roster("", absent="NA"),
    "roster, ticks": lambda s: s.roster("name", no="", yes="x"),
    "roster, ones": lambda s: s.roster("name", no=""),
    "roster, words": lambda s: s.roster("name", no="No", yes="Yes"),
    "roster, facts": lambda s: with_columns(s.roster("id"), 1, **FACTS),
    "roster, REDCap": lambda s: with_columns(
        s.roster("record_id", "talks_to___{}".format), 999, form_complete=["2"]
    ),
    "roster, form": lambda s: with_columns(
        s.roster("Your name", "Whom do you know? [{}]".format, "Unchecked", "Checked"),
        0,
        Timestamp=["2024-03-01"],
    ),
    "census": lambda s: s.census(["ego", "alter", "knows"], "yes", "no"),
    "census, letters": lambda s: s.census(["from", "to", "Q7"], "Y", "N"),
    "census, truth": lambda s: s.census(["person1", "person2", "tie"], "TRUE", "FALSE"),
}


def check(named, survey):
    assert set(map(str, named.names)) == set(survey.people)
    named = replace(named, names=list(map(str, named.names)))
    assert edges_of(named) == survey.edges
    assert unknown_of(named) == survey.unknown


def from_python(X, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        network = as_network(X, **options)
    return Loaded(network.matrix, network.own_names, notes=caught)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_in_every_style_of_id_and_every_way_of_saving(save, layout):
    for style in ID_STYLES:
        survey = Survey(style)
        for saver, write in SAVERS.items():
            print(style, "|", saver)
            check(read_network(save(write(LAYOUTS[layout](survey)))), survey)


@pytest.mark.parametrize("layout", ["wide", "cell, commas", "roster", "roster, REDCap"])
@pytest.mark.parametrize("style", ["full names", "numbers"])
def test_surveys_longer_than_the_rows_that_are_sampled(save, layout, style):
    survey = Survey(style, n=160)
    check(read_network(save(as_csv(LAYOUTS[layout](survey)))), survey)


@settings(max_examples=200)
@given(
    st.sampled_from(list(LAYOUTS)),
    st.sampled_from(list(ID_STYLES)),
    st.integers(11, 24),
    st.integers(0, 99),
    st.sampled_from([{}, {"dtype": str}, {"index_col": 0}, {"dtype_backend": "numpy_nullable"}]),
)
def test_a_file_and_its_frame_give_the_same_network(tmp_path_factory, layout, style, n, seed, how):
    survey, path = Survey(style, n, seed), tmp_path_factory.getbasetemp() / "survey.csv"
    path.write_bytes(as_csv(LAYOUTS[layout](survey)))
    of_file, of_frame = read_network(path), from_python(pd.read_csv(path, **how))
    check(of_file, survey)
    check(of_frame, survey)
    assert len(of_frame.notes) == len(doubts(of_file))


@pytest.mark.parametrize("header", ["ego,friends\n", ""])
@pytest.mark.parametrize("mark", ["; ", ";", "|", " "])
def test_lists_in_a_cell_need_no_quotes_even_if_all_are_as_long(save, header, mark):
    people = Survey().people
    rows = [(name, people[at - 1], people[at - 2]) for at, name in enumerate(people)]
    named = read_network(save(header + "".join(f"{a},{b}{mark}{c}\n" for a, b, c in rows)))
    assert (len(named.names), len(edges_of(named))) == (14, 28)


def test_the_summary_names_each_column_taken_and_who_answered(save):
    survey = Survey()
    summary = said(read_network(save(as_csv(LAYOUTS["wide, facts"](survey)))))
    assert "--columns name,friend1,friend2,friend3,friend4" in summary
    assert "ignored 2 columns: 'age', 'sex'" in summary
    assert "1 respondent named nobody" in summary
    assert "11 of 14 nodes answered" in summary


def test_who_answered_can_be_overruled(save):
    survey = Survey()
    path = save(as_csv(survey.wide(FRIENDS)))
    assert not unknown_of(read_network(path, sources_surveyed=False))
    listed = read_network(path, surveyed=[*survey.named, survey.absent[0]])
    assert unknown_of(listed) == {tuple(sorted(survey.absent[1:]))}


@pytest.mark.parametrize("nobody", ["", "NA", "-99"])
def test_the_first_column_as_the_surveyed(save, nobody):
    survey = Survey()
    path = save(as_csv(survey.long(["source", "target"], nobody)))
    with pytest.raises(InputError, match="--sources-surveyed"):
        read_network(path)
    check(read_network(path, sources_surveyed=True), survey)


def test_a_name_that_looks_like_nobody_can_be_a_node(save):
    path = save("from,to\nDE,NA\nFR,DE\n")
    assert read_network(path, missing_code="off").names == ["DE", "FR", "NA"]
    assert edges_of(read_network(path, missing_code="NA")) == {("DE", "FR"): 1}
    assert "Nan" in (named := read_network(save("ego,alter\nBo,Nan\nCy,Bo\n"))).names
    assert "--missing-code Nan" in doubts(named)[0]
    assert "99" in read_network(save("ego,alter\n1,99\n1,120\n120,98\n")).names


@pytest.mark.parametrize("code", ["9", "99", "-99", "-1", "?", "8"])
@pytest.mark.parametrize("style", ["names", "numbers"])
def test_a_code_for_missing_is_asked_about_and_can_be_declared(save, code, style):
    survey = Survey(style)
    path = save(as_csv(survey.roster("id", absent=code)))
    with pytest.raises(InputError, match=r"missing.*--missing-code"):
        read_network(path)
    check(read_network(path, missing_code=[code]), survey)
    check(from_python(pd.read_csv(path, index_col=0), missing_code=code), survey)


def test_a_nine_may_be_a_weight(save):
    path = save("from,to,weight\na,b,1\nb,c,9\nc,d,1\n")
    assert "may be a code for missing" in doubts(read_network(path))[0]
    assert not doubts(named := read_network(path, missing_code="off"))
    assert edges_of(named)["b", "c"] == 9
    assert unknown_of(read_network(path, missing_code=9.0)) == {("b", "c")}


def test_a_row_of_the_declared_code_is_no_answer(save):
    survey = Survey("numbers")
    rows = survey.wide(FRIENDS) + [[name, *["999"] * 4] for name in survey.absent]
    check(read_network(save(as_csv(rows)), missing_code=999), survey)


@pytest.mark.parametrize(("yes", "no"), [("friend", "none"), ("close", "acquainted")])
def test_ties_in_other_words_are_asked_about(save, yes, no):
    survey = Survey()
    path = save(as_csv(survey.census(["from", "to", "relation"], yes, no)))
    with pytest.raises(InputError, match=r"'relation'.*--ties"):
        read_network(path)
    check(read_network(path, ties=yes.upper()), survey)
    check(read_network(save(as_csv(survey.roster("", yes=yes, no=no))), ties=[yes]), survey)
    with pytest.raises(InputError, match="no answer is 'typo'"):
        read_network(save(as_csv(survey.roster("", yes=yes, no=no))), ties=[yes, "typo"])


def test_a_third_answer_is_unknown(save):
    named = read_network(save("ego,alter,knows\na,b,yes\nb,c,no\na,c,not sure\n"))
    assert (edges_of(named), unknown_of(named)) == ({("a", "b"): 1}, {("a", "c")})
    assert "'not sure'" in doubts(named)[0]


def test_a_yes_or_no_about_a_tie_leaves_it_a_tie(save):
    assert len(edges_of(read_network(save("from,to,mutual\na,b,yes\nb,c,no\n")))) == 2


@pytest.mark.parametrize(
    "text", [",a,b,c\na,0,NA,1\nb,2,0,\nc,NA,,0\n", "a,b,NA\nb,a,2\nc,a,\na,c,1\nb,c,\nc,b,NA\n"]
)
@pytest.mark.parametrize("repeats", [None, "min", "mean"])
def test_a_pair_is_unknown_only_if_both_sides_are(save, text, repeats):
    named = read_network(save(text), repeats=repeats)
    assert edges_of(named) == {("a", "b"): 2, ("a", "c"): 1}
    assert unknown_of(named) == {("b", "c")}


def test_two_questions_need_a_choice(save):
    survey, other = Survey(), Survey(seed=1)
    advice = other.wide(numbered("", "advice{}"))
    rows = [row + more[1:] for row, more in zip(survey.wide(FRIENDS), advice, strict=True)]
    path = save(as_csv(rows))
    with pytest.raises(InputError, match="--columns name,friend for one"):
        read_network(path)
    check(read_network(path, columns=["name", "advice"]), other)
    joined = read_network(path, columns=["name", "friend", "advice"])
    assert edges_of(joined) == survey.edges | other.edges


def test_two_rosters_need_a_choice(save):
    survey, other = Survey("numbers"), Survey("numbers", seed=1)
    both = survey.roster("id", "likes___{}".format), other.roster("", "asks___{}".format)
    path = save(as_csv([row + more[1:] for row, more in zip(*both, strict=True)]))
    with pytest.raises(InputError, match="--columns 1,likes"):
        read_network(path)
    check(read_network(path, columns=["id", "asks"]), other)


def test_a_roster_with_a_column_for_who_finished(save):
    survey = Survey("numbers")
    rows = survey.roster("record_id", "talks___{}".format, absent="0")
    done = ["2" if name in survey.named else "0" for name in survey.people]
    path = save(as_csv(with_columns(rows, 999, form_complete=done)))
    with pytest.raises(InputError, match="--surveyed-if form_complete="):
        read_network(path)
    check(read_network(path, surveyed_if="form_complete=2"), survey)


@pytest.mark.parametrize(
    ("title", "yes", "no", "is_plain"),
    [
        ("responded", "yes", "no", True),
        ("Status", "Complete", "Refused", True),
        ("answered", "1", "0", True),
        ("interviewed", "x", "", True),
        ("response", "1", "2", False),
        ("declined", "no", "yes", False),
        ("not_surveyed", "0", "1", False),
        ("date completed", "2024-03-01", "", False),
    ],
)
@pytest.mark.parametrize("style", ["names", "numbers"])
def test_a_list_of_people_with_a_column_for_who_answered(save, style, title, yes, no, is_plain):
    survey = Survey(style)
    edges = save(as_csv(list(survey.edges)))
    rows = [[name, yes if name in survey.named else no] for name in survey.people]
    people = save(as_csv(with_columns([["id", title], *rows], 1, **FACTS)), "people.csv")
    if is_plain:
        check(read_network(edges, surveyed=people), survey)
        frames = pd.read_csv(edges, header=None), pd.read_csv(people)
        check(from_python(frames[0], surveyed=frames[1]), survey)
    else:
        with pytest.raises(InputError, match=f"'{title}'.*--surveyed-if"):
            read_network(edges, surveyed=people)
    check(read_network(edges, surveyed=people, surveyed_if=f"{title}={yes}"), survey)
    assert not unknown_of(read_network(edges, surveyed=people, surveyed_if="none"))


def test_a_screen_as_its_own_list_of_baits_needs_the_column(save):
    rows = [[f"PREY{at}", f"BAIT{at % 2}"] for at in range(8)]
    path = save(as_csv([["prey", "target"], *rows]))
    with pytest.raises(InputError, match="--id-column prey or --id-column target"):
        read_network(path, surveyed=path)
    assert len(unknown_of(read_network(path, surveyed=path, id_column="target"))) == 28
    assert len(unknown_of(read_network(path, columns=[2, 1], sources_surveyed=True))) == 28


@pytest.mark.parametrize("style", ["names", "numbers", "codes"])
@pytest.mark.parametrize("line", ["{} {}", "{},{}", "{}\t{}", "{}: {}"])
def test_lists_of_neighbours(save, style, line):
    survey, mark = Survey(style), {"{}: {}": ", "}.get(line, line[2])
    lines = (line.format(name, mark.join(others)) for name, others in survey.named.items())
    path = save("\n".join(text.rstrip(" ,\t") for text in lines))
    assert edges_of(read_network(path)) == survey.edges
    check(read_network(path, sources_surveyed=True), survey)


def test_a_numbered_list_of_edges_is_no_survey(save):
    survey = Survey("numbers")
    rows = [[str(at), *pair] for at, pair in enumerate(survey.edges, 1)]
    for titles in (["id", "gene1", "gene2"], ["id", "friend1", "friend2"]):
        assert edges_of(read_network(save(as_csv([titles, *rows])))) == survey.edges


def test_when_two_layouts_fit_both_are_named(save):
    path = save("employee,manager,mentor\nann,bo,cy\nbo,cy,di\ncy,di,ann\ndi,ann,bo\n")
    with pytest.raises(InputError, match=r"--layout nominations if .* --layout edges if"):
        read_network(path)
    assert len(edges_of(read_network(path, layout="edges"))) == 4
    assert len(edges_of(read_network(path, layout="nominations"))) == 6
    with pytest.raises(InputError, match=r"layout='nominations' if .* layout='edges' if"):
        from_python(pd.read_csv(io.BytesIO(path.read_bytes())))


def test_answers_of_only_yes_and_no_can_leave_pairs_unknown(save):
    path = save("ego,alter,knows\nann,bo,yes\nann,cy,no\nbo,cy,yes\nbo,di,yes\n")
    named = read_network(path, sources_surveyed=True)
    assert set(edges_of(named)) == {("ann", "bo"), ("bo", "cy"), ("bo", "di")}
    assert set(unknown_of(named)) == {("cy", "di")}


def test_codes_for_nobody_are_named_in_a_fixed_order(save):
    path = save("ego,alter\nann,bo\nann,cy\nbo,none\ncy,NA\ndi,-99\n")
    assert "3 rows name nobody: '-99', 'NA', 'none'" in said(read_network(path))


@pytest.mark.parametrize(("size", "absent"), [(12, 9), (120, 90), (120, 99)])
def test_someone_named_under_two_questions_is_no_filler(save, size, absent):
    rows = [(who, who % size + 1, (who + 1) % size + 1) for who in range(2, size + 1)]
    rows = [(1, absent, absent), *(row for row in rows if row[0] != absent)]
    path = save("id,friend,advice\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
    named = read_network(path, columns=["id", "friend", "advice"])
    ties = {frozenset(map(str, (who, other))) for who, *others in rows for other in others}
    assert set(map(frozenset, edges_of(named))) == ties


def test_no_value_is_a_filler_if_codes_are_off(save):
    path = save("id,friend1,friend2\n1,0,0\n2,1,3\n3,4,0\n4,1,2\n")
    assert "0" not in read_network(path, layout="nominations").names
    assert "0" in read_network(path, layout="nominations", missing_code="off").names
