"""A cluster of two executors with a core each, which listens only on the loopback address."""

import os
import subprocess
import sys
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession

from harness import JOB, require

CORES = 2
HOME = Path(pyspark.__file__).parent
ENVIRONMENT = {
    "SPARK_HOME": str(HOME),
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
    "SPARK_CONF_DIR": str(Path(__file__).parent),
    # A local cluster starts its executors without the scripts that would set this.
    "SPARK_SCALA_VERSION": "2.13",
    "PYSPARK_PYTHON": sys.executable,
}
SETTINGS = {
    "spark.master": f"local-cluster[{CORES},1,2048]",
    "spark.executor.memory": "2g",
    # The default collector keeps threads of its own, and an executor here has one core.
    "spark.executor.extraJavaOptions": "-XX:+UseSerialGC",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # So that no job starts on one executor alone.
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.cores.max": str(CORES),
    "spark.sql.shuffle.partitions": str(CORES),
}


def start():
    os.environ.update(ENVIRONMENT)
    spark = SparkSession.builder.config(map=SETTINGS).getOrCreate()
    spark.sparkContext.addPyFile(str(JOB))
    return spark


def submit(words):
    """Runs the job as a user does, on a cluster of its own."""
    command = [HOME / "bin/spark-submit"]
    for name, value in SETTINGS.items():
        command += ["--conf", f"{name}={value}"]
    done = subprocess.run([*command, JOB, *words], env=os.environ | ENVIRONMENT)
    require(done.returncode == 0, "spark-submit failed")
