"""The Wireshark filter that finds a packet. doc/explain.md describes the payload's number."""

from .files import Line, StoredRun

_FIRST_PORT = 10000
_NUMBER_SIZE = 4
_UDP_HEADER_SIZE = 8


def _as_pattern(value: int, size: int) -> str:
    return "".join(f"\\x{byte:02x}" for byte in (value % 256 ** size).to_bytes(size, "big"))


def _by_bytes(*parts: str) -> str:
    return f'frame matches r"(?s-i){"".join(parts)}"'


def _may_hide_transport(run: StoredRun) -> bool:
    """Wireshark does not know a plugin's header, nor that of ns-3's DSR."""
    return bool(run.summary.get("plugins")) or "MaxSendBuffLen" in (run.summary["parameters"] or {})


def _for_tcp(run: StoredRun, port: int, segments: list[Line]) -> tuple[str, str | None]:
    starts = sorted({int(line.value) for line in segments})
    if not starts:
        return f"tcp.dstport == {port}", "The filter finds the whole flow, for lack of a trace."
    if _may_hide_transport(run):
        choices = "|".join(_as_pattern(start, 4) for start in starts)
        return _by_bytes(_as_pattern(port, 2), f"({choices})"), None
    if segments[0].detail == "0":
        return f"tcp.port == {port} && tcp.flags.syn == 1", None
    return (f"tcp.dstport == {port} && tcp.len > 0 && "
            f"tcp.seq_raw in {{{', '.join(map(str, starts))}}}"), None


def make(run: StoredRun, flow: int, seq: int, segments: list[Line]) -> tuple[str, str | None]:
    """The filter, and a note if it finds more than this packet."""
    port, kind = _FIRST_PORT + flow, run.summary["flows"][flow]["kind"]
    size = run.get_size(flow) or 0
    if kind == "tcp":
        return _for_tcp(run, port, segments)
    # A testbed has always numbered its payloads. The first release's simulations did not.
    is_numbered = size >= _NUMBER_SIZE or run.is_testbed
    number = _as_pattern(seq, _NUMBER_SIZE)
    is_hidden = size >= _NUMBER_SIZE and _may_hide_transport(run)
    if kind == "ping" and is_hidden:
        return _by_bytes(_as_pattern(port, 2), _as_pattern(seq, 2), number), None
    if kind == "ping":
        is_ipv4 = any("." in (node["address"] or "") for node in run.summary["nodes"])
        identifier, sequence = (("icmp.ident", "icmp.seq") if is_ipv4 else
                                ("icmpv6.echo.identifier", "icmpv6.echo.sequence_number"))
        return f"{identifier} == {port} && {sequence} == {seq % 65536}", None
    if not is_numbered:
        return (f"udp.dstport == {port}",
                "The filter finds the whole flow, because its payloads carry no number.")
    if is_hidden:
        return _by_bytes(_as_pattern(port, 2), _as_pattern(size + _UDP_HEADER_SIZE, 2), "..",
                         number), None
    payload = (seq % 256 ** _NUMBER_SIZE).to_bytes(_NUMBER_SIZE, "big").hex(":")
    return f"udp.dstport == {port} && udp.payload[0:{_NUMBER_SIZE}] == {payload}", None
