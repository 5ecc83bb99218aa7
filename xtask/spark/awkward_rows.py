"""Bad rows among good ones, and ids that CSV would mangle, in a small table of text."""

from collections import Counter

import pyarrow as pa
import pyarrow.parquet as pq

from harness import DETOUR, passed, read_csv, require, write_csv

# Trips and POIs both get these ids.
AWKWARD_IDS = [
    *["007", "1e5", "-5", "NA", "null", "a,b", "a;b", 'say "hi"', "two\nlines", "tab\there"],
    *["back\\slash", "=A1", "-x", "@home", "'tis", "'=B2", "#7", "Zürich 東京"],
]
# These are fine for a trip, but a file of POIs or Spark's reader of CSV would change them.
PARQUET_IDS = [" padded ", "", None, "cr\r\nlf", "'=A1", "nul\0"]
COLUMNS = ["trip_id", "from_vertex", "to_vertex", "to_lon", "to_lat", "cars"]
# The places of each bad trip, and a part of the reason that it must be given.
BAD_PLACES = [
    (["99999999", "5", None, None], "no vertex 99999999"),
    (["five", "5", None, None], "not a number"),
    (["5.5", "5", None, None], "not a whole number"),
    (['5,"\n6', "5", None, None], "not a number"),
    (["#5", "5", None, None], "not a number"),
    (["5" * 2_000_000, "5", None, None], "too long"),
    ([None, "5", None, None], "empty"),
    ([None, None, None, None], "empty"),
    (["5", None, "50", "50"], "from the nearest"),
    (["5", None, "20.01", None], "to_lat"),
    (["5", None, "1e999", "0"], "not a number"),
]
BAD_WEIGHTS = [None, "-1", "many", "1,5"]


def check(spark, oracles):
    pois = AWKWARD_IDS + [f"p{number}" for number in range(20)]
    vertices = [vertex for _, vertex in read_csv("town.pois.csv")]
    write_csv("awkward.pois.csv", ["id", "vertex"], zip(pois, vertices))
    oracles.run("build", "in-path", "town.gr", "--pois", "awkward.pois.csv", "-o", "awkward.oracle")
    # The expected answers come from an index with plain ids, so they pass through no quoting.
    write_csv("plain.pois.csv", ["id", "vertex"], zip(range(len(pois)), vertices))
    oracles.run("build", "in-path", "town.gr", "--pois", "plain.pois.csv", "-o", "plain.oracle")
    ends = read_csv("town.trips.csv")
    hits = [[] for _ in ends]
    for row, poi in oracles.rows("in-path", "plain.oracle", "town.trips.csv", "--detour", DETOUR):
        hits[int(row) - 1].append(pois[int(poi)])
    require(set(AWKWARD_IDS) <= set(sum(hits, [])), "an awkward POI is on no trip's way")

    as_parquet = Table(ends, hits, AWKWARD_IDS + PARQUET_IDS)
    as_parquet.write_parquet("awkward.parquet")
    as_parquet.check(spark, oracles, "awkward.parquet")
    as_csv = Table(ends, hits, AWKWARD_IDS)
    as_csv.write_csv("awkward.csv")
    as_csv.check(spark, oracles, "awkward.csv")


class Table:
    """Trips, with what the job must say of each."""

    def __init__(self, ends, hits, awkward_ids):
        ids = awkward_ids + [f"t{number}" for number in range(len(awkward_ids), len(ends))]
        self.pois = dict(zip(ids, hits))
        self.rows = [[trip, *pair, None, None, "2.5"] for trip, pair in zip(ids, ends)]
        self.faults = {}
        self.bad_weights = set()
        for number, weight in enumerate(BAD_WEIGHTS):
            row = self.rows[100 + number]
            row[-1] = weight
            self.bad_weights.add(row[0])
        for number, (places, reason) in enumerate(BAD_PLACES):
            # The first of them is the table's first row.
            self.add_bad(30 * number, [f'bad "{number}",\nid', *places, "1"], reason)
        self.add_bad(len(self.rows), ["all null", *[None] * 5], "empty")

    def add_bad(self, position, row, reason):
        self.rows.insert(position, row)
        self.faults[row[0]] = reason

    def write_parquet(self, path):
        self.add_bad(7, ["not UTF-8", b"5\xff", "5", None, None, "1"], "not a number")
        self.add_bad(9, ["a NUL", "5\0", "5", None, None, "1"], "not a number")
        columns = [pa.array(cells, pa.binary()).view(pa.string()) for cells in zip(*self.rows)]
        pq.write_table(pa.table(columns, COLUMNS), path)

    def write_csv(self, path):
        self.add_bad(7, ["too many cells", "5", "6", None, None, "1", "5"], "empty")
        self.add_bad(9, ["too few cells", "5", "6"], "empty")
        write_csv(path, COLUMNS, self.rows)

    def check(self, spark, oracles, path):
        self.check_pois(spark, oracles, path, f"{path}.pois")
        self.check_pois(spark, oracles, path, f"{path}.direct", "--direct")
        self.check_counts(spark, oracles, path)
        bad_count = len(self.faults) + len(self.bad_weights)
        passed(f"{path}: {bad_count} bad rows are reported, and the other trips and ids are whole")

    def check_pois(self, spark, oracles, path, output, *options):
        oracles.run_job(spark, "awkward.oracle", path, output, *options)
        answers = read(f"{output}/answers", "trip_id", "pois")
        expected = self.pois | dict.fromkeys(self.faults)
        require(len(answers) == len(self.rows), f"{output}: a trip is lost or repeated")
        require(dict(answers) == expected, f"{output}: a trip has the wrong id or POIs")
        self.check_bad_rows(output, self.faults)

    def check_counts(self, spark, oracles, path):
        weighted = ["--count", "--weight", "cars"]
        oracles.run_job(spark, "awkward.oracle", path, f"{path}.counts", *weighted)
        counts = Counter()
        for trip in self.pois.keys() - self.bad_weights:
            counts.update(dict.fromkeys(self.pois[trip], 2.5))
        found = Counter(dict(read(f"{path}.counts/answers", "poi_id", "trips")))
        require(found == counts, f"{path}: a POI has the wrong id or count")
        self.check_bad_rows(f"{path}.counts", self.faults | dict.fromkeys(self.bad_weights, ""))

    @staticmethod
    def check_bad_rows(output, faults):
        reported = read(f"{output}/bad_rows", "trip_id", "problem")
        trips = Counter(trip for trip, _ in reported)
        require(trips == Counter(faults.keys()), f"{output}: the bad rows are {reported}")
        for trip, problem in reported:
            require(faults[trip] in problem, f"{output}: {trip!r} is reported as {problem!r}")


def read(folder, *columns):
    table = pq.read_table(folder)
    return list(zip(*(table[name].to_pylist() for name in columns)))
