"""Starts the installed app on this folder, and checks that its home page and style sheet load."""

import re
import subprocess
import sys
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

command = [sys.argv[1], "app", ".", "--port", "0", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as app:
    try:
        lines = (re.search(r"http://127\.0\.0\.1:\S+", line) for line in app.stdout)
        address = next(filter(None, lines))[0]
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        home = browser.open(address, timeout=60).read().decode()
        style = re.search(r'href="([^"]+\.css[^"]*)"', home)[1]
        assert "scanned" in home and browser.open(urljoin(address, style), timeout=60).read()
    finally:
        app.terminate()
