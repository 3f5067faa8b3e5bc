"""The daemon's page, as a user works it."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from support import drums, signals
from support.browser import LAPTOP, PHONE
from support.processes import until

MARKUP = "<img src=x onerror=alert(1)> & co"
A3, B3 = '.key[data-pitch="57"]', '.key[data-pitch="59"]'


def opened(browser, daemon, size=LAPTOP):
    browser.open(f"http://127.0.0.1:{daemon.port}/", size)
    browser.shows("#link", "Connected")
    browser.find(".key")
    return daemon.client


def test_it_shows_every_source_and_fetches_nothing_from_outside(serve, browser):
    signals.written("in.wav", signals.saw(220))
    daemon = serve("--web", "--input", "in.wav")
    client = opened(browser, daemon)
    browser.shows("#dropouts", "0")
    browser.shows("#device", "No device")
    browser.shows('[data-source="input"] .note', "A3")
    for plot in ("meters", "spectrum", "history"):
        until(lambda plot=plot: browser.colours_in(f'[data-source="input"] .{plot} canvas') > 50)
    browser.shows('[data-source="clarinet"] .sones', "silent")
    assert browser.colours_in('[data-source="clarinet"] .history canvas') == 0

    client.send("/clarinet7/note", 69)
    browser.shows('[data-source="clarinet7"] .note', "A4")
    browser.find('[data-source="clarinet7"] .hide').click()
    Select(browser.find("#another")).select_by_value("tap16")
    assert {"tap16", "clarinet7"} & set(browser.texts(".source h2")) == {"tap16"}

    fetched = browser.run("return performance.getEntriesByType('resource').map((each) => each.name)")
    assert {url.split("/")[2] for url in fetched} == {f"127.0.0.1:{daemon.port}"}
    assert browser.complaints() == []


def test_hits_light_their_lamps(serve, browser):
    signals.written("in.wav", drums.pattern(["bass"] * 4))
    opened(browser, serve("--web", "--input", "in.wav"))
    until(lambda: browser.colours_in('[data-source="input"] .meters canvas', rows=16) > 20)


def test_a_finger_plays_and_slurs_on_a_phone(serve, browser):
    client = opened(browser, serve("--web"), PHONE)
    assert browser.run("return document.documentElement.scrollWidth") == PHONE[0]
    browser.run("document.getElementById('keys').scrollIntoView({ block: 'center' })")
    browser.touch("Start", (A3, 0.9))
    client.hears(220)
    browser.touch("Move", (B3, 0.9))
    client.hears(246.94)
    browser.touch("End")
    client.hears(0)
    browser.touch("Start", (A3, 0.8), (B3, 0.8))
    client.hears(246.94)
    browser.touch("Cancel")
    client.hears(0)
    browser.touch("Start", (A3, 0.8))
    client.hears(220)
    browser.driver.get("about:blank")
    client.hears(0)
    browser.touch("Cancel")


def test_the_bass_brings_its_own_keys(serve, browser):
    client = opened(browser, serve("--web"))
    browser.shows("#keys .key", "D3")
    Select(browser.find("#voice-controls-instrument")).select_by_value("bass")
    client.reaches("/clarinet/instrument", lambda name: name == "bass")
    browser.shows("#keys .key", "A1")


def test_controls_go_both_ways_and_panic_silences(serve, browser):
    client = opened(browser, serve("--web"))
    Select(browser.find("#voice")).select_by_value("clarinet2")
    client.send("/clarinet2/vibrato", 0.25)
    browser.shows("#voice-controls output", "0.25")
    browser.find("#voice-controls-lip").send_keys(Keys.END)
    client.reaches("/clarinet2/lip", lambda lip: lip == 1)
    assert client.get("/clarinet/lip") == 0.5
    browser.find("#follower-controls-mode").send_keys(Keys.SHIFT)  # Esc must work while a menu has the focus
    for press in (lambda: ActionChains(browser.driver).send_keys(Keys.ESCAPE).perform(), browser.find("#panic").click):
        client.send("/clarinet/note", 69)
        client.hears(440)
        press()
        client.hears(0)


def test_the_followers_curve_goal_and_result(serve, browser):
    signals.written("in.wav", signals.saw(220))
    client = opened(browser, serve("--web", "--input", "in.wav"))
    browser.find("#play").click()
    browser.shows("#notice", "there is no curve to play")
    Select(browser.find("#follower-controls-source")).select_by_value("input")
    client.send("/follower/target", 700)
    browser.shows("#goal", "700 Hz")
    until(lambda: abs(int(browser.texts("#result")[0].split()[0]) - 700) < 35)
    assert browser.colours_in("#curve") == 0
    browser.find('#follower-controls-curve [value="swell"]').click()
    browser.find("#follower-controls-loop").click()
    browser.find("#play").click()
    client.reaches("/follower/playing", bool)
    assert client.get("/follower/loop") == 1
    until(lambda: browser.colours_in("#curve") > 100 and browser.colours_in("#following") > 100)


@pytest.mark.posix("Windows has no < in a file's name")
def test_presets_are_saved_and_recalled_and_their_names_stay_text(serve, browser):
    client = opened(browser, serve("--web"))
    client.send("/clarinet/lip", 0.25)
    client.sync()
    browser.find("#preset-name").send_keys(MARKUP, Keys.ENTER)
    browser.shows("#notice", f"Saved {MARKUP}")
    client.send("/clarinet/lip", 1.0)
    browser.find("#preset-list button").click()
    client.reaches("/clarinet/lip", lambda lip: lip == 0.25)
    browser.shows('#preset-list [aria-pressed="true"]', MARKUP)
    assert len(browser.texts("img")) == 1  # the icon


def test_a_preset_is_replaced_only_after_a_question_even_if_a_patch_has_just_saved_it(serve, browser, library):
    client = opened(browser, serve("--web"))
    client.send("/daemon/save_preset", "Finale")
    client.wait("/daemon/saved")
    client.send("/clarinet/lip", 0.25)
    browser.find("#preset-name").send_keys("finale", Keys.ENTER)
    browser.shows("#save button", "Replace?")
    assert "0.25" not in (library / "presets" / "Finale.toml").read_text()
    browser.find("#save button").click()
    browser.shows("#notice", "Saved Finale")
    assert "lip = 0.25" in (library / "presets" / "Finale.toml").read_text()


def test_a_finger_that_scrolls_over_a_slider_leaves_it_alone(serve, browser):
    client = opened(browser, serve("--web"), PHONE)
    browser.shows("#voice-controls output", "0.50")
    client.send("/daemon/subscribe", "/clarinet/lip", "rate", 200)
    assert client.wait("/clarinet/lip") == [0.5]
    browser.swipe("#voice-controls-lip", 0.9, 0, -120)
    until(lambda: browser.run("return scrollY") > 0)
    assert browser.texts("#voice-controls output")[0] == "0.50"
    assert "/clarinet/lip" not in dict(client.sync())
    browser.open(browser.driver.current_url, PHONE)
    browser.swipe("#voice-controls-lip", 0.5, 80, 0)
    client.reaches("/clarinet/lip", lambda lip: lip == 1)


def test_it_finds_a_restarted_daemon(serve, browser):
    first = serve("--web")
    opened(browser, first).send("/clarinet/lip", 0.25)
    browser.shows("#voice-controls output", "0.25")
    first.stop()
    browser.shows("#link", "Reconnecting")
    serve("--web", port=first.port).client.send("/clarinet/note", 69)
    browser.shows('[data-source="clarinet"] .note', "A4")
    assert browser.texts("#voice-controls output")[0] == "0.50"
