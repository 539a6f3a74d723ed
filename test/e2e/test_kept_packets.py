"""A study that keeps each run's packets: here, when resumed, and on a Dask cluster."""

import shutil

import pytest
from in_process import call
from released import read
from support import ROOT, flow

NEAR = ROOT / "test" / "cases" / "plugins" / "near"
SCENARIO = ("duration = 4\n[nodes]\ncount = 5\narea = [400, 200]\n[mobility]\n"
            '[variants.mine]\nprotocol = "near"\n' + flow("random", "random", count=2))
STUDY = """scenario = "mesh.toml"
protocols = ["mine", "ns3-aodv"]
seeds = [3]
sweep."variants.mine.Interval" = ["250ms", "2s"]
[[figures]]
y = "delivered"
"""


def study(folder, *options, text=STUDY):
    (folder / "mesh.toml").write_text(SCENARIO)
    (folder / "study.toml").write_text(text)
    call("study", folder / "study.toml", "--out", folder / "out", "--plugin", NEAR, *options)
    return folder / "out"


def list_packet_files(out):
    return [out / row["files"] / "packets.csv" for row in read(out / "results.csv")]


def read_packets(out):
    return [path.read_text() for path in list_packet_files(out)]


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return study(tmp_path_factory.mktemp("kept"), text="keep_packets = true\n" + STUDY)


def test_each_row_names_the_packets_that_the_same_run_gives_alone(kept, tmp_path):
    files = list_packet_files(kept)
    assert files[1] == files[3] and len(set(files)) == 3
    call("run", kept.parent / "mesh.toml", "--out", tmp_path, "--no-report", "--plugin", NEAR,
         "--seed", 3, "--protocol", "mine,ns3-aodv", "--set", "variants.mine.Interval=2s")
    assert read_packets(kept)[2:] == [(tmp_path / name / "packets.csv").read_text()
                                      for name in ("mine", "ns3-aodv")]


def test_a_study_repeats_the_runs_whose_packets_are_gone_or_edited(kept, tmp_path, capsys):
    out = shutil.copytree(kept, tmp_path / "out")
    gone, edited, sound, _ = list_packet_files(out)
    shutil.rmtree(gone.parent)
    edited.write_text("flow\n")
    edited.with_name("notes.txt").write_text("mine")
    written_at = sound.stat().st_mtime_ns
    study(tmp_path, "--keep-packets")
    assert "2 of 3 runs are repeated, to keep their packets" in capsys.readouterr().err
    assert read_packets(out) == read_packets(kept) and sound.stat().st_mtime_ns == written_at
    assert edited.with_name("notes.txt").read_text() == "mine"


def test_a_cluster_sends_the_packets_back(kept, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://",
                      host="127.0.0.1", dashboard_address="127.0.0.1:0",
                      local_directory=tmp_path) as cluster:
        out = study(tmp_path, "--keep-packets", "--scheduler", cluster.scheduler_address)
    assert read_packets(out) == read_packets(kept)
