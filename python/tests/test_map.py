"""Drives the map in headless Chromium."""

import io
import os
import shutil
from pathlib import Path

import mdfmst
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

PLANNED = Path(__file__).parents[2] / "testdata" / "planned"
EVIL = '</script><img src=x onerror="console.error(1)"> & Zürich'
PLAN = pd.DataFrame(
    {
        "name": [EVIL, "B", "C", "D", "M", "K", "Far"],
        "x": [0, 0, 100, 100, 0, 100, 50],
        "y": [30, -30, 30, -30, 0, 0, 30],
        "role": ["site"] * 4 + ["candidate"] * 3,
        "ports": [None] * 4 + [5] * 3,
        "hub_cost": [None] * 4 + [10, 20, 999],
    }
)


@pytest.fixture
def open_page(tmp_path, scratch, monkeypatch):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)

        def load(html, **settings):
            (tmp_path / "map.html").write_text(html, encoding="utf-8")
            page = browser.new_page(**settings)
            page.on("console", lambda message: faults.append(message.text))
            page.on("pageerror", lambda error: faults.append(error))
            page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
            page.goto((tmp_path / "map.html").as_uri())
            return page

        yield load
        browser.close()
    assert not faults


def go_to(page, text):
    """Returns the middle of the map, where the vertex then is."""
    page.locator("#search").fill(text)
    page.locator("#search").press("Enter")
    box = page.locator("main").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_search_point_click_and_zoom(open_page):
    page = open_page(mdfmst.solve(PLAN, backbone_factor=2, max_site_link=40).plot().html)
    expect(page.locator("h1")).to_have_text("cost 350 (optimal)")
    expect(page.locator("dl")).to_contain_text("qualityproven besttotal cost350")
    expect(page.locator("#sourceless")).to_be_visible()
    go_to(page, "zurich")
    expect(page.locator("#chosen")).to_contain_text(EVIL)
    x, y = go_to(page, "k")
    page.keyboard.press("Escape")
    expect(page.locator("#chosen")).to_be_empty()
    page.mouse.click(x, y)
    expect(page.locator("#chosen")).to_contain_text("ports used: 3, free: 2")
    page.mouse.move(x - 60, y)
    expect(page.locator("#tip")).to_have_text("M – K backbone cost: 200 serves 2 sites")
    page.keyboard.press("ArrowLeft")
    page.mouse.move(x + 80, y)
    expect(page.locator("#tip")).to_contain_text("hub cost: 20")
    page.mouse.down()
    page.mouse.move(x + 80, y + 50)
    page.mouse.up()
    scale = page.locator("#scale").text_content()
    page.mouse.wheel(0, -1000)
    expect(page.locator("#scale")).not_to_have_text(scale)
    page.mouse.move(x + 81, y + 50)
    expect(page.locator("#tip")).to_contain_text("hub cost: 20")


def test_closed_candidates_can_be_shown(open_page):
    page = open_page(mdfmst.solve(PLAN).plot().html)
    x, y = go_to(page, "far")
    page.keyboard.press("Escape")
    page.mouse.move(x, y)
    expect(page.locator("#tip")).to_be_hidden()
    page.locator("#closed").check()
    page.mouse.move(x, y)
    expect(page.locator("#tip")).to_contain_text("unused candidate")


def test_touch_at_a_phones_width(open_page):
    page = open_page(mdfmst.solve(PLAN).plot().html, viewport={"width": 360, "height": 640}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    go_to(page, "k")
    page.keyboard.press("Escape")
    box, scale = page.locator("main").bounding_box(), page.locator("#scale").text_content()
    x, y, screen = 180, box["y"] + box["height"] / 2, page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 15), ("touchMove", 60), ("touchMove", 120), ("touchEnd", None)):
        fingers = [{"x": x + side * spread, "y": y, "id": side + 1} for side in (-1, 1)] if spread else []
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    expect(page.locator("#scale")).not_to_have_text(scale)


def test_a_notebook_shows_a_graph_in_layers(open_page):
    graph = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 2})])
    frame = open_page(mdfmst.solve(graph, max_degree=2).plot()._repr_html_()).frame_locator("iframe")
    frame.locator("#search").fill("b")
    frame.locator("#search").press("Enter")
    expect(frame.locator("#chosen")).to_contain_text("hub with no free port")
    expect(frame.locator("#scale")).to_be_hidden()


def test_a_graphs_positions_place_it(tmp_path):
    graph = nx.Graph([("a", "b", {"weight": 1})])
    nx.set_node_attributes(graph, {"a": {"x": 5000, "y": 0}, "b": {"x": 9000, "y": 0}})
    mdfmst.solve(graph, max_degree=1).plot(tmp_path / "tree.svg")
    text = (tmp_path / "tree.svg").read_text()
    assert ">cost 1 (optimal)<" in text and "7000" in text


def test_a_click_lists_all_at_one_place(open_page):
    flats = pd.DataFrame({"name": ["Mast", "Upstairs", "Downstairs"], "x": [0, 50, 50], "y": [0, 0, 0]})
    page = open_page(mdfmst.solve(flats, min_degree={"Mast": 1}).plot().html)
    x, y = go_to(page, "upstairs")
    page.mouse.click(x, y)
    expect(page.locator("#matches")).to_contain_text("2 at this place")
    page.locator("#matches").get_by_text("Downstairs").click()
    expect(page.locator("#chosen")).to_contain_text("Downstairs")


def test_a_plan_along_streets_shows_its_units_and_no_junctions(open_page):
    homes, streets, sources = (PLANNED / f"corner-{layer}.geojson" for layer in ("homes", "streets", "sources"))
    page = open_page(mdfmst.solve(homes, streets=streets, sources=sources, link_price=2).plot().html)
    expect(page.locator("dl")).to_contain_text("160 m")
    expect(page.locator("#scale")).to_contain_text(" m")
    go_to(page, "plant")
    expect(page.locator("#chosen")).to_contain_text("source")
    page.locator("#search").fill("junction")
    expect(page.locator("#matches")).to_have_text("No such name.")


def town():
    """Two cabinets in a row, 100 m apart, of which the further one serves 20 homes."""
    rows = [("Plant", 0, 0, "source"), ("Near", 100, 0, "hub"), ("Far", 200, 0, "hub")]
    rows += [(f"b{k}", 200 + 3 * k, 40, "site") for k in range(20)]
    return mdfmst.solve(pd.DataFrame(rows, columns=["name", "x_m", "y_m", "role"]), min_degree=1).plot().html


def test_a_site_shows_its_way_to_the_source(open_page):
    page = open_page(town())
    expect(page.locator("#sourceless")).to_be_hidden()
    go_to(page, "b0")
    expect(page.locator("#chosen")).to_contain_text("way to the source Plant: 240 m by way of Far, Near")
    shot = np.asarray(Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB"))
    rows, columns = np.nonzero((shot == (0xF0, 0xE4, 0x42)).all(axis=2))
    assert np.ptp(columns) / np.ptp(rows) == pytest.approx(200 / 40, rel=0.3)


def test_the_search_goes_by_keys(open_page):
    page = open_page(town())
    go_to(page, "far")
    page.keyboard.press("/")
    page.keyboard.type("b1")
    expect(page.locator("#search")).to_have_value("b1")
    expect(page.locator("#matches")).to_contain_text("1–8 of 11 matches")
    for _ in range(9):
        page.keyboard.press("ArrowDown")
    expect(page.locator("#matches")).to_contain_text("9–11 of 11 matches")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_contain_text("b18")


def test_two_taps_choose_the_same_hub(open_page):
    page = open_page(town(), viewport={"width": 360, "height": 640}, has_touch=True)
    x, y = go_to(page, "near")
    page.keyboard.press("Escape")
    before = page.locator("main").bounding_box()
    for _ in range(2):
        page.touchscreen.tap(x, y)
        assert page.locator("#chosen").text_content().startswith("Near\n")
        assert page.locator("main").bounding_box() == before
    page.touchscreen.tap(x - 70, y)
    expect(page.locator("#tip")).to_contain_text("length: 100 m cost: 100 serves 20 sites")
    tip = page.locator("#tip").bounding_box()
    assert tip["x"] >= 0 and tip["x"] + tip["width"] <= 360 and tip["y"] + tip["height"] <= 640


@pytest.mark.parametrize("viewport", [{"width": 1400, "height": 600}, {"width": 360, "height": 640}])
def test_paper_and_pictures_keep_the_shape_and_the_scale(open_page, viewport):
    square = pd.DataFrame({"x_m": [0, 400, 400], "y_m": [0, 0, 400], "role": ["hub"] * 3})
    page = open_page(mdfmst.solve(square, max_degree=2).plot().html, viewport=viewport)
    page.evaluate("document.getElementById('panel').open = true")
    with page.expect_download() as download:
        page.locator("#save").click()
    saved = Image.open(download.value.path())
    assert saved.convert("RGBA").getpixel((0, 0)) == (255, 255, 255, 255)
    page.evaluate("document.getElementById('sheet').width = 1")
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1
    page.set_viewport_size({"width": 718, "height": 1047})
    page.emulate_media(media="print")
    expect(page.locator("nav")).to_be_hidden()
    printed = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int)
    # The hubs at the ends are orange, and the one in the corner is purple.
    rows, columns = np.nonzero(abs(printed - (0xD5, 0x5E, 0)).sum(axis=2) < 30)
    inside = rows < 660
    width, height = np.ptp(columns[inside]), np.ptp(rows[inside])
    assert width == pytest.approx(height, rel=0.02)
    bar = (abs(printed[675:690, 17:200] - (0x22, 0x2B, 0x38)).sum(axis=2) < 30).argmin(axis=1).max() + 1
    metres = float(page.locator("#sheet").get_attribute("data-scale").removesuffix(" m"))
    assert bar / width == pytest.approx(metres / 400, rel=0.05)
