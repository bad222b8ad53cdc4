"""The page in headless Chromium. Each test also fails on any request, warning or error.

Tests act by keys and clicks alone. `fill`, `select_option` and scripts skip the page's handlers.
"""

import networkx as nx
import numpy as np
import pytest
from communities_cases import groups_of_groups, planted
from page_data import page_data
from playwright.sync_api import expect

from masked_symnmf import Mask, find_communities
from masked_symnmf.cli.main import main
from masked_symnmf.view import positions, unknown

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

    def open_page(path):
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
    cells = card.locator("h3:text('Its ties') + table tr").nth(1).locator("td")
    expect(cells).to_have_text(
        [f"community {found.labels[30]}", f"{ties:.0f}", f"{pairs}", f"{ties / pairs:.0%}"]
    )
    hidden = [(30, other) for other in range(0, 300, 3) if other != 30]
    best = found.nodes[hidden[found.score_pairs(hidden, by="position").argmax()][1]]
    card.locator("h3:text('missing edges') + table button").first.click()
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
    expect(central).to_contain_text(f"{found[0].nodes[inside.argmax()]} ({inside.max():.0f})")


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

    moves = np.array(page_data(path)["moves"]["to"]) != unknown.STAYS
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
    heaviest = card.locator("h3:text('neighbours') + table tr").nth(1).locator("td")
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
