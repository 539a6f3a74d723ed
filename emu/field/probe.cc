#include "probe.h"

#include "ns3/buffer.h"

#include <cmath>

namespace ns3::manet6
{

namespace
{

/// "M6P1": other programs use this EtherType too.
constexpr uint32_t MAGIC = 0x4d365031;
constexpr size_t SHORTEST = M6_ETHERNET_HEADER + Probe::BROADCAST_BYTES;

} // namespace

std::vector<uint8_t>
Probe::Write(const Mac48Address& from, const Mac48Address& to, size_t bytes) const
{
    std::vector<uint8_t> frame(M6_ETHERNET_HEADER + bytes);
    to.CopyTo(&frame[0]);
    from.CopyTo(&frame[6]);
    Buffer buffer;
    buffer.AddAtStart(SHORTEST);
    Buffer::Iterator out = buffer.Begin();
    out.WriteHtonU16(ETHERTYPE_OF_PROBES);
    out.WriteHtonU32(MAGIC);
    out.WriteHtonU64(experiment);
    out.WriteHtonU16(node);
    out.WriteHtonU32(turn);
    out.WriteHtonU64(std::llround(time * 1e9));
    out.WriteHtonU32(broadcasts);
    out.WriteU8(isRunning);
    out.WriteU8(unicastsTo.size());
    for (const auto& [neighbor, count] : unicastsTo)
    {
        out.WriteHtonU16(neighbor);
        out.WriteHtonU32(count);
    }
    buffer.CopyData(&frame[M6_ETHERNET_HEADER - 2], out.GetDistanceFrom(buffer.Begin()));
    return frame;
}

std::optional<Probe>
Probe::Read(m6_span frame)
{
    if (frame.length < SHORTEST)
    {
        return std::nullopt;
    }
    Buffer buffer;
    buffer.AddAtStart(Probe::BROADCAST_BYTES);
    buffer.Begin().Write(frame.bytes + M6_ETHERNET_HEADER, Probe::BROADCAST_BYTES);
    Buffer::Iterator in = buffer.Begin();
    if (in.ReadNtohU32() != MAGIC)
    {
        return std::nullopt;
    }
    Probe probe;
    probe.experiment = in.ReadNtohU64();
    probe.node = in.ReadNtohU16();
    probe.turn = in.ReadNtohU32();
    probe.time = static_cast<double>(static_cast<int64_t>(in.ReadNtohU64())) / 1e9;
    probe.broadcasts = in.ReadNtohU32();
    probe.isRunning = in.ReadU8() != 0;
    for (size_t left = std::min<size_t>(in.ReadU8(), MOST_COUNTS); left > 0; left--)
    {
        uint16_t neighbor = in.ReadNtohU16();
        probe.unicastsTo[neighbor] = in.ReadNtohU32();
    }
    return probe;
}

} // namespace ns3::manet6
