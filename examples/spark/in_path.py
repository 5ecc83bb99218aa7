"""Which POIs are on the way of each trip in a table? A Spark job round `oracles in-path`.

    spark-submit in_path.py fuel.oracle trips.parquet out --detour 10%
    spark-submit in_path.py fuel.oracle trips.parquet out --detour 10% --count --weight cars

Rows travel as Arrow batches, and never become Python objects. Only places and weights go through the
command. Its answers are joined to the trips by row number, so an id keeps its type and every character.
docs/spark.md is the guide.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from tempfile import TemporaryFile

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from pyspark import SparkFiles, TaskContext
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import NumericType, StructType

# A row of over 1 MiB would stop the command, and no place needs nearly this many characters.
LONGEST_CELL = 1000
SKIPPED_ROW = re.compile(r"warning: standard input, row (\d+): (.*); the row is skipped")
# The command puts an apostrophe before an id that a spreadsheet would run as a formula.
FORMULA_GUARD = re.compile(r"^'(?=[=+\-@\t\r])")
POI_IDS = pa.dictionary(pa.int32(), pa.string())


def parse_options(words=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("index", help="an index from `oracles build in-path`, on this machine")
    add("trips", help="Parquet, or CSV if the name ends in .csv")
    add("output", help="a new folder for the tables `answers` and `bad_rows`")
    add("--detour", required=True, help="a share such as 10%%, or a length such as 500")
    add("--count", action="store_true", help="count the trips of each POI instead")
    add("--weight", help="with --count: each trip counts as much as this column says")
    add("--direct", action="store_true", help="faster, if every executor has OUTPUT mounted")
    add("--id", default="trip_id", help="the column that names a trip [trip_id]")
    add("--places", help="the columns of the ends, with commas between [from_* and to_*]")
    add("--oracles", default="oracles", help="the command, built for the executors [oracles]")
    add("--chunk", type=int, default=250_000, help="trips for each run of the command [250000]")
    options = parser.parse_args(words)
    if options.weight and not options.count:
        parser.error("--weight needs --count")
    if options.direct and (options.count or "://" in options.output):
        parser.error("--direct writes the POIs of each trip, to a plain path")
    if options.direct:
        options.output = os.path.abspath(options.output)
    program = shutil.which(options.oracles)
    if not program:
        parser.error(f"there is no command {options.oracles}; give its path with --oracles")
    # Spark ships a link under the name of the file that it leads to.
    options.oracles, options.index = os.path.realpath(program), os.path.realpath(options.index)
    return options


# On the executors.


def ask(program, index, questions, options):
    """The POIs of some trips, or their counts, and why each bad row was skipped."""
    command = [program, "in-path", index, "--detour", options.detour]
    command += ["--count"] if options.count else []
    command += ["--weight", options.weight] if options.weight else []
    answers, problems = run_command(command, questions)
    ids = answers["id"].combine_chunks()
    names = [options.true_ids.get(name, name) for name in ids.dictionary.to_pylist()]
    names = pa.array(names, pa.string()).take(ids.indices)
    return answers.drop_columns("id").append_column("id", names), problems


def run_command(command, questions):
    """Runs the command on a table. Returns its answers, and why it skipped each bad row."""
    command = command + ["-", "--skip-bad-rows"]
    command += ["--threads", "1", "--encoding", "utf-8", "--decimal-mark", "point"]
    # With a first cell of its own, no row looks empty or like a comment.
    questions = questions.add_column(0, "filler", pa.repeat(0, len(questions)))
    # Files cost less than pipes, which would wake Python for every few kilobytes.
    with TemporaryFile() as asked, TemporaryFile() as answered:
        pyarrow.csv.write_csv(questions, asked)
        asked.seek(0)
        done = subprocess.run(command, stdin=asked, stdout=answered, stderr=subprocess.PIPE)
        messages = done.stderr.decode(errors="replace")
        if done.returncode != 0:
            raise RuntimeError(f"oracles failed with status {done.returncode}: {messages[-1000:]}")
        answered.seek(0)
        return read_answers(answered), read_problems(messages)


def read_problems(messages):
    """By the row's position from 0. Any other warning is passed on."""
    problems = {}
    for message in filter(None, messages.split("\n")):
        if skipped := SKIPPED_ROW.fullmatch(message):
            problems[int(skipped[1]) - 1] = skipped[2]
        else:
            print(message, file=sys.stderr)
    return problems


def read_answers(file):
    types = {"row": pa.int32(), "id": POI_IDS, "trips": pa.float64()}
    return pyarrow.csv.read_csv(
        file,
        pyarrow.csv.ReadOptions(use_threads=False),
        pyarrow.csv.ParseOptions(newlines_in_values=True),
        pyarrow.csv.ConvertOptions(column_types=types),
    )


def list_pois(ids, answers, problems):
    """A row for each trip: its POIs, or else its problem."""
    is_bad = np.zeros(len(ids), bool)
    is_bad[list(problems)] = True
    rows = answers["row"].to_numpy() - 1
    pois = answers["id"].combine_chunks()
    if problems:
        # A bad row has one line, with no POI.
        is_hit = ~is_bad[rows]
        rows, pois = rows[is_hit], pois.filter(is_hit)
    starts = np.searchsorted(rows, np.arange(len(ids) + 1, dtype=rows.dtype))
    lists = pa.ListArray.from_arrays(pa.array(starts, pa.int32()), pois, mask=pa.array(is_bad))
    reasons = pa.array([problems[row] for row in sorted(problems)], pa.string())
    reasons = reasons.take(pa.array(np.cumsum(is_bad) - 1, mask=~is_bad))
    return pa.table({"trip": ids, "pois": lists, "problem": reasons})


def count_trips(ids, answers, problems):
    """A row for each POI, and one for each bad trip. Each has nulls in the other's columns."""
    bad_ids = ids.take(pa.array(list(problems), pa.int32()))
    bad_rows = pa.table({"trip": bad_ids, "problem": pa.array(problems.values(), pa.string())})
    both = pa.concat_tables([bad_rows, answers], promote_options="default")
    return both.select(["trip", "id", "trips", "problem"]).rename_columns({"id": "poi_id"})


def chunks(batches, size):
    held, count = [], 0
    for batch in batches:
        held.append(batch)
        count += len(batch)
        if count >= size:
            yield pa.Table.from_batches(held)
            held, count = [], 0
    if count:
        yield pa.Table.from_batches(held)


def write_directly(tables, options):
    """Writes a partition's answers without the JVM, and passes on only its bad rows."""
    task = TaskContext.get()
    folder = f"{options.output}/answers"
    # Readers skip a hidden file, and a task that is run again replaces its own whole one.
    unfinished = f"{folder}/.attempt-{task.taskAttemptId()}"
    writer = None
    for table in tables:
        named = table.rename_columns({"trip": options.id})
        writer = writer or pyarrow.parquet.ParquetWriter(unfinished, named.schema)
        writer.write_table(named)
        yield table.filter(table["problem"].is_valid())
    if writer:
        writer.close()
        os.replace(unfinished, f"{folder}/part-{task.partitionId():05}.parquet")


def answer_chunk(trips, options):
    program = SparkFiles.get(os.path.basename(options.oracles))
    index = SparkFiles.get(os.path.basename(options.index))
    answers, problems = ask(program, index, trips.remove_column(0), options)
    arrange = count_trips if options.count else list_pois
    return arrange(trips.column(0), answers, problems)


def answer_partition(batches, options):
    tables = (answer_chunk(trips, options) for trips in chunks(batches, options.chunk))
    for table in write_directly(tables, options) if options.direct else tables:
        yield from table.to_batches(10_000)


# On the driver.


def read_trips(spark, path, id_column):
    if not path.lower().endswith(".csv"):
        return spark.read.parquet(path)
    # Every cell stays text. A row with too few or too many keeps only its id, and so is reported.
    spark.conf.set("spark.sql.csv.parser.columnPruning.enabled", False)
    reader = spark.read.options(header=True, multiLine=True, escape='"')
    schema = reader.csv(path).schema
    names = schema.names.copy()
    rows = reader.csv(path, schema.add("_corrupt_record", "string"))
    is_whole = F.col("_corrupt_record").isNull()
    return rows.select(
        [F.when(is_whole | (name == id_column), column(name)).alias(name) for name in names]
    )


def column(name):
    """Spark would take a dot in a bare name for a field."""
    return F.col("`" + name.replace("`", "``") + "`")


def as_cell(field):
    """A column in which no value can stop the command."""
    cell = column(field.name)
    if isinstance(field.dataType, NumericType):
        return cell
    text = F.make_valid_utf8(cell.cast("string"))
    return F.when(F.length(text) > LONGEST_CELL, "(too long)").otherwise(text).alias(field.name)


def true_ids(options):
    """For each id that the command prints with a guard, the id itself. Some start so of their own."""
    no_trips = pa.table({"from_id": pa.nulls(0), "to_id": pa.nulls(0)})
    listing = [options.oracles, "in-path", options.index, "--detour", options.detour, "--count"]
    printed = run_command(listing, no_trips)[0]["id"].to_pylist()
    guarded = [name for name in printed if FORMULA_GUARD.match(name)]
    if len(set(guarded)) < len(guarded):
        sys.exit("error: two POIs' ids differ only by an apostrophe in front, so they print alike")
    bare = pa.array([name[1:] for name in guarded], pa.string())
    to_itself = pa.table({"from_id": bare, "to_id": bare})
    _, unknown = run_command([options.oracles, "distance", options.index], to_itself)
    return {name: name[1:] for row, name in enumerate(guarded) if row not in unknown}


def answer(spark, trips, options):
    """The rows of `list_pois` or `count_trips`, for a DataFrame of trips."""
    ends = [name for name in trips.columns if re.match(r"(from|to)(_|$)", name, re.IGNORECASE)]
    names = options.places.split(",") if options.places else ends
    names += [options.weight] if options.weight else []
    if missing := [name for name in [options.id, *names] if name not in trips.columns]:
        sys.exit(f"error: the trips have no column {missing[0]}, only {', '.join(trips.columns)}")
    try:
        # A wrong index, detour or column is found here, and not by every task.
        options.true_ids = true_ids(options)
        no_trips = pa.table({name: pa.nulls(0) for name in names})
        ask(options.oracles, options.index, no_trips, options)
    except RuntimeError as error:
        sys.exit(str(error))

    spark.sparkContext.addFile(options.oracles)
    spark.sparkContext.addFile(options.index)
    questions = trips.select(
        column(options.id).alias("trip"), *[as_cell(trips.schema[name]) for name in names]
    )
    columns = "poi_id string, trips double" if options.count else "pois array<string>"
    fields = StructType.fromDDL(columns + ", problem string").fields
    schema = StructType([questions.schema[0], *fields]).toNullable()
    answers = questions.mapInArrow(lambda batches: answer_partition(batches, options), schema)
    return answers.withColumnRenamed("trip", options.id)


def run(spark, options):
    rows = answer(spark, read_trips(spark, options.trips, options.id), options)
    answers, bad_rows = f"{options.output}/answers", f"{options.output}/bad_rows"
    if options.count:
        rows = rows.cache()
        counts = rows.where("problem IS NULL").groupBy("poi_id").agg(F.sum("trips").alias("trips"))
        counts.coalesce(1).sortWithinPartitions(F.desc("trips"), "poi_id").write.parquet(answers)
    elif options.direct:
        os.makedirs(answers)
    else:
        rows.write.parquet(answers)
        # Reading them back is quicker than answering again.
        rows = spark.read.schema(rows.schema).parquet(answers)
    bad = rows.where("problem IS NOT NULL").select(column(options.id), "problem")
    bad.write.parquet(bad_rows)
    rows.unpersist()
    bad_count = spark.read.schema(bad.schema).parquet(bad_rows).count()
    print(f"wrote {answers}, and {bad_count} bad rows to {bad_rows}")


if __name__ == "__main__":
    chosen = parse_options()
    with SparkSession.builder.appName("oracles in-path").getOrCreate() as session:
        run(session, chosen)
