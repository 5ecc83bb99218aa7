"""The job on a large table beside one process of the command: every answer, and their speeds."""

import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

import cluster
import trip_table
from harness import DETOUR, passed, read_csv, require

INDEX = "country.oracle"
# Each question's name, and its options for both the job and the command.
QUESTIONS = {"pois": [], "counts": ["--count", "--weight", "cars"]}
# Each job's output, question, further options and title.
JOBS = [
    ("counted", "counts", [], "Weighted counts"),
    ("listed", "pois", [], "The POIs of each trip"),
    ("direct", "pois", ["--direct"], "The same, with `--direct`"),
]


def timed(work, *arguments):
    start = time.perf_counter()
    result = work(*arguments)
    return result, time.perf_counter() - start


class Trial:
    def __init__(self, oracles, count):
        """Makes the trips, and has the command answer both questions on one thread."""
        self.oracles, self.count = oracles, count
        self.command_seconds, self.runs = {}, []
        oracles.run("build", "in-path", "country.gr", "--pois", "country.pois.csv", "-o", INDEX)
        bad_ids = trip_table.write(count, "country.co", "trips.parquet", "trips.csv")
        for question, options in QUESTIONS.items():
            words = ["in-path", INDEX, "trips.csv", "--detour", DETOUR, "--threads", "1", *options]
            self.problems, seconds = timed(oracles.skipped, *words, "-o", f"{question}.csv")
            require(self.problems.keys() == bad_ids, "the command skips other rows than the bad")
            self.command_seconds[question] = seconds
        self.pois = self.read_pois()

    def read_pois(self):
        """The command's answers, as a list for each trip. A bad one's is null."""
        options = pyarrow.csv.ConvertOptions(
            column_types={"row": pa.int32(), "id": pa.large_string()}, strings_can_be_null=True
        )
        hits = pyarrow.csv.read_csv("pois.csv", convert_options=options).drop_null()
        ends = np.bincount(hits["row"].to_numpy(), minlength=self.count + 1).cumsum()
        is_bad = np.isin(np.arange(1, self.count + 1), list(self.problems))
        return pa.LargeListArray.from_arrays(ends, hits["id"].combine_chunks(), mask=pa.array(is_bad))

    def check_on_running_cluster(self, spark):
        for output, question, options, title in JOBS:
            words = [INDEX, "trips.parquet", output, *QUESTIONS[question], *options]
            _, seconds = timed(self.oracles.run_job, spark, *words)
            self.compare(question, output)
            self.runs.append((question, title, seconds))

    def check_by_spark_submit(self):
        words = self.oracles.job_words(INDEX, "trips.parquet", "submitted", "--direct")
        _, seconds = timed(cluster.submit, words)
        self.compare("pois", "submitted")
        self.runs.append(("pois", "The same, with starting and stopping the cluster", seconds))

    def compare(self, question, output):
        if question == "pois":
            self.compare_pois(output)
        else:
            found = pq.read_table(f"{output}/answers").to_pylist()
            found = sorted((row["poi_id"], row["trips"]) for row in found)
            expected = sorted((poi, float(trips)) for poi, trips in read_csv("counts.csv"))
            require(found == expected, f"{output}: the counts are not the command's")
        bad_rows = pq.read_table(f"{output}/bad_rows").to_pylist()
        reported = sorted((row["trip_id"], row["problem"]) for row in bad_rows)
        require(reported == sorted(self.problems.items()), f"{output}: the bad rows differ")
        passed(f"{output}: {self.count:,} trips, {len(reported)} of them bad, as by one process")

    def compare_pois(self, output):
        times_seen = np.zeros(self.count, int)
        for file in Path(output, "answers").glob("*.parquet"):
            for batch in pq.ParquetFile(file).iter_batches(500_000):
                rows = batch["trip_id"].to_numpy() - 1
                np.add.at(times_seen, rows, 1)
                agrees = batch["pois"].cast(self.pois.type).equals(self.pois.take(rows))
                require(agrees, f"{file}: a trip's POIs are not the command's")
        require((times_seen == 1).all(), f"{output}: a trip is lost or repeated")

    def table(self):
        hits = len(self.pois.values) / self.count
        lines = [
            f"\n{self.count:,} trips, with {hits:.1f} POIs on the way of each. Times are by the clock.\n",
            f"| Work | The command, one thread | Spark, {cluster.CORES} cores "
            "| Trips a second for each core: the command | Spark | Share |",
            "|---|---|---|---|---|---|",
        ]
        for question, title, seconds in self.runs:
            alone = self.command_seconds[question]
            own, spark = self.count / alone, self.count / seconds / cluster.CORES
            lines.append(
                f"| {title} | {alone:.1f} s | {seconds:.1f} s "
                f"| {own:,.0f} | {spark:,.0f} | {spark / own:.2f} |"
            )
        return "\n".join(lines)
