"""Measures the memory and speed of replays: scripts/ros-env python3 tests/replay/benchmark.py"""

import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import laps


def measure(bag: Path, planner: str) -> tuple[float, float, float]:
    """The seconds on the clock, the seconds of CPU time, and the peak of resident memory in MB."""
    command = ["tautline", "replay", str(bag), "--planner", planner, "--json", "--trace", str(bag.parent)]
    started, peak = time.monotonic(), 0.0
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(command, stdout=output)
        # The peak that wait4 gives would include this program's own, from before the child's exec.
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6 if "VmHWM:" in status else peak
            time.sleep(0.02)
        elapsed, child.returncode = time.monotonic() - started, ended[1]
        output.seek(0)
        summary = json.load(output)
    if summary["states"].get("driving", 0) < 0.99 * summary["cycles"]:
        raise SystemExit(f"the controller did not drive, so this measures nothing: {summary['states']}")
    return elapsed, ended[2].ru_utime + ended[2].ru_stime, peak


def main() -> None:
    print("| storage | minutes | size, MB | planner | memory, MB | times real time | the same by CPU time |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for storage in ("MCAP", "SQLITE3"):
            for minutes in (10, 100):
                bag = laps.write(Path(folder, "laps"), minutes * 60, storage)
                size = sum(file.stat().st_size for file in bag.iterdir()) / 1e6
                for planner in ("dwa", "teb"):
                    elapsed, cpu, peak = measure(bag, planner)
                    speeds = f"{minutes * 60 / elapsed:.0f} | {minutes * 60 / cpu:.0f}"
                    print(
                        f"| {storage.lower()} | {minutes} | {size:.0f} | {planner} | {peak:.1f} | {speeds} |",
                        flush=True,
                    )
                shutil.rmtree(bag)


if __name__ == "__main__":
    main()
