"""A report open in headless Chromium."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

FLAGS = [
    "--headless", "--window-size=1200,1000", "--disable-gpu", "--enable-unsafe-swiftshader",
    "--disable-dev-shm-usage", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]

# The colours of the canvas behind a pane, on a grid of 80 x 80; null where nothing was drawn.
READ_PANE = """
const [pane, canvas] = [arguments[0], 'canvas'].map((id) => document.getElementById(id));
const context = new OffscreenCanvas(80, 80).getContext('2d');
context.imageSmoothingEnabled = false;
context.drawImage(canvas, pane.offsetLeft, pane.offsetTop, pane.offsetWidth, pane.offsetHeight, 0, 0, 80, 80);
const {data} = context.getImageData(0, 0, 80, 80);
const colour = (i) => (data[i + 3] === 255 ? [...data.slice(i, i + 3)] : null);
return Array.from({length: 80 * 80}, (_, pixel) => colour(4 * pixel));
"""


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        # Chromium will not start as root with its sandbox.
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def settle(self):
        """Waits until the page has drawn what it was asked to."""
        self.driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def text(self, selector):
        self.settle()
        return " ".join(self.find(selector).text.split())

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def pane(self, name):
        self.settle()
        return self.driver.execute_script(READ_PANE, f"{name}-pane")

    def errors(self):
        """The console's errors since the last call. WebGL reports its own as warnings."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" or "INVALID_" in entry["message"]]
