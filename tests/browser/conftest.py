import pytest
from support.browser import Browser
from support.processes import require


@pytest.fixture(scope="package")
def chromium(tmp_path_factory):
    require("chromium")
    require("chromedriver")
    running = Browser(tmp_path_factory.mktemp("chromium"))
    yield running
    running.driver.quit()


@pytest.fixture
def browser(chromium):
    chromium.complaints()
    yield chromium
    chromium.open("about:blank")
