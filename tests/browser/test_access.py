import pytest

PINS = "pins=family:DAF,family:FST~smoothness:0.5"
STATES = [
    f"?overlay=ratio&{PINS}",
    f"?tab=criteria&family=custom&weights=1+1&{PINS}",
    "?family=DAF&h=1&oops=1",
    f"series?start=1990&show=growth&{PINS}",
    "series?tab=vintages&family=FST",
    "series?v=3&data=gdp&target=hp&tab=today",
    "series?v=3&family=Musgrave&ic=2&tab=weights",
    "series?v=3&data=equipment&shocks=shift:2008-11&point=2008-11&raw=1",
]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(tab, window, theme):
    window(theme=theme)
    found = {}
    for state in STATES:
        tab.open(state).page.evaluate(
            "document.querySelectorAll('details').forEach(d => d.open = true)"
        )
        found |= {(state, rule): places for rule, places in tab.serious_violations()}
    assert found == {}


@pytest.mark.parametrize("width", [390, 1366, 1920])
def test_nothing_spills_out_of_the_window(tab, window, width):
    window(width)
    for state in STATES:
        assert tab.open(state).page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("address", ["series?v=3&ratio=0.0001234", "?ratio=0.0001234"])
def test_a_long_ratio_fits_its_box_on_a_phone(tab, window, address):
    window(390)
    box = tab.open(address).box("ratio")
    assert len(box.input_value()) >= 9
    assert box.evaluate("box => box.scrollWidth - box.clientWidth") == 0


def test_the_theme_follows_the_system_until_it_is_switched(tab, window):
    def backgrounds():
        return tab.plot().evaluate(
            "plot => [document.documentElement.dataset.theme, plot.layout.paper_bgcolor]"
        )

    window(theme="dark")
    tab.open()
    assert backgrounds() == ["dark", "#191c23"]
    tab.press("Theme")
    assert backgrounds() == ["light", "#ffffff"]
    tab.reload()
    assert backgrounds() == ["light", "#ffffff"]


def test_the_ratio_slider_has_a_name_and_reads_out_its_real_value(tab):
    slider = tab.open("?ratio=0.25").page.get_by_role("slider", name="δ²/σ²")
    assert slider.get_attribute("aria-valuetext").startswith("0.25; δ/σ = 0.5")


@pytest.mark.parametrize("view", ["", "series"])
def test_tab_reaches_every_control_and_shows_where_it_is(tab, view):
    visit = """() => {
        const here = document.activeElement;
        const marked = [here, here.nextElementSibling, here.parentElement].filter(Boolean);
        here.reached = marked.some((each) => getComputedStyle(each).outlineStyle !== "none");
    }"""
    missed = """() => [...document.body.querySelectorAll("*")]
        .filter((each) => each.matches("a, button, input, select, summary, [role=slider]"))
        .filter((each) => !each.matches(":disabled, [data-disabled]"))
        .filter((each) => each.checkVisibility() && !each.reached)
        .filter((each) => each.type !== "radio" || each.checked)
        .map((each) => each.outerHTML)"""
    tab.open(view)
    for _ in range(85):
        tab.page.keyboard.press("Tab")
        tab.page.evaluate(visit)
        if (evidence := tab.page.locator("[data-evidence]:focus")).count():
            evidence.locator(":is(table, svg, #verdict-note:not(:empty))").first.wait_for()
    assert tab.page.evaluate(missed) == []
