"""On a cluster of two executor processes, which talk over loopback."""

import os
import shutil
import signal
import sys
from pathlib import Path

import pytest
from conftest import LINES, command, need, script, toy_model

pyspark = need("pyspark")
pa = need("pyarrow")
pq = need("pyarrow.parquet")
sql = need("pyspark.sql.functions")
lexhead_spark = need("lexhead.spark")


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    if not (shutil.which("java") or os.getenv("JAVA_HOME") or os.getenv("CI")):
        pytest.skip("Spark needs Java")
    assert pyspark.__version__.startswith(os.getenv("LEXHEAD_SPARK", ""))
    home = Path(pyspark.__file__).parent
    scala = next(home.glob("jars/scala-library-*")).name.split("-")[2].rsplit(".", 1)[0]
    quick_start = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraJavaOptions": quick_start,
        "spark.executor.extraJavaOptions": quick_start,
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "16",
        # Small blocks, so that lines are numbered across several.
        "spark.sql.files.maxPartitionBytes": "2000",
        "spark.sql.files.openCostInBytes": "0",
    }
    with pytest.MonkeyPatch.context() as patch:
        # Executors keep their work under Spark's home, so it gets a temporary one.
        own_home = tmp_path_factory.mktemp("spark")
        for name in ("bin", "jars", "python"):
            (own_home / name).symlink_to(home / name)
        patch.setenv("SPARK_HOME", str(own_home))
        patch.setenv("SPARK_SCALA_VERSION", scala)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_LOCAL_HOSTNAME", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        builder = pyspark.sql.SparkSession.builder.master("local-cluster[2,1,1024]")
        with builder.config(map=settings).getOrCreate() as session:
            yield session


def read(folder, *order):
    return pq.read_table(folder).sort_by([(name, "ascending") for name in order]).to_pydict()


def test_the_job_on_text_equals_the_command_line(spark, expected, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.txt").write_bytes("\r\n".join([*LINES, "", *LINES]).encode("utf-8-sig"))
    (tmp_path / "in/b.txt").write_bytes(b"caf\xe9\n" + LINES[0].encode())
    lexhead_spark.run(spark, tmp_path / "in", tmp_path / "out", partitions=3)
    rows = read(tmp_path / "out", "file", "line")
    assert rows["tree"] == [*expected, "", *expected, None, expected[0]]
    assert rows["line"] == [*range(1, 2 * len(LINES) + 2), 1, 2]
    assert rows["file"][-1].endswith("b.txt")
    assert "not UTF-8" in rows["error"][-2]
    assert rows["text"][-2] == "caf\ufffd"


def test_the_job_on_parquet_keeps_ids_and_flags_bad_records(spark, expected, tmp_path):
    good = LINES[0].split()
    records = [good, None, ["a", " "], ["a", None], ["long"] * 30_000, [], good]
    pq.write_table(pa.table({"id": list("abcdefg"), "my.words": records}), tmp_path / "in")
    lexhead_spark.run(spark, tmp_path / "in", tmp_path / "out", column="my.words", partitions=1)
    rows = read(tmp_path / "out", "id")
    assert list(rows) == ["id", "my.words", "tree", "log_prob", "fallback", "error"]
    assert (rows["id"], rows["my.words"]) == (list("abcdefg"), records)
    assert rows["tree"] == [expected[0], None, None, None, None, "", expected[0]]
    assert rows["error"][:4] == [None, "the record is null", "token 1 is blank", "token 1 is null"]
    assert "max_bytes" in rows["error"][4]

    for options, cause in [
        ({"column": "words"}, "no column"),
        ({"column": "id"}, "holds the source"),
    ]:
        output = tmp_path if "source" in cause else tmp_path / "other"
        with pytest.raises(ValueError, match=cause):
            lexhead_spark.run(spark, tmp_path / "in", output, overwrite=True, **options)


def test_the_job_splits_prose(spark, tmp_path):
    prose = "Bees make honey. Dr. Lee doesn't!"
    pq.write_table(pa.table({"id": [7, 8, 9], "body": [prose, None, " "]}), tmp_path / "in")
    lexhead_spark.run(spark, tmp_path / "in", tmp_path / "out", column="body", input="text")
    rows = read(tmp_path / "out", "id", "sentence")
    assert (rows["id"], rows["sentence"]) == ([7, 7, 8, 9], [0, 1, None, None])
    assert rows["tree"][:2] == command("parse", "--input", "text", text=prose).splitlines()
    assert rows["error"] == [None, None, "the record is null", "the record has no words"]


def test_the_job_flags_a_token_that_is_not_utf8(spark):
    tokens = sql.array(sql.lit("Bees"), sql.unhex(sql.lit("e9")).cast("string"))
    [row] = spark.range(1).select(lexhead_spark.parse(tokens)["error"]).collect()
    assert row[0] == "the record is not UTF-8: it holds byte 0xe9"


def test_own_models_are_shipped(spark, tmp_path):
    columns = []
    for label in ("ONE", "TWO"):
        model = toy_model(tmp_path, label)
        columns.append(lexhead_spark.parse(sql.lit("Owls hunt"), model, root="")["tree"])
        model.unlink()
    rows = spark.range(0, 8, 1, 4).select(*columns).collect()
    rest = "(NP (NNS Owls)) (VP (VBP hunt))"
    assert set(map(tuple, rows)) == {(f"( (ONE {rest}))", f"( (TWO {rest}))")}


def test_a_worker_loads_a_model_once(spark, own_model):
    from lexhead import Parser
    from lexhead.spark._shipping import load, ship

    recipe, tasks = ship(Parser(own_model)), 20

    @sql.arrow_udf("string")
    def stamp(batch: pa.Array) -> pa.Array:
        mark = vars(load(recipe)).setdefault("mark", os.urandom(8).hex())
        return pa.array([f"{os.getpid()} {mark}"] * len(batch))

    stamps = {row[0] for row in spark.range(0, tasks, 1, tasks).select(stamp("id")).collect()}
    assert len(stamps) == len({stamp.split()[0] for stamp in stamps}) < tasks


@pytest.mark.skipif(sys.platform != "linux", reason="finds the executor through /proc")
def test_a_killed_executor_changes_nothing(spark, expected, tmp_path):
    lines, marker, test = LINES * 8, tmp_path / "killed", os.getpid()

    @sql.arrow_udf("long")
    def kill_once(numbers: pa.Array, trees: pa.Array) -> pa.Array:
        if 250 in numbers.to_pylist() and not marker.exists():
            ancestors = [os.getpid()]
            while ancestors[-1] != test:
                status = Path(f"/proc/{ancestors[-1]}/stat").read_text()
                ancestors.append(int(status.rsplit(")", 1)[1].split()[1]))
            commands = {pid: Path(f"/proc/{pid}/cmdline").read_bytes() for pid in ancestors}
            executor = next(pid for pid in ancestors if b"ExecutorBackend" in commands[pid])
            marker.write_text(str(executor))
            os.kill(executor, signal.SIGKILL)
        return numbers

    frame = spark.createDataFrame(pa.table({"id": range(len(lines)), "text": lines}))
    parsed = frame.repartitionByRange(4, "id").withColumn(
        "parse", lexhead_spark.parse("text", tokenized=True)
    )
    watched = parsed.select(kill_once("id", "parse.tree").alias("id"), "parse.tree")
    watched.write.parquet(str(tmp_path / "out"))
    assert not Path("/proc", marker.read_text()).exists()
    assert read(tmp_path / "out", "id") == {"id": list(range(len(lines))), "tree": expected * 8}


def test_spark_connect(own_model, tmp_path, monkeypatch):
    need("grpc")
    if not (shutil.which("java") or os.getenv("JAVA_HOME") or os.getenv("CI")):
        pytest.skip("Spark needs Java")
    (tmp_path / "in.txt").write_text("Owls hunt\n")
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    source = """
import sys
from pyspark.sql import SparkSession
from lexhead.spark import run
settings = {
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    "spark.ui.enabled": "false",
    "spark.sql.shuffle.partitions": "1",
}
with SparkSession.builder.remote("local[1]").config(map=settings).getOrCreate() as spark:
    print(type(spark).__module__)
    run(spark, sys.argv[1], sys.argv[2], model=sys.argv[3], overwrite=True)
"""
    assert ".connect." in script(source, tmp_path / "in.txt", tmp_path / "out", own_model)
    assert read(tmp_path / "out", "line")["tree"] == ["(TOP (TOY (NP (NNS Owls)) (VP (VBP hunt))))"]
