"""The page in headless Chromium. Each test also fails on any request, warning or error.

Tests act by keys and clicks alone. `fill`, `select_option` and scripts skip the page's handlers.
"""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from communities_cases import groups_of_groups, planted
from matplotlib.colors import to_hex
from page_data import page_data
from playwright.sync_api import expect

from masked_symnmf import Mask, find_communities
from masked_symnmf.cli.main import main
from masked_symnmf.cli.outputs import as_text
from masked_symnmf.communities.results import stability
from masked_symnmf.view import positions, unknown

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = [
    "<script>alert(1)</script>",
    "</script><img src=x onerror=alert(2)>",
    "<!--",
    "$$x$$ @tip",
]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def visit(tab):
    faults, opened = [], []
    listeners = {
        "console": lambda message: message.type == "log" or faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "request": lambda request: request.url in opened or faults.append(request),
    }

    def open_page(path, width=1300):
        tab.set_viewport_size({"width": width, "height": 850 if width > 375 else 667})
        opened.append(path.as_uri())
        tab.goto(path.as_uri())
        tab.wait_for_selector("body.ready")
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield open_page
    tab.goto("about:blank")  # or the same page would open where it was scrolled to
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


@pytest.fixture(scope="module")
def found():
    X, coarse, _ = groups_of_groups()
    names = [*MARKUP, "Zoë", *(f"n{node}" for node in range(5, 300))]
    graph = nx.relabel_nodes(nx.from_numpy_array(X), dict(enumerate(names)))
    mask = Mask.surveyed(300, np.arange(300) % 3 > 0)
    found = find_communities(graph, mask=mask, random_state=0)
    assert [level.max() + 1 for level in found.levels] == [3, 12]
    return found, dict(zip(names, np.array(MARKUP)[coarse].tolist(), strict=True))


@pytest.fixture(scope="module", params=["small", "large"])
def path(request, found, tmp_path_factory):
    path = tmp_path_factory.mktemp("pages") / f"{request.param}.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(positions, "MAX_NODES_DRAWN_WHOLE", 300 - (request.param == "large"))
        found[0].to_html(path, labels=found[1], title=MARKUP[1])
    return path


def search(page, text):
    page.click("#search", click_count=3)  # selects the last search
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def pick(page, menu, value):
    values = [option.get_attribute("value") for option in page.locator(f"{menu} option").all()]
    page.click(menu)
    for key in ("Home", *["ArrowDown"] * values.index(value), "Enter"):
        page.keyboard.press(key)
    expect(page.locator(menu)).to_have_value(value)


def drawn(page, source, column):
    """What Bokeh has been given."""
    return page.evaluate("([source, column]) => part(source).data[column]", [source, column])


def legend(page):
    keys = page.eval_on_selector_all(
        "#legend .key",
        "(keys) => keys.map((key) => [key.parentNode.innerText, key.style.background])",
    )
    return {text: to_hex(np.array(re.findall(r"\d+", rgb), int) / 255) for text, rgb in keys}


def press(page, selector):
    """Reach it with Tab, and press Enter."""
    wanted = page.locator(selector).first
    for _ in range(100):
        page.keyboard.press("Tab")
        if wanted.evaluate("(element) => element === document.activeElement"):
            return page.keyboard.press("Enter")
    raise AssertionError(f"Tab does not reach {selector}")


def saved(page, selector, act=lambda page, selector: page.locator(selector).first.click()):
    with page.expect_download() as download:
        act(page, selector)
    return download.value.path()


def spot(page, index):
    """Where a node or a disc is in the window."""
    (x, y), (left, right, bottom, top) = page.evaluate(
        """(index) => [part("layout").graph_layout.get(index),
            [part("plot").x_range, part("plot").y_range].flatMap((r) => [r.start, r.end])]""",
        index,
    )
    box = page.locator("#drawing").bounding_box()
    return (
        box["x"] + box["width"] * (x - left) / (right - left),
        box["y"] + box["height"] * (top - y) / (top - bottom),
    )


def test_the_search_box_takes_keys_and_tab_leaves_it(visit, path):
    page = visit(path)
    box, matches = page.locator("#search"), page.locator("#matches button")
    box.click()
    page.keyboard.type("n299")
    expect(box).to_have_value("n299")
    expect(matches).to_have_text(["n299"])
    page.keyboard.press("Backspace")
    expect(matches).to_have_text(["n29", *(f"n29{digit}" for digit in range(9))])
    page.keyboard.press("Enter")
    expect(page.locator("#card h2")).to_have_text("n29")

    page.keyboard.press("Tab")
    expect(page.locator("#level")).to_be_focused()
    page.keyboard.press("Shift+Tab")
    page.keyboard.type("n12")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#card h2")).to_have_text("n120")


def test_search_finds_a_node_and_says_why_it_is_where_it_is(visit, path, found):
    page, found = visit(path), found[0]
    search(page, "nobody")
    expect(page.locator("#matches")).to_have_text("No such node.")
    search(page, "zoe")
    expect(page.locator("#card h2")).to_have_text("Zoë")
    search(page, "N30")
    card = page.locator("#card")
    expect(card.locator("h2")).to_have_text("n30")
    expect(card.locator("tr").nth(0)).to_have_text(f"belongs tocommunity {found.labels[30]}")
    expect(card).to_contain_text("200 of 299 (67%)")
    seen_inside = (found.labels == found.labels[30]) & (np.arange(300) % 3 > 0)
    ties, pairs = groups_of_groups()[0][30, seen_inside].sum(), seen_inside.sum()
    cells = card.locator("h3:text('Its ties') + .table tr").nth(1).locator("td")
    expect(cells).to_have_text(
        [f"community {found.labels[30]}", f"{ties:.0f}", f"{pairs}", f"{ties / pairs:.0%}"]
    )
    hidden = [(30, other) for other in range(0, 300, 3) if other != 30]
    best = found.nodes[hidden[found.score_pairs(hidden, by="position").argmax()][1]]
    card.locator("h3:text('missing edges') + .table button").first.click()
    expect(card.locator("h2")).to_have_text(best)
    assert best in drawn(page, "names", "text")
    assert len(drawn(page, "missing", "x0")) == 5


@pytest.mark.parametrize("path", ["large"], indirect=True)
def test_a_click_on_a_disc_opens_its_community(visit, path, found):
    page, labels = visit(path), found[0].labels
    assert len(drawn(page, "nodes", "index")) == labels.max() + 1
    page.mouse.click(*spot(page, 300 + int(labels[40])))
    expect(page.locator("#card h2")).to_have_text(f"Community {labels[40]}")
    members = {index for index in drawn(page, "nodes", "index") if index < 300}
    assert members == set(np.flatnonzero(labels == labels[40]))


def test_a_click_on_a_member_of_an_open_community_shows_it(visit, path, found):
    page = visit(path)
    page.click(f"#communities button:text-is('community {found[0].labels[40]}')")
    page.mouse.click(*spot(page, 40))
    expect(page.locator("#card h2")).to_have_text("n40")


def test_a_community_has_its_densities_and_its_central_members(visit, path, found):
    page, member = visit(path), found[0].labels == 0
    observed = Mask.surveyed(300, np.arange(300) % 3 > 0).to_dense() & ~np.eye(300, dtype=bool)
    inside = (groups_of_groups()[0] * observed)[:, member].sum(axis=1) * member
    edges, pairs = inside.sum() / 2, observed[np.ix_(member, member)].sum() // 2
    page.locator("#communities button:text-is('community 0')").click()
    expect(page.locator("#card")).to_contain_text(
        f"{edges / pairs:.0%} ({edges:,.0f} of {pairs:,})"
    )
    across = np.ix_(member, ~member)
    edges, pairs = (groups_of_groups()[0] * observed)[across].sum(), observed[across].sum()
    expect(page.locator("#card tr", has_text="density with the rest")).to_contain_text(
        f"({edges:,.0f} of {pairs:,})"
    )
    central = page.locator("#card h3:text('Central') + p + p")
    expect(central).to_contain_text(found[0].summary(stability=False)["central_members"][0])


def test_another_level_redraws_everything_and_keeps_the_chosen_node(visit, path, found):
    page = visit(path)
    search(page, "n299")
    for at, labels in enumerate(found[0].levels):
        pick(page, "#level", str(at))
        expect(page.locator("#card tr").first).to_have_text(f"belongs tocommunity {labels[299]}")
        expect(page.locator("#blocks rect")).to_have_count(len(set(labels)))
        expect(page.locator("#against-labels tr")).to_have_count(len(set(labels)) + 1)
        assert len(set(drawn(page, "nodes", "colour"))) == labels.max() + 1


def test_zoom_and_colours(visit, path, found):
    page = visit(path)
    if path.stem == "large":
        page.click("#open-all")

    def apart():
        return np.hypot(*np.subtract(spot(page, 0), spot(page, 299)))

    before = apart()
    page.click("#zoom-in")
    assert apart() == pytest.approx(1.5 * before, rel=0.02)
    page.mouse.move(400, 400)
    left = page.evaluate("part('plot').x_range.start")
    page.mouse.wheel(0, -200)
    page.wait_for_function("(left) => part('plot').x_range.start !== left", arg=left)
    assert apart() > 1.6 * before

    data = page_data(path)
    moves = np.array(data["levels"][data["chosen"]]["moves"]["to"]) != unknown.STAYS
    meanings = {
        "label": list(found[1].values()),
        "moves": moves,
        "observed": np.arange(300) % 3 > 0,
    }
    pick(page, "#colour", "confidence")
    assert len(set(np.compress(found[0].confidence > 0.9995, drawn(page, "nodes", "colour")))) == 1
    for colouring, meaning in meanings.items():
        pick(page, "#colour", colouring)
        colours = drawn(page, "nodes", "colour")
        assert len({*zip(colours, meaning, strict=True)}) == len({*meaning}) == len({*colours})
        assert colouring == "observed" or set(colours) <= set(legend(page).values())


def test_a_community_shows_its_parts_at_a_finer_level_and_back_undoes_each_step(visit, path, found):
    page, (coarse, fine) = visit(path), found[0].levels
    title, parts = page.locator("#card h2"), sorted(set(fine[coarse == 1]))
    pick(page, "#level", "0")
    page.click("#communities button:text-is('community 1')")
    pick(page, "#level", "1")
    expect(title).to_have_text("The parts of community 1")
    expect(page.locator("#card td:first-child")).to_have_text([f"community {c}" for c in parts])
    marks = zip(*(drawn(page, "nodes", key) for key in ("index", "colour", "alpha")), strict=True)
    colours = legend(page)
    assert {node: colour for node, colour, alpha in marks if alpha == 1} == {
        node: colours[f"community {fine[node]}"] for node in np.flatnonzero(coarse == 1)
    }
    page.click(f"#card button:text-is('community {parts[1]}')")
    pick(page, "#colour", "label")
    assert set(legend(page)) == set(MARKUP[:3])

    page.go_back()
    expect(page.locator("#colour")).to_have_value("community")
    expect(title).to_have_text(f"Community {parts[1]}")
    page.go_back()
    page.go_back()
    expect(page.locator("#level")).to_have_value("0")
    expect(title).to_have_text("Community 1")
    page.go_forward()
    page.goto("about:blank")
    page.go_back()
    expect(title).to_have_text("The parts of community 1")
    expect(page.locator("#level")).to_have_value("1")


def test_on_a_phone_a_tap_brings_the_card_and_the_network_cannot_be_lost(visit, path):
    page = visit(path, width=375)
    if path.stem == "large":
        page.click("#open-all")
    page.mouse.click(*spot(page, 40))
    expect(page.locator("#card tr").first).to_be_in_viewport(ratio=1)
    expect(page.locator("#card h2")).to_have_text("n40")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    def apart():
        return np.hypot(*np.subtract(spot(page, 0), spot(page, 299)))

    before, left = apart(), spot(page, 0)[0]
    page.mouse.click(*spot(page, 40))
    page.focus("#drawing")
    page.keyboard.press("ArrowLeft")
    assert spot(page, 0)[0] == pytest.approx(left + 60, abs=1)
    for key in [*["-"] * 4, *["ArrowLeft"] * 8]:
        page.keyboard.press(key)
    assert apart() == pytest.approx(before / 2, rel=0.02)
    assert all(0 < spot(page, node)[0] < 375 for node in (0, 150, 299))
    page.keyboard.press("+")
    page.mouse.move(*spot(page, 0))
    width = page.evaluate("part('plot').x_range.end - part('plot').x_range.start")
    page.mouse.wheel(0, 2000)
    page.wait_for_function("(width) => view().x.end - view().x.start > 1.1 * width", arg=width)
    assert apart() == pytest.approx(before / 2, rel=0.02)


def test_the_keyboard_saves_a_picture_and_members_in_which_names_stay_text(visit, tmp_path):
    names = ["=1+1", "@x", "-1", 'a,"b"\n;=c', *(f"<b>&é\x01{at}" for at in range(6))]
    graph = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(4))
    found = find_communities(nx.relabel_nodes(graph, dict(enumerate(names))), 2)
    labels = ["+a"] * 5 + ["b"] * 5
    found.to_html(tmp_path / "page.html", labels=labels)
    page = visit(tmp_path / "page.html")
    picture = ElementTree.parse(saved(page, "#save", press))
    texts = {text.text for text in picture.findall(".//{*}text")}
    shown = {name.replace("\x01", "\ufffd") for name in drawn(page, "names", "text")}
    assert texts == shown | {"community 0", "community 1"}
    assert any("<b>&é\ufffd" in text for text in texts)
    circles = picture.findall(".//{*}g[@class='nodes']/{*}circle")
    assert [circle.get("fill") for circle in circles] == drawn(page, "nodes", "colour")
    corner = page.locator("#drawing").bounding_box()
    at = corner["x"] + float(circles[7].get("cx")), corner["y"] + float(circles[7].get("cy"))
    assert at == pytest.approx(spot(page, 7), abs=2)
    assert len(picture.findall(".//{*}line")) == graph.number_of_edges()

    press(page, "#card button:text-is('community 0')")
    expect(page.locator("#card h2")).to_be_focused()
    members = pd.read_csv(saved(page, "#card .save", press), dtype=str)
    assert members["node"].tolist() == list(map(as_text, names[:6]))
    assert members["label"].tolist() == list(map(as_text, labels[:6]))
    assert set(members["community"]) == {"0"}
    expect(page.locator("#misfits td")).to_have_text([names[5], "b", "community 0", "+a", "1.00"])

    page.evaluate(
        "addEventListener('beforeprint', () => window.inPrint = byId('printed').innerHTML)"
    )
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("inPrint").count("<circle") == 10


def test_judgments_and_a_sheet_of_questions_that_reads_back(visit, tmp_path):
    answers, path = EXAMPLES / "judgments.csv", tmp_path / "page.html"
    assert main(["detect", str(answers), "--html", str(path), "-o", str(tmp_path / "o.csv")]) == 0
    text = path.read_text("utf-8")
    assert "read judgments.csv as" in text
    assert str(EXAMPLES) not in text
    page, found = visit(path, width=375), find_communities(answers, random_state=0)
    expect(page.locator("#significance")).to_contain_text(str(found.significance))
    expect(page.locator("#judgments table").first.locator("tr").last).to_contain_text("J5")
    search(page, "leaf12")
    given = pd.read_csv(answers).query("left == 'leaf12' or right == 'leaf12'")["answer"]
    rows = page.locator("#card h3:text('Its answers') + .table tr").all_inner_texts()[1:]
    totals = np.array([row.split("\t")[1:3] for row in rows], int).sum(axis=0)
    assert totals.tolist() == [sum(given == "same"), sum(given == "different")]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    sheet = saved(page, "#judgments .table:last-child .save").read_text("utf-8")
    (tmp_path / "next.csv").write_text(sheet.replace(",\n", ",same\n"), "utf-8")
    again = find_communities([answers, tmp_path / "next.csv"], random_state=0)
    assert again.judges["answers"].sum() == found.judges["answers"].sum() + 100


@pytest.mark.parametrize("most_drawn_whole", [60, 59])
def test_waves_a_nodes_path_and_stability(visit, tmp_path, monkeypatch, most_drawn_whole):
    monkeypatch.setattr(positions, "MAX_NODES_DRAWN_WHOLE", most_drawn_whole)
    monkeypatch.setattr(stability, "TUNING", replace(stability.TUNING, refits=2))
    found = find_communities(EXAMPLES / "terms.csv", wave="term", random_state=0)
    stable, table, moves = found.stability(), found.by_wave(), found.moves()
    found.to_html(tmp_path / "page.html")
    page = visit(tmp_path / "page.html", width=375)
    search(page, mover := moves["node"][0])
    own, card = table[table["node"] == mover], page.locator("#card")
    expect(card).to_contain_text(f"stability{stable[found.nodes.index(mover)]:.2f}")
    path = card.locator("h3:text('Its path') + .table td:nth-child(2)")
    expect(path).to_have_text([f"community {number}" for number in own["community"]])
    for wave in (0, 4):
        pick(page, "#wave", str(wave))
        expect(card.locator("tr").first).to_have_text(
            f"belongs tocommunity {own['community'].iloc[wave]}"
        )
    page.click("#overview" if most_drawn_whole == 60 else "#open-all")
    last, colours = table[table["wave"] == own["wave"].iloc[4]], legend(page)
    assert drawn(page, "nodes", "colour") == [
        colours[f"community {number}"] if is_present else "#ffffff"
        for number, is_present in zip(last["community"], last["present"], strict=True)
    ]
    listed = pd.read_csv(saved(page, "#waves > .table .save"))
    columns = ["node", "before", "after"]
    assert sorted(listed[columns].to_numpy().tolist()) == sorted(moves[columns].to_numpy().tolist())
    bars = page.eval_on_selector_all("#waves rect", "(bars) => bars.map((bar) => bar.textContent)")
    assert sum(int(bar.split()[-2]) for bar in bars) == len(table)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_markup_in_names_labels_and_title_stays_text(visit, path):
    page = visit(path)
    expect(page.locator("h1")).to_have_text(f"Communities of {MARKUP[1]}")
    expect(page.locator("#against-labels tr").first).to_contain_text(MARKUP[1])
    for node, name in enumerate(MARKUP):
        search(page, name)
        expect(page.locator("#card h2")).to_have_text(name)
        page.mouse.move(*spot(page, node), steps=2)
        expect(page.locator(".bk-tooltip-content", has_text=f"{name}: community")).to_be_visible()
    assert page.locator("img, :not(body) > script").count() == 0


def test_search_takes_names_as_a_plain_keyboard_types_them(visit, tmp_path):
    typed = {
        "Søren Łuk": "soren luk",
        "Anne-Marie O’Neil": "o'neil, anne marie",
        "Strauß": "strauss",
        "İlkay Işık": "isik ilkay",
        "-": "-",
    }
    find_communities(nx.complete_graph(typed), 1).to_html(tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    for name, text in typed.items():
        search(page, text)
        expect(page.locator("#card h2")).to_have_text(name)


def test_a_card_says_when_something_other_than_edges_placed_the_node(visit, tmp_path):
    X, truth = planted([30, 30], 0.4, 0.02)
    X[59] = X[:, 59] = 0
    X[0, 1] = X[1, 0] = 7
    side = {"attributes": np.eye(2)[truth], "known_labels": {0: MARKUP[0]}}
    found = find_communities(X, 2, random_state=0, **side)
    found.to_html(tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    card = page.locator("#card")
    search(page, "0")
    expect(card).to_contain_text("It is a known member")
    search(page, "1")
    expect(card).to_contain_text(f"as much as {found.attribute_weight:#.2g} edges")
    heaviest = card.locator("h3:text('neighbours') + .table tr").nth(1).locator("td")
    expect(heaviest).to_have_text(["0", f"community {found.labels[0]} ({MARKUP[0]})", "7"])
    search(page, "59")
    expect(card).to_contain_text("Its attributes alone place it.")


@pytest.mark.parametrize("sites_are_joined", [False, True])
def test_scores_between_sites_that_nothing_joins_come_with_a_caution(
    visit, tmp_path, sites_are_joined
):
    site = np.arange(40) // 20
    observed = site[:, None] == site
    observed[0, 20] = observed[20, 0] = sites_are_joined
    X = planted([20, 20], 0.5, 0)[0]
    X[0, 20] = X[20, 0] = 1
    find_communities(X, mask=observed, random_state=0).to_html(tmp_path / "page.html")
    text = visit(tmp_path / "page.html").inner_text("#unknown")
    assert "Likeliest missing edges" in text
    assert ("No path of observed edges joins 20 of these 20 pairs" in text) != sites_are_joined


@pytest.mark.parametrize(
    ("edges", "options", "heading"),
    [
        ("a,b,1", "--min-size 3", "0 communities"),
        ("a,b,1\nb,c,NA", "--min-size 3", "0 communities"),
        ("a,b,1", "", "1 community"),
        ("a,b,1\nc,d,2\na,c,NA", "-k 2", "2 communities"),
        ("a,b,1\nc,d,2\na,c,NA\ne,a,0", "-k 2 --solver hals", "2 communities"),
    ],
)
def test_the_smallest_networks(visit, tmp_path, edges, options, heading):
    file, path = tmp_path / "edges.csv", tmp_path / "page.html"
    file.write_text(f"source,target,weight\n{edges}\n")
    assert main(["detect", str(file), "--html", str(path), *options.split()]) == 0
    page = visit(path)
    expect(page.locator("#card h2")).to_have_text(heading)
    page.locator("#communities button").first.click()
    expect(page.locator("#card")).to_contain_text("density inside")
    search(page, "a")
    expect(page.locator("#card h2")).to_have_text("a")
    for broken in ("NaN", "undefined", "null", "Infinity", "[object"):
        assert broken not in page.inner_text("body")
