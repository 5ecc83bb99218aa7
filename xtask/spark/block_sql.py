"""Runs the SQL of docs/roads.md in Spark, as it is printed there, on an exported index of blocks."""

import re

from harness import DETOUR, WORKSPACE, passed, read_csv, require, write_csv

POIS = 12
TABLES = {
    "poi": "poi_id long, name string, category string, vertex long",
    "nodes": "vertex long, x double, y double, z_from long, z_to long",
    "levels": "level long, span long",
    "oracle": "z_ab long, level long, poi_id long",
    "trips": "trip_id long, from_vertex long, to_vertex long",
}


def check(spark, oracles):
    export(oracles)
    for name, schema in TABLES.items():
        # A view cannot stand on temporary ones, so these are tables.
        spark.read.csv(f"blocks/{name}.csv", schema, header=True).write.saveAsTable(name)
    guide = (WORKSPACE / "docs/roads.md").read_text(encoding="utf-8")
    statements = re.findall(r"^```sql\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)
    require(len(statements) == 3, "docs/roads.md should have a view and two queries")
    _, hits, clinics = [list(map(tuple, spark.sql(text).collect())) for text in statements]

    ask = ["in-path", "blocks.oracle", "blocks/trips.csv"]
    expected_hits = [(int(row), poi) for row, poi in oracles.rows(*ask)]
    require(hits and hits == expected_hits, "the SQL finds other POIs than the command")
    counts = oracles.rows(*ask, "--count", "--category", "clinic")
    expected_clinics = [(poi, int(trips)) for poi, trips in counts if trips != "0"]
    require(clinics and clinics == expected_clinics, "the SQL ranks the clinics differently")
    passed(f"the block SQL gives the command's {len(hits):,} hits and {len(clinics)} clinics")


def export(oracles):
    pois = read_csv("town.pois.csv")[:POIS]
    rows = [[*poi, "clinic" if number % 2 else "cafe"] for number, poi in enumerate(pois)]
    write_csv("clinics.csv", ["id", "vertex", "category"], rows)
    build = ["build", "in-path-blocks", "town.gr", "--pois", "clinics.csv", "--detour", DETOUR]
    oracles.run(*build, "-o", "blocks.oracle")
    oracles.run("export", "blocks.oracle", "-o", "blocks")
    trips = [[number, *ends] for number, ends in enumerate(read_csv("town.trips.csv"), 1)]
    write_csv("blocks/trips.csv", ["trip_id", "from_vertex", "to_vertex"], trips)
