"""Real gateways on veth: routed, masqueraded, and translating for IPv4-only servers."""

import os
import signal
import sys

import pytest
from site_lab import (SERVER, SERVER4, Site, big_file, settings, shell, talk_to_echo_server,
                      wait_for_way)
from support import MANET6, cut, pings, traceroute, tshark

from manet6.system import services
from manet6.system.lab import children_of, wait_until


@pytest.mark.parametrize("protocol", ["heat", "heat-classic", "aodv6"])
def test_a_host_three_hops_inside_reaches_a_server(lab, tmp_path, protocol):
    site = Site(lab, protocol)
    hosts = site.chain(4)
    site.route_back()
    wait_for_way(hosts[3])
    assert traceroute(hosts[3], SERVER) == ["fd00::3", "fd00::2", "fd00::1", SERVER]
    # These fill the MTU before any header is added, and may not be fragmented by their source.
    assert len(pings(hosts[3], SERVER, 3, "-M", "do", "-s", "1452")) == 3
    assert [each["ttl"] for each in pings(site.server, "fd00::4")] == ["61"]

    digest = big_file(tmp_path, 3_000_000)
    site.serve(tmp_path, SERVER)
    assert digest in shell(hosts[3], f"curl -sS --noproxy '*' 'http://[{SERVER}]/big' | sha256sum")


def test_status_shows_the_field_and_the_uplink(lab):
    site = Site(lab)
    gateway, relay, last = site.chain(3)
    site.route_back()
    wait_for_way(last)
    assert last.status()["facts"] == {"field": 0.0625, "next_hop": "fd00::2"}
    shown = last.run(MANET6, "status")
    assert "Field: 0.0625\nNext hop: fd00::2" in shown and "\ndefault " in shown
    assert "Gateway through up0\nField: 1" in gateway.run(MANET6, "status")
    assert {route["destination"]: route["hops"] for route in gateway.status()["routes"]}[
        "fd00::3"] == 2

    shell(site.server, "ip link set port1 down")
    wait_until(lambda: last.status()["facts"]["field"] == 0, "the field to fall")
    assert "Destination unreachable: No route" in last.run("ping", "-c1", "-W9", SERVER,
                                                           check=False)
    shell(site.server, "ip link set port1 up")
    wait_for_way(last)


def test_a_source_route_from_the_uplink_is_not_obeyed(lab):
    site = Site(lab)
    gateway, relay, last = site.chain(3)
    site.route_back()
    wait_for_way(last)
    site.server.run(sys.executable, "-c", "from socket import *; socket(AF_INET6, SOCK_RAW, 43)"
                    ".sendto(bytes([59, 1, 253, 1, 3, 0, 2, 15, 2, 3] + [0] * 6), ('fd00::3', 0))")
    wait_until(lambda: gateway.status()["counters"]["bad_source_route"] == 1, "the refusal")
    assert gateway.status()["packets_dropped"] == {"malformed": 1}


def start_name_server(site, folder):
    (folder / "names.conf").write_text(
        f'server:\n interface: {SERVER4}\n access-control: 192.0.2.0/24 allow\n username: ""\n'
        ' chroot: ""\n pidfile: ""\n directory: "/"\n use-syslog: no\n do-ip6: no\n'
        f' module-config: "iterator"\n local-zone: "." static\n'
        f' local-data: "www.example.org. A {SERVER4}"\n')
    site.server.start("/usr/sbin/unbound", "-d", "-c", folder / "names.conf")
    site.server.wait_for_listener("the name server")


def with_resolver(folder, command):
    (folder / "resolv.conf").write_text(f"nameserver {services.RESOLVER}\n")
    return ["unshare", "--mount", "sh", "-ec",
            f"mount --bind {folder}/resolv.conf /etc/resolv.conf; {command}"]


@pytest.mark.parametrize("protocol", ["heat", "heat-classic", "aodv6", "tree"])
def test_curl_fetches_a_page_by_name_from_an_ipv4_only_server(lab, tmp_path, protocol):
    site = Site(lab, protocol, ipv6=False)
    start_name_server(site, tmp_path)
    digest = big_file(tmp_path, 300_000)
    site.serve(tmp_path, SERVER4)
    last = site.chain(3, "--nat64", "--dns", SERVER4)[-1]
    wait_for_way(last, services.RESOLVER)
    assert digest in last.run(*with_resolver(
        tmp_path, "curl -sS --noproxy '*' http://www.example.org/big | sha256sum"))


@pytest.mark.parametrize("ending", ["terminate", "kill", "tayga"])
def test_a_gateway_leaves_nothing_behind(lab, ending):
    site = Site(lab)
    host, _ = lab.chain(2)
    site.wire(host, 1)
    before = settings(host)
    site.route(host, 1, "--iface", "right", "--gateway", "up0", "--masquerade", "--nat64",
               "--dns", SERVER4)
    router = site.routers[host]
    daemons = [daemon for child in children_of(router.pid) for daemon in children_of(child)]
    assert len(daemons) == 2 and "masquerade" in settings(host)
    if ending == "tayga":
        os.kill(daemons[0], signal.SIGKILL)
    else:
        getattr(router, ending)()
    output = router.communicate()[0]
    assert (router.returncode == 1 and "tayga has ended" in output) == (ending == "tayga")
    assert settings(host) == before
    assert not any(os.path.exists(f"/proc/{daemon}") for daemon in daemons)


def test_a_masqueraded_connection_survives_a_move_to_another_gateway(lab, tmp_path):
    site = Site(lab)
    first, mobile, second = lab.chain(3)
    for host, number, link in ((first, 1, "right"), (second, 2, "left")):
        site.wire(host, number)
        site.route(host, number, "--iface", link, "--gateway", "up0", "--masquerade", "--set",
                   "heat.GatewayCapacity=0")
    shell(second, "ip link set left down")
    site.route(mobile, 3, "--iface", "left", "right", "--pcap", tmp_path / "mobile.pcap")
    wait_for_way(mobile)
    echo = talk_to_echo_server(site, mobile)
    assert echo("before")
    shell(second, "ip link set left up")
    cut(first, "right", mobile, "left")
    assert echo("after" * 2000)
    assert mobile.status()["facts"]["next_hop"] == "fd00::2"
    assert first.status()["counters"]["handover"] >= 1
    wait_until(lambda: ["3fff::11"] in tshark(tmp_path / "mobile.pcap", "heat.type == 1",
                                              "heat.anchor", is_growing=True),
               "an announce in the capture")


@pytest.mark.parametrize("options, words", [
    (["--nat64"], "--nat64: needs --gateway"),
    (["--gateway", "lo", "--dns", SERVER4], "--dns: needs --nat64"),
    (["--gateway", "lo", "--nat64", "--dns", "nowhere"], "--dns: must be an IP address"),
    (["--gateway", "missing0"], "there is no interface missing0"),
    (["--gateway", "right"], "right cannot be both the uplink and in the mesh"),
])
def test_a_gateway_that_cannot_be_is_refused(lab, options, words):
    process = lab.chain(2)[0].start(MANET6, "node", "--iface", "right", "--address", "fd00::1",
                                    *options)
    assert words in process.communicate()[0] and process.returncode == 2
