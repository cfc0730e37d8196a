import contextlib
import os

import pytest
from browsing import BROWSERS, Tab, find_browser, headless_browser, served


@pytest.fixture(scope="module")
def browser():
    if not find_browser():
        end = pytest.fail if os.environ.get("DVSWEEP_NEEDS_BROWSER") else pytest.skip
        end(f"no browser: none of {', '.join(BROWSERS)} is on the PATH")
    with headless_browser() as running:
        yield running


@pytest.fixture
def explore(browser, folder):
    """Call it with a result or a study, for its page. That must end with no console error."""
    with contextlib.ExitStack() as stack:
        tabs = []

        def open_tab(*source):
            tabs.append(tab := Tab(browser, stack.enter_context(served(*source)).address))
            stack.callback(tab.page.close)
            if source:
                tab.settle()
            return tab

        yield open_tab
        assert [fault for tab in tabs for fault in tab.faults] == []
