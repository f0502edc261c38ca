"""The page of --report, driven in headless Chromium. `tautline` and the browser are taken from PATH."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

COURSES = Path(__file__).parents[2] / "courses"
ODD_NAME = "<img src=x onerror=\"document.body.id='ran'\"> &amp; <!--<script> {{runs}}"
ODD_FRAME = "</script><img src=x>"
NO_TEXT_IS_CUT = """() => [...document.querySelectorAll("#events button")].every((row) => {
  const [box, words] = [row, row.lastChild].map((it) => it.getBoundingClientRect());
  const isWhole = row.lastChild.scrollWidth <= Math.ceil(words.width) && words.right <= box.right;
  return isWhole && box.bottom <= (row.nextSibling?.getBoundingClientRect().top ?? Infinity);
})"""

expect.set_options(timeout=60_000)


def tautline(*arguments, status=0):
    done = subprocess.run(["tautline", *map(str, arguments)], capture_output=True, text=True, timeout=600)
    assert done.returncode == status, done.stderr
    return done


def course(path, goal, more="shapes: []\n"):
    path.write_text(f"start: [0, 0, 0]\ngoal: [{goal}, 0, 0]\nplan: [[0, 0], [{goal}, 0]]\n{more}")
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A way round a box with each planner, with its report, trace and bag, and the replay of one by the other."""
    folder = tmp_path_factory.mktemp("report")
    box = course(folder / "box.yaml", 5, "shapes:\n  - box: [3.2, -0.2, 3.6, 0.3]\n")
    for planner in ("dwa", "teb"):
        outputs = ["--report", folder / f"{planner}.html", "--trace", folder / planner]
        tautline("sim", box, "--planner", planner, *outputs, "--record", folder / f"{planner}_bag")
    tautline("replay", folder / "teb_bag", "--planner", "dwa", "--report", folder / "replay.html", "--trace", folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert path, "these tests need Chromium"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def show(browser):
    """Opens a report. Whatever a test does there, the page must fetch nothing and complain of nothing."""
    context = browser.new_context(viewport={"width": 1280, "height": 800}, offline=True)
    context.set_default_timeout(60_000)
    requests, complaints, opened = [], [], set()
    context.on("request", lambda request: requests.append(request.url))
    # A fetch that the page's own policy blocks shows here.
    context.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    context.on("weberror", lambda error: complaints.append(error.error))

    def show(path, address=""):
        page = context.new_page()
        opened.add(path.as_uri())
        page.goto(path.as_uri() + address)
        page.wait_for_selector("section:not([hidden])")
        return page

    yield show
    context.close()
    assert complaints == []
    assert {url.split("#")[0] for url in requests if not url.startswith("data:")} == opened


def number(page, selector):
    return float(page.locator(selector).text_content().replace("−", "-").split()[0])


def row_at(trace, time):
    with trace.open() as file:
        return min(csv.DictReader(file), key=lambda row: abs(float(row["t"]) - time))


def picture(page, canvas):
    return page.locator(canvas).evaluate("canvas => canvas.toDataURL()")


def column(page, place):
    return page.locator(f"#runs tbody td:nth-child({place})").all_text_contents()


def test_the_slider_shows_the_command_and_the_pose_of_its_cycle(folder, show):
    page = show(folder / "dwa.html", "#t=0")
    start = picture(page, "#map")
    page.locator("#slider").fill("4.5")
    expect(page.locator("#clock")).to_have_text("4.50 s")
    issued, there = (row_at(folder / "dwa/box.csv", time) for time in (4.51, 4.5))
    assert number(page, "#value-cmd_vx") == pytest.approx(float(issued["cmd_vx"]), abs=6e-4)
    assert number(page, "#value-cmd_wz") == pytest.approx(float(issued["cmd_wz"]), abs=6e-4)
    x = page.locator("#numbers dd").first.text_content().split(",")[0]
    assert float(x) == pytest.approx(float(there["x"]), abs=0.03)
    assert picture(page, "#map") != start


def test_keys_step_by_cycles_and_seconds_even_on_the_slider(folder, show):
    page = show(folder / "teb.html", "#t=0")
    page.locator("#slider").focus()
    steps = [("ArrowLeft", 0), ("ArrowRight", 0.05), ("Shift+ArrowRight", 1.05), ("ArrowLeft", 1), ("Home", 0)]
    for key, time in steps:
        page.keyboard.press(key)
        assert number(page, "#clock") == time
    page.keyboard.press("End")
    expect(page.locator("#cycle")).to_have_text(re.compile(r"^(\d+) of \1$"))


def test_play_runs_until_it_is_paused_or_at_the_end(folder, show):
    page = show(folder / "teb.html", "#t=0")
    page.select_option("#rate", "0.25")
    page.click("#play")
    expect(page.locator("#clock")).not_to_have_text("0.00 s")
    page.wait_for_url(re.compile(r"t=(?!0$)"))
    expect(page.locator("#play")).to_have_text("Pause")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Play")
    paused = number(page, "#clock")
    page.wait_for_timeout(500)
    assert number(page, "#clock") == paused
    page.select_option("#rate", "64")
    page.click("#play")
    expect(page.locator("#cycle")).to_have_text(re.compile(r"^(\d+) of \1$"))
    expect(page.locator("#play")).to_have_text("Play")


def test_an_event_leads_to_its_cycle_and_its_reason(folder, show):
    page = show(folder / "teb.html")
    event = page.locator("#events button", has_text="going round").first
    time = float(event.locator("time").text_content())
    event.click()
    assert number(page, "#clock") == time > 0
    expect(page.locator("#reason")).to_contain_text("going round")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#reason")).not_to_contain_text("going round")
    page.keyboard.press("n")
    assert number(page, "#clock") == time
    page.keyboard.press("p")
    assert number(page, "#clock") < time
    page.select_option("#kinds", "extreme")
    page.locator("#events button").click()
    least = page.locator("#facts div", has_text="least clearance").locator("dd").text_content()
    expect(page.locator("#events button")).to_contain_text(f"least clearance: {least}")
    assert number(page, "#value-clearance") == pytest.approx(float(least.split()[0]), abs=0.06)


@pytest.mark.parametrize(("planner", "term"), [("dwa", "heading"), ("teb", "time")])
def test_the_costs_by_term_add_up(folder, show, planner, term):
    page = show(folder / f"{planner}.html", "#t=5")
    assert term in page.locator("#costs .term").all_text_contents()
    total = float(page.locator("#total").text_content().split()[1])
    assert total > 0
    assert sum(map(float, page.locator("#costs .value").all_text_contents())) == pytest.approx(total, abs=0.01)


def test_each_layer_draws_something(folder, show):
    page = show(folder / "dwa.html", "#t=5")
    for layer in ("costmap", "map", "plan", "track", "chosen", "valid"):
        before = picture(page, "#map")
        page.get_by_role("button", name=layer, exact=True).click()
        assert picture(page, "#map") != before, layer


def test_the_plots_zoom_and_lead_to_a_time_that_the_address_keeps(folder, show):
    page = show(folder / "teb.html")
    end = float(page.locator("#slider").get_attribute("max"))
    page.click("#chart")
    time, whole = number(page, "#clock"), picture(page, "#lines")
    assert time == pytest.approx(end / 2, abs=0.06)
    page.keyboard.press("+")
    assert picture(page, "#lines") != whole
    page.click("#unzoom")
    assert picture(page, "#lines") == whole
    page.wait_for_url(re.compile(f"t={time:g}$"))
    assert number(show(folder / "teb.html", "#" + page.url.split("#")[1]), "#clock") == time


def test_hiding_the_plots_gives_their_room_to_the_map(folder, show):
    page = show(folder / "teb.html")
    height = page.locator("#map").bounding_box()["height"]
    page.keyboard.press("m")
    expect(page.locator("#chart")).to_be_hidden()
    assert page.locator("#map").bounding_box()["height"] > height + 200


def test_a_replay_shows_the_recorded_command_beside_its_own(folder, show):
    page = show(folder / "replay.html", "#t=5")
    expect(page.locator("#notices")).to_contain_text("open loop")
    row = row_at(folder / "teb_bag.csv", number(page, "#clock"))
    assert number(page, "#value-rec_wz") == pytest.approx(float(row["recorded_wz"]), abs=6e-4)
    assert number(page, "#value-cmd_wz") == pytest.approx(float(row["cmd_wz"]), abs=6e-4)
    expect(page.locator("#events")).to_contain_text("differs most from the recorded")
    before = picture(page, "#map")
    page.get_by_role("button", name="seen at other times").click()
    assert picture(page, "#map") != before


def test_a_replay_opens_where_the_guard_would_have_overruled_and_marks_the_cause(folder, show, tmp_path):
    flags = ["-p", "footprint_padding:=0.4", "-p", "max_vel_x:=0.3", "--topic", "plan:=none"]
    done = tautline("replay", folder / "teb_bag", *flags, "--json", "--report", tmp_path / "wide.html")
    overruled = json.loads(done.stdout)["guard_against_recorded"]
    page = show(tmp_path / "wide.html")
    assert 0 < number(page, "#clock") <= overruled["moments"][0]["from_s"]
    expect(page.locator("#notices li").first).to_contain_text("Assumed: The recorded track is the plan")
    page.select_option("#kinds", "overruled")
    expect(page.locator("#events button")).to_have_count(overruled["count"])
    page.locator("#events button").first.click()
    assert number(page, "#clock") == pytest.approx(overruled["moments"][0]["from_s"])
    expect(page.locator("#objection")).to_contain_text("would have overruled")
    x, y = re.search(r"the cell at (\S+), (\S+) m", page.locator("#numbers").text_content().replace("−", "-")).groups()
    assert 3.15 < float(x) < 3.65 and -0.25 < float(y) < 0.35, "the mark is on the box"
    before = picture(page, "#map")
    page.get_by_role("button", name="in the way").click()
    assert picture(page, "#map") != before

    page.select_option("#kinds", "")
    for width in (1280, 420):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function(NO_TEXT_IS_CUT)


def test_a_run_opens_on_its_first_event_and_marks_the_person_that_it_stops_for(show, tmp_path):
    tautline("sim", COURSES / "crossing.yaml", "--report", tmp_path / "crossing.html")
    page = show(tmp_path / "crossing.html")
    assert number(page, "#clock") > 0
    expect(page.locator("#events button[aria-current=true] time").first).to_have_text(f"{number(page, '#clock'):.2f}")
    page.keyboard.press("Home")
    for _ in range(20):
        page.keyboard.press("n")
        if "moving obstacle" in page.locator("#reason").text_content():
            break
    expect(page.locator("#numbers")).to_contain_text("a moving obstacle at")
    before = picture(page, "#map")
    page.get_by_role("button", name="moving obstacles", exact=True).click()
    assert picture(page, "#map") != before


def test_the_trackers_tracks_are_listed_and_drawn_with_their_predictions(show, tmp_path):
    tautline("sim", COURSES / "crossing.yaml", "--untracked", "--report", tmp_path / "seen.html")
    page = show(tmp_path / "seen.html")
    page.select_option("#kinds", "track")
    page.locator("#events button", has_text="the tracker finds").first.click()
    expect(page.locator("#numbers")).to_contain_text(re.compile(r"[1-9] tracked, 0 published"))
    for layer in ("predictions", "moving obstacles"):
        before = picture(page, "#map")
        page.get_by_role("button", name=layer, exact=True).click()
        assert picture(page, "#map") != before, layer


def test_a_tablet_shows_the_reason_and_zooms_by_buttons_and_by_a_pinch(folder, show):
    page = show(folder / "teb.html", "#t=5")
    for width, height in ((768, 1024), (1024, 768), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        expect(page.locator("#reason")).to_be_in_viewport(ratio=1)
        expect(page.locator("#map")).to_be_in_viewport(ratio=0.99)
        assert page.locator("#events").bounding_box()["height"] > 170
    before = picture(page, "#map")
    page.locator("#views").get_by_label("Zoom in").click()
    zoomed, box = picture(page, "#map"), page.locator("#map").bounding_box()
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", [-20, 20]), ("touchMove", [-60, 60]), ("touchEnd", [])):
        fingers = [{"x": box["x"] + box["width"] / 2 + by, "y": box["y"] + box["height"] / 2} for by in apart]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert len({before, zoomed, picture(page, "#map")}) == 3


def test_the_field_that_the_command_selects_is_drawn(show, tmp_path):
    fields = COURSES.parent / "fuzz/seeds/monitor.yaml"
    tautline("sim", course(tmp_path / "open.yaml", 2), "--params", fields, "--report", tmp_path / "field.html")
    page = show(tmp_path / "field.html", "#t=1")
    expect(page.locator("#facts")).to_contain_text("field trips0")
    before = picture(page, "#map")
    page.get_by_role("button", name="protective fields").click()
    assert picture(page, "#map") != before


def test_the_map_of_all_trips_leads_to_a_moment_and_the_table_has_the_baseline(show, tmp_path):
    (site := tmp_path / "site.yaml").write_text("shapes: [{wall: [[0, 0], [8, 0], [8, 5], [0, 5], [0, 0]]}]\n")
    (stations := tmp_path / "stations.csv").write_text("name,x,y,yaw\n<img src=x>,2.5,2.5,0\nend,5.5,2.5,0\n")
    trips = ["sim", site, "--trips", 2, "--stations", stations, "--planner", "dwa"]
    (baseline := tmp_path / "old.json").write_text(tautline(*trips, "--json").stdout)
    flags = ["-p", "max_vel_x:=0.3", "--baseline", baseline, "--require", "time_s<=5"]
    tautline(*trips, *flags, "--report", tmp_path / "trips.html", status=1)
    page = show(tmp_path / "trips.html")
    expect(page.locator("#totals")).to_contain_text("2 missed a requirement")
    expect(page.locator("#runs tbody tr").first).to_contain_text(re.compile(r"<img src=x>.*\+\d+\.\d\d.*time_s"))
    expect(page.locator("#site-layers")).to_contain_text("blocked in 0")
    page.click("#site-map")
    expect(page.locator("#numbers dd").first).to_contain_text(re.compile(r"^(3\.[7-9]|4\.[0-3])"))
    assert number(page, "#clock") > 3 and page.locator("img").count() == 0


def test_identify_plots_the_commanded_the_measured_and_the_modelled_speed(folder, show, tmp_path):
    trace = shutil.copy(folder / "teb/box.csv", tmp_path / f"{ODD_NAME}.csv")
    tautline("identify", trace, "--report", tmp_path / "base.html")
    page = show(tmp_path / "base.html")
    expect(page.locator("#findings")).to_contain_text("command_delay: 0.05")
    expect(page.locator("h2").first).to_have_text(ODD_NAME)
    lines = [page.locator(f"path.{line}").first.bounding_box() for line in ("commanded", "measured", "modelled")]
    assert lines[1]["height"] > 100 and lines[0] == pytest.approx(lines[1], abs=5) == lines[2]


def test_the_same_bag_gives_the_same_file_but_for_the_measured_line(folder, tmp_path):
    tautline("replay", folder / "teb_bag", "--planner", "dwa", "--report", tmp_path / "again.html")
    first, again = (path.read_text().splitlines() for path in (folder / "replay.html", tmp_path / "again.html"))
    assert all('class="measured"' in a for a, b in zip(first, again, strict=True) if a != b)


def test_the_table_sorts_filters_and_leads_to_each_run(show, tmp_path):
    goals = {"run10": 1, "run9": 6, "run2": 2}
    files = [course(tmp_path / f"{name}.yaml", goal) for name, goal in goals.items()]
    files.append(course(tmp_path / "late.yaml", 3, "shapes: []\ntimeout: 0.5\n"))
    done = tautline("sim", *files, "--json", "--report", tmp_path / "all.html", status=1)
    times = {run["course"]: run["time_s"] for run in map(json.loads, done.stdout.splitlines())}
    page = show(tmp_path / "all.html")
    assert dict(zip(column(page, 1), map(float, column(page, 4)), strict=True)) == pytest.approx(times)
    expect(page.locator("#totals")).to_contain_text("3 of 4 reached")
    orders = [
        ("Course", ["late", "run2", "run9", "run10"]),
        ("Outcome", ["late", "run10", "run9", "run2"]),
        ("Time", ["late", "run10", "run2", "run9"]),
        ("Time", ["run9", "run2", "run10", "late"]),
    ]
    for title, names in orders:
        page.locator("th button", has_text=title).click()
        assert column(page, 1) == names
    page.get_by_role("link", name="run2").click()
    expect(page.locator("#name")).to_have_text("run2")
    page.click("#next-run")
    expect(page.locator("#name")).to_have_text("run10")
    page.get_by_role("link", name="All runs").click()
    page.fill("#search", "timeout")
    assert column(page, 1) == ["late"]


def test_a_thinned_run_says_so_and_has_the_events_of_the_whole_one(show, tmp_path):
    there = [course(tmp_path / f"there{i}.yaml", 0) for i in range(999)]
    tautline("sim", COURSES / "crossing.yaml", *there, "--report", tmp_path / "many.html")
    tautline("sim", COURSES / "crossing.yaml", "--report", tmp_path / "one.html")
    thin, whole = show(tmp_path / "many.html", "#run=1"), show(tmp_path / "one.html")
    expect(thin.locator("#notices")).to_contain_text(re.compile("Thinned .* numbers are kept for"))
    expect(whole.locator("#notices")).not_to_contain_text("Thinned")
    # The last two bounds are those of the cycle times.
    for selector, part in (("#kinds option", slice(None)), (".bound", slice(-2))):
        assert thin.locator(selector).all_text_contents()[part] == whole.locator(selector).all_text_contents()[part]
    thin.keyboard.press("Home")
    thin.keyboard.press("ArrowRight")
    expect(thin.locator("#stale")).to_be_visible()
    thin.click("#next-run")
    expect(thin.locator("#notices")).to_contain_text("before the first cycle")


def test_names_from_files_and_bags_stay_text(show, tmp_path):
    odd, plain = (course(tmp_path / f"{name}.yaml", 1) for name in (ODD_NAME, "plain"))
    frame = ["-p", f"local_costmap.robot_base_frame:='{ODD_FRAME}'"]
    tautline("sim", odd, plain, *frame, "--report", tmp_path / "sim.html", "--record", tmp_path / "bags")
    tautline("replay", tmp_path / "bags" / ODD_NAME, "--report", tmp_path / "replay.html")
    sim, replay = show(tmp_path / "sim.html"), show(tmp_path / "replay.html")
    sim.get_by_role("link", name=ODD_NAME).click()
    for page in (sim, replay):
        expect(page.locator("#name")).to_have_text(ODD_NAME)
        expect(page.locator("#settings")).to_contain_text(ODD_FRAME)
        assert page.title().startswith(ODD_NAME)
        assert page.locator("img, #ran").count() == 0


def test_a_report_is_never_written_over_an_input_or_another_page(folder, tmp_path):
    params = tmp_path / "params.html"
    params.write_text("max_vel_x: 0.4\n")
    sim, replay = (["sim", folder / "box.yaml"], ["replay", folder / "teb_bag"])
    (theirs := tmp_path / "index.html").write_text("<!doctype html>\n<title>Our robot</title>")
    cases = [
        (sim, theirs),
        (replay, theirs),
        (sim, sim[1]),
        (sim, params),
        (replay, params),
        (replay, next(replay[1].glob("*.mcap"))),
    ]
    for command, path in cases:
        before = path.read_bytes()
        assert str(path) in tautline(*command, "--params", params, "--report", path, status=2).stderr
        assert path.read_bytes() == before
