"""./manet6 share against real routers on veth."""

import json
import os
import random
import subprocess

import pytest
from support import MANET6, cut, grow_tree, manet6

from manet6.system.lab import route_chain, wait_until


def begin(host, folder, *words):
    return host.start(MANET6, "share", *words, cwd=folder, stderr=subprocess.PIPE)


def share(host, folder, *words, status=0):
    """What it prints, or if it is to fail, its complaint."""
    process = begin(host, folder, *words)
    output, complaint = process.communicate()
    assert process.returncode == status, complaint
    return complaint if status else output


@pytest.fixture
def there(tmp_path):
    (tmp_path / "there").mkdir()
    return tmp_path / "there"


@pytest.mark.parametrize("protocol", ["tree", "orion"])
def test_five_megabytes_are_found_and_fetched_three_hops_away(lab, tmp_path, there, protocol):
    hosts = lab.chain(4)
    grow_tree(hosts) if protocol == "tree" else route_chain(hosts, "--protocol", protocol)
    content = random.Random(1).randbytes(5_000_000)
    (tmp_path / "field-notes.bin").write_bytes(content)
    share(hosts[3], tmp_path, "put", "field-notes.bin", "--keyword", "Alps")
    (tmp_path / "field-notes.bin").write_text("a secret that was never put")

    assert share(hosts[0], there, "find", "alps").split()[3::2] == ["field-notes.bin", "5,000,000"]
    share(hosts[0], there, "get", "field-notes.bin")
    assert os.listdir(there) == ["field-notes.bin"]
    assert (there / "field-notes.bin").read_bytes() == content
    assert hosts[1].status()["messages_sent"]["share_block"] >= 5_000_000 / 1200

    assert "exists already" in share(hosts[0], there, "get", "field-notes.bin", status=2)
    # A young tree still moves keys, and the file is then announced again.
    wait_until(lambda: json.loads(share(hosts[3], there, "list", "--json"))[0]["announced"],
               "the announcement")
    share(hosts[3], there, "withdraw", "field-notes.bin")
    assert "not found" in share(hosts[1], there, "find", "notes", status=1)


def test_names_from_the_network_choose_no_path_and_command_no_terminal(lab, tmp_path, there):
    seeker, provider = hosts = lab.chain(2)
    grow_tree(hosts)
    (tmp_path / "one").write_text("1")
    (tmp_path / "two").write_text("2")
    for name in ("odd \x9b2J\u202e", os.fsdecode(b"odd \x9b\xff"), "ODD.txt"):
        share(provider, tmp_path, "put", "one", "--name", name)
    shown = share(seeker, there, "find", "odd")
    assert shown.replace("\n", "").isprintable() and "odd \\x9b2J\\u202e" in shown
    assert len(shown.splitlines()) == 4

    share(seeker, there, "get", "odd.TXT")
    assert os.listdir(there) == ["odd.TXT"]
    share(seeker, tmp_path, "put", "two", "--name", "ODD.txt")
    assert "several files" in share(seeker, there, "get", "ODD.txt", status=1)
    share(provider, there, "get", "ODD.txt", "--digest", "D4735e", "--out", "second")
    assert (there / "second").read_text() == "2"
    assert "not found" in share(seeker, there, "get", "one", status=1)


@pytest.mark.parametrize("failure, words", [("link", "stopped answering"), ("user", "interrupted"),
                                            ("router", "the router has ended")])
def test_a_broken_transfer_leaves_nothing(lab, tmp_path, there, failure, words):
    seeker, provider = hosts = lab.chain(2)
    routers = route_chain(hosts, "--protocol", "orion", "--set", "orion.TransferTimeout=2s")
    provider.run("tc", "qdisc", "add", "dev", "left", "root", "tbf", "rate", "1mbit", "burst",
                 "32kb", "latency", "1s")
    (tmp_path / "big").write_bytes(bytes(20_000_000))
    share(provider, tmp_path, "put", "big")
    getting = begin(seeker, there, "get", "big")
    wait_until(lambda: seeker.status()["messages_heard"].get("share_block"), "a block")
    if failure == "link":
        cut(seeker, "right", provider, "left")
    else:
        (getting if failure == "user" else routers[0]).terminate()
    assert words in getting.communicate()[1] and getting.returncode == 1
    assert os.listdir(there) == []


def test_the_router_must_be_there_and_share(lab, tmp_path):
    host, _ = lab.chain(2)
    assert "no router of yours" in share(host, tmp_path, "find", "x", status=1)
    host.start_router("fd00::1", "--iface", "right")
    assert "aodv6 shares no files" in share(host, tmp_path, "find", "x", status=1)


@pytest.mark.parametrize("words, complaint", [
    (["get", "../passwd"], "must have no slash"),
    (["get", ".."], "must have no slash"),
    (["get", "x", "--out", "missing/x"], "cannot be written"),
    (["find", "\x1b[2J"], "\\x1b[2J: must have no slash or control character"),
    (["find", "x" * 256], "1 to 255 bytes"),
    (["put", "missing"], "No such file"),
    (["put", "."], "is not a plain file"),
    (["put", "huge"], "more than 256 MiB"),
    (["put", "huge", *["--keyword", "x"] * 9], "at most 8"),
])
def test_bad_input(tmp_path, words, complaint):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate((256 << 20) + 1)
    done = manet6("share", *words, cwd=tmp_path)
    assert done.returncode == 2 and complaint in done.stderr
    assert os.listdir(tmp_path) == ["huge"]
