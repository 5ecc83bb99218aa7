"""Checks examples/spark against one process of the command: `check.py ORACLES TRIPS`.

`cargo xtask spark-check` runs it, in a folder with the generated roads `country` and `town`.
"""

import sys

import awkward_rows
import block_sql
import cluster
import many_trips
from harness import Oracles


def main(program, trip_count):
    oracles = Oracles(program)
    spark = cluster.start()
    try:
        block_sql.check(spark, oracles)
        awkward_rows.check(spark, oracles)
        trial = many_trips.Trial(oracles, trip_count)
        trial.check_on_running_cluster(spark)
    finally:
        spark.stop()
    trial.check_by_spark_submit()
    print(trial.table())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
