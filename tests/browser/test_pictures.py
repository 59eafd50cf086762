"""The paper's figures, saved pictures, and the Filters view on a phone."""

import re
from html import unescape

import pytest

PINS = ",".join(f"family:{f}~h:9~q:1~kernel:epanechnikov" for f in ("LC", "QL", "CQ", "DAF", "CN"))
# The boxes of a picture's title, its legend and its last legend entry, as a browser draws them.
BOXES = """svg => {
  const holder = Object.assign(document.createElement("div"), { innerHTML: svg });
  document.body.append(holder);
  const boxes = [".annotation", ".legend .bg", ".legendtext"].map((part) =>
    [...holder.querySelectorAll(part)].at(-1).getBoundingClientRect().toJSON());
  holder.remove();
  return boxes;
}"""


def saved(tab, what="chart"):
    return tab.download(f"Save the {what} as SVG")[1].decode()


def words(svg):
    return [unescape(re.sub("<.*?>", "", text)) for text in re.findall("<text.*?</text>", svg)]


def hide_first_curve_and_zoom_the_gain(tab):
    tab.page.locator(".legendtoggle").first.click()
    tab.page.wait_for_selector(".legend .traces[style*='opacity: 0.5']")
    area, mouse = tab.plot().locator(".nsewdrag").nth(1).bounding_box(), tab.page.mouse
    mouse.move(area["x"] + 5, area["y"] + 5)
    mouse.down()
    mouse.move(area["x"] + area["width"] / 4, area["y"] + area["height"] - 5, steps=3)
    mouse.up()
    tab.settle()


def test_a_picture_follows_the_screen_and_a_figure_button_starts_afresh(tab):
    figure_3 = words(saved(tab.open("?family=DAF&h=6&overlay=q")))
    assert "Weights, gain and phase: DAF h=6, as q grows" in figure_3
    assert ("Symmetric (final)" in figure_3, figure_3.count("2(π)")) == (True, 2)

    hide_first_curve_and_zoom_the_gain(tab.open(f"?h=20&overlay=q&unit=quarter&pins={PINS}"))
    picture = saved(tab)
    assert ("Symmetric (final)" in words(picture), words(picture).count("2(π)")) == (False, 1)
    title, legend, last_entry = tab.page.evaluate(BOXES, picture)
    assert title["bottom"] <= legend["top"] < last_entry["bottom"] <= legend["bottom"]
    assert legend["height"] > 60

    assert words(saved(tab.press("Figure 3").press("Clear pins"))) == figure_3
    assert "Musgrave" in tab.press("Figure 4").trace("Current")["name"]


def test_one_click_clears_the_pins(tab):
    tab.open(f"?h=8&pins={PINS}").press("Clear pins")
    assert tab.page.url.endswith("h=8")
    assert tab.page.locator("#pin-list").text_content() == ""


@pytest.mark.parametrize(("name", "label"), [("leverage", "Table 1"), ("criteria", "Criteria")])
def test_a_table_saves_as_a_picture_and_as_csv(tab, name, label):
    shown = tab.open(f"?tab={name}").page.locator("#filter-table td").all_text_contents()
    pictured = [text for text in words(saved(tab, "table")) if text in shown]
    assert pictured == shown != []
    file = tab.download(f"{label} CSV")[1].decode()
    assert f",{0.95518 if name == 'leverage' else 0.42113}" in file.splitlines()[1]
    assert tab.download("Save the table as PNG")[1].startswith(b"\x89PNG")


def test_a_phone_opens_on_the_family_the_weights_and_the_sliders_together(tab, window):
    window(390, 664)
    tab.open("?h=6").page.evaluate("scrollTo(0, 0)")
    family, weights = tab.box("family").bounding_box(), tab.plot().locator(".nsewdrag").first
    panel, dock = weights.bounding_box(), tab.page.locator(".dock").bounding_box()
    assert 0 < family["y"] < panel["y"] < panel["y"] + panel["height"] < dock["y"] < 664
