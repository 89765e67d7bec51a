import os

import pytest

# Only .ci/page builds the file, and installs a browser to open it in.
collect_ignore_glob = [] if "XLPENSION_PAGE" in os.environ else ["test_*.py"]


@pytest.fixture(scope="session")
def open_the_page(tmp_path_factory):
    # Playwright is not among the test extra.
    from tests.browser.user import User, chromium

    with chromium() as browser:

        def open_the_page(**options):
            downloads = tmp_path_factory.mktemp("downloads")
            return User(browser, os.environ["XLPENSION_PAGE"], downloads, **options)

        yield open_the_page
