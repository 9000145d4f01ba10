"""Behind nginx with the configuration of the docs, and inside another site's page. All is on loopback."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.acts import SMALL, button, computed, download, go_to, nudge
from tests.support.harness import ROOT, STREAMLIT, dashboard, free_port
from tests.support.studies import until
from tests.ui.browser.test_serving import GUARD

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
SERVING = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
DOCUMENTED = re.findall(r"```nginx\n(.*?)```", SERVING, re.S)[0]
FRONT = {"name": "theirs.csv", "mimeType": "text/csv", "buffer": b"0,1\n0.25,0.5\n1,0\n"}


@contextmanager
def nginx(folder, servers):
    """`servers` has the content of a server block, by its port."""
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    places = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    blocks = "".join(f"server {{ listen 127.0.0.1:{port}; {text} }}" for port, text in servers.items())
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{ access_log off; {places} {blocks} }}")
    with subprocess.Popen([NGINX, "-c", folder / "nginx.conf", "-e", folder / "errors"]) as process:
        try:
            until((folder / "pid").exists)
            yield
        finally:
            process.terminate()


def test_everything_works_under_the_public_path_and_other_addresses_are_told_why_not(visit, tmp_path):
    inner, kept, stripped, unnamed = (free_port() for _ in range(4))
    (tmp_path / "sitecustomize.py").write_text(GUARD)
    command = (
        sys.executable,
        "-m",
        "mofalr",
        "--no-browser",
        "--public-url",
        f"http://127.0.0.1:{kept}/mofalr/",
        "--port",
    )
    listed = {"STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS": f"http://127.0.0.1:{stripped}", "PYTHONPATH": str(tmp_path)}
    passing, stripping = (DOCUMENTED.replace(":8501", f":{inner}{end}") for end in ("", "/"))
    with (
        dashboard(command, inner, **listed) as server,
        nginx(tmp_path, {kept: passing, stripped: stripping, unnamed: passing}),
    ):
        for port, start in ((kept, f"learn?{SMALL}"), (stripped, f"run?{SMALL}")):
            page = visit(f"http://127.0.0.1:{port}/mofalr/{start}", on=server)
            if start.startswith("learn"):
                page.wait_for_selector(".mofalr .main-svg")
                go_to(page, "Run")
            computed(page)
            assert page.url.startswith(f"http://127.0.0.1:{port}/mofalr") and download(page, "Curve CSV").startswith(
                b"gen"
            )
            page.get_by_text("A front from another tool").click()
            page.locator("input[type=file]").set_input_files(FRONT)
            expect(page.get_by_text("theirs.csv has 3 points")).to_be_visible()
            button(page, "Embed").click()
            expect(page.get_by_test_id("stCode")).to_contain_text(f'src="http://127.0.0.1:{port}/mofalr')
        asset = f"http://127.0.0.1:{kept}/mofalr/player/assets/any/plotly.min.js"
        with urllib.request.urlopen(urllib.request.Request(asset, headers={"Accept-Encoding": "gzip"})) as answer:
            assert len(answer.read()) < 2e6 and "immutable" in answer.headers["Cache-Control"]
        page = visit(f"http://127.0.0.1:{unnamed}/mofalr/", on=server)
        expect(page.get_by_role("alert")).to_contain_text(f"--public-url http://127.0.0.1:{unnamed}")
        log = server.log.read_text()
        assert log.count("mofalr refused") == 1 and "GUARDED" in log and "OUTSIDE" not in log


def test_streamlit_run_works_as_hosting_services_start_it(visit, tmp_path):
    """Their proxy gives the server another host name than the browser's, and they turn Streamlit's CORS check off."""
    inner, outer = free_port(), free_port()
    (tmp_path / "sitecustomize.py").write_text(GUARD)
    documented = re.search(r"streamlit run app.py (--.*)", SERVING)[1].replace("0.0.0.0", "127.0.0.1").split()
    forced = ["--runner.fastReruns=true", "--server.runOnSave=true", "--server.enableXsrfProtection=true"]
    command = (*STREAMLIT[:-1], *documented, *forced, "--server.baseUrlPath=mofalr", "--server.port")
    with (
        dashboard(command, inner, PYTHONPATH=str(tmp_path)) as server,
        nginx(tmp_path, {outer: DOCUMENTED.replace(":8501", f":{inner}")}),
    ):
        page = visit(f"http://127.0.0.1:{outer}/mofalr/learn?lesson=levy&{SMALL}", on=server)  # on a cold server
        expect(page.get_by_role("heading", name="The Lévy move")).to_be_visible()
        go_to(page, "Run")
        page.get_by_text("A front from another tool").click()
        page.locator("input[type=file]").set_input_files(FRONT)
        nudge(page, "Light absorption")
        expect(page).to_have_url(re.compile("gamma=1.2.*theirs.csv"))
        assert download(page, "Curve CSV").startswith(b"gen")
        assert "Traceback" not in server.log.read_text() and "OUTSIDE" not in server.log.read_text()


def test_in_another_sites_page(visit, server, tmp_path):
    page = visit("learn?lesson=levy")
    button(page, "Embed").click()
    lesson = page.get_by_test_id("stCode").inner_text()
    run = f'<iframe src="{server.url}?{SMALL}&show=figure&embed=true" width="1000" height="640"></iframe>'
    (tmp_path / "course.html").write_text(
        f'{lesson}{run}<iframe src="{server.url}solve?view=define" width="1000"></iframe>'
    )
    page = visit((tmp_path / "course.html").as_uri())
    lesson, run, whole = (page.frame_locator("iframe").nth(k) for k in range(3))
    expect(lesson.locator(".main-svg").first).to_be_visible()
    expect(lesson.get_by_text("Try this")).to_have_count(0)
    run.get_by_role("slider", name="Light absorption").press("ArrowRight")
    expect(run.locator(".effect")).to_contain_text("γ 1 → 1.2")
    expect(run.get_by_role("link", name="Compare")).to_be_hidden()
    problem = b"[variables]\nx = [0, 1]\n[minimize]\na = 'x'\nb = '1 - x'"
    whole.locator("input[type=file]").set_input_files(
        {"name": "line.toml", "mimeType": "text/plain", "buffer": problem}
    )
    expect(whole.get_by_label("Variables", exact=True)).to_have_value("x = [0, 1]")


def test_a_chosen_theme_carries_to_a_page_that_is_loaded_directly(visit, server):
    page = visit("learn")
    page.get_by_role("button", name="Main menu").click()
    page.get_by_role("menuitemradio", name="Dark").click()
    expect(page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(16, 20, 27)")
    other = page.context.new_page()
    other.goto(server.url + "solve?view=define")
    expect(other.get_by_test_id("stApp")).to_have_css("background-color", "rgb(16, 20, 27)")
    other.close()
