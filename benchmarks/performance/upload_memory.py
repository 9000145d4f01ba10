"""The server's memory at rest, after thirty visitors have each uploaded 50 MB and stayed.

python -m benchmarks.performance.upload_memory
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from tests.support.harness import chromium, dashboard

CLASS = 30

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, dashboard() as server, chromium() as browser:
        f1 = np.linspace(0, 1, 3_120_000)
        np.save(file := Path(folder) / "front.npy", np.column_stack([f1, 1 - np.sqrt(f1)]))
        for _ in range(CLASS):
            page = browser.new_page()
            page.goto(server.url + "solve?view=define")
            page.get_by_text("A reference front").click()
            page.get_by_text("Measure IGD against it").wait_for()
            page.locator("input[type=file]").last.set_input_files(file)
            page.get_by_text("3,120,000 points").wait_for(timeout=120_000)
        time.sleep(20)
        print(f"{sum(process.memory_info().rss for process in server.processes) / 1e6:.0f} MB")
