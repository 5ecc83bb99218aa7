"""What the checks share: the command, the job, and a way to fail."""

import csv
import io
import re
import subprocess
import sys
from pathlib import Path

WORKSPACE = Path(__file__).resolve().parents[2]
JOB = WORKSPACE / "examples/spark/in_path.py"
DETOUR = "10%"

sys.path.append(str(JOB.parent))
import in_path  # noqa: E402


def require(condition, fault):
    if not condition:
        sys.exit(f"FAILED: {fault}")


def passed(what):
    print(f"ok: {what}", flush=True)


def write_csv(path, header, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


class Oracles:
    def __init__(self, program):
        self.program = program

    def run(self, *words):
        done = subprocess.run([self.program, *words], capture_output=True)
        warnings = done.stderr.decode()
        require(done.returncode == 0, f"oracles {' '.join(words)}: {warnings}")
        return done.stdout.decode(), warnings

    def rows(self, *words):
        """The rows that it prints, without their header."""
        return list(csv.reader(io.StringIO(self.run(*words)[0], newline="")))[1:]

    def skipped(self, *words):
        """Why it skips each bad row, by the row's number from 1."""
        warnings = self.run(*words, "--skip-bad-rows")[1]
        found = re.findall(r", row (\d+): (.*); the row is skipped$", warnings, re.MULTILINE)
        return {int(row): reason for row, reason in found}

    def job_words(self, index, trips, output, *more):
        return [index, trips, output, "--detour", DETOUR, "--oracles", self.program, *more]

    def run_job(self, spark, *words):
        in_path.run(spark, in_path.parse_options(self.job_words(*words)))
