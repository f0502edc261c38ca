"""`tautline replay`, on bags that others wrote."""

import csv
import re

import laps
import pytest
from replays import ROBOT_PARAMETERS, SAMPLES, contents, needs_samples, replay, rows, tautline


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    return laps.write(tmp_path_factory.mktemp("bags") / "laps", 8)


@pytest.mark.parametrize("planner", ["dwa", "teb"])
def test_it_follows_a_plan_in_the_map_past_the_scanned_pillar(bag, tmp_path, planner):
    summary = replay(bag, "--planner", planner, "--trace", tmp_path)
    assert summary["states"] == {"driving": 161} and summary["open_loop"]
    assert summary["min_clearance_m"] == pytest.approx(laps.RADIUS - laps.PILLAR - 0.22, abs=0.08)
    trace = rows(tmp_path / "laps.csv")
    assert ",".join(trace[0]) == "t,x,y,yaw,vx,vy,wz,cmd_vx,cmd_vy,cmd_wz,recorded_vx,recorded_wz,clearance"
    assert all(row["cmd_wz"] > 0 and row["recorded_wz"] == laps.TURN_RATE for row in trace)


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
@pytest.mark.parametrize("compression", ["NONE", "FILE", "MESSAGE"])
def test_every_storage_gives_the_same_replay(bag, tmp_path, storage, compression):
    other = laps.write(tmp_path / "laps", 8, storage, compression)
    assert replay(other) == replay(bag)
    (other / "metadata.yaml").unlink()
    assert replay(next(other.iterdir())) == replay(bag)


def test_the_same_bag_gives_the_same_bytes_and_is_left_alone(bag, tmp_path):
    before, outputs = contents(bag), []
    for folder in (tmp_path / "first", tmp_path / "second"):
        done = tautline("replay", bag, "--trace", folder, "--record", folder / "recording")
        outputs.append((done.stdout, contents(folder)))
    assert outputs[0] == outputs[1] and len(outputs[0][1]) == 3 and contents(bag) == before


def test_parameters_and_the_part_have_their_effect(bag, tmp_path):
    replay(bag, "--from", 2, "--to", 4, "-p", "controller_frequency:=10", "-p", "max_vel_x:=0.2", "--trace", tmp_path)
    trace = rows(tmp_path / "laps.csv")
    assert [row["t"] for row in trace] == pytest.approx([2 + step / 10 for step in range(21)])
    assert all(0 < row["cmd_vx"] <= 0.2 for row in trace)


def test_the_guard_objects_to_a_recorded_robot_that_could_not_stop(bag):
    assert replay(bag)["guard_against_recorded"]["count"] == 0
    summary = replay(bag, "-p", "decel_lim_x:=0.02", "-p", "robot_radius:=0.9")
    assert "an obstacle" in summary["guard_against_recorded"]["moments"][0]["reason"]
    assert summary["min_clearance_m"] == 0


def test_a_bag_that_is_cut_off_replays_up_to_the_damage(bag, tmp_path):
    whole = next(bag.glob("*.mcap")).read_bytes()
    (tmp_path / "cut.mcap").write_bytes(whole[: len(whole) // 2])
    assert "cut.mcap: damaged or truncated" in tautline("replay", tmp_path / "cut.mcap").stderr
    assert 60 < replay(tmp_path / "cut.mcap")["cycles"] < 90


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--from", "5", "--to", "1"], "--from 5 is after --to 1"),
        (["--from", "99"], "8.00 s long"),
        (["--to", "nan"], "0 or more"),
        (["--topic", "laser:=/scan"], "the inputs are odom, plan"),
        (["--topic", "scan:=/lidar"], "/scan "),
        (["-p", "max_vel_x:=-1"], "max_vel_x"),
    ],
)
def test_bad_flags_are_refused_and_leave_nothing_behind(bag, tmp_path, flags, words):
    assert words in tautline("replay", bag, *flags, "--record", tmp_path / "new", "--trace", tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flag", ["--record", "--report"])
def test_no_output_may_replace_the_bag(bag, flag):
    before = contents(bag)
    tautline("replay", bag, flag, next(bag.glob("*.mcap")), status=2)
    assert contents(bag) == before


@needs_samples
def test_each_sample_of_a_format_is_listed_with_its_counts():
    with (SAMPLES / "SOURCES.tsv").open() as file:
        samples = [row for row in csv.DictReader(file, delimiter="\t") if row["dir"].startswith("format/")]
    assert samples
    for sample in samples:
        message = tautline("replay", SAMPLES / sample["dir"], status=2).stderr
        listed = {" ".join(line) for line in re.findall(r"^  (\S+) +(\S+) +(\d+) messages?$", message, re.MULTILINE)}
        assert listed == set(sample["topics (name type count)"].split("; ")) and "warning" not in message


@needs_samples
@pytest.mark.parametrize("planner", ["dwa", "teb"])
@pytest.mark.parametrize("name", ["nav2_dwb_rec3", "nav2_dwb_rec11"])
def test_it_turns_as_a_recorded_nav2_robot_did(tmp_path, name, planner):
    summary = replay(SAMPLES / "robot" / name, "--params", ROBOT_PARAMETERS, "--planner", planner, "--trace", tmp_path)
    turning = [row for row in rows(tmp_path / f"{name}.csv") if abs(row["recorded_wz"]) > 0.3]
    same = sum(row["recorded_wz"] * row["cmd_wz"] > 0 for row in turning)
    assert (summary["same_turn_cycles"], summary["turning_cycles"]) == (same, len(turning))
    assert same >= 0.7 * len(turning) > 0 and summary["waiting"]["count"] == 0
