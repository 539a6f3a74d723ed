#include "prober.h"

namespace ns3::manet6
{

namespace
{

/// A neighbour is still probed for this long after its last frame. Failing probes take airtime.
constexpr double REMEMBERED_S = 10;
/// With more neighbours than this, each is probed less often, so that the cell does not fill.
constexpr double NEIGHBORS_AT_FULL_RATE = 4;

} // namespace

Prober::Prober(const Json& plan, int index, const TurnClock& clock, Log& log)
    : m_field(plan.at("field")),
      m_nodes(plan.at("tracks").size()),
      m_clock(clock),
      m_log(log),
      m_socket(m6_interface_open_frames(index, ETHERTYPE_OF_PROBES)),
      m_listStations(DescribeWifi(index) ? StationMonitor::AskDriver(index) : nullptr)
{
    m6_interface_state card{};
    Require(m_socket >= 0 && m6_interface_describe(index, &card), "open", m_field.at("interface"));
    m_mac = MacFrom(card.mac);
    m_mtu = card.mtu;
    m_own.experiment = std::stoull(m_field.at("experiment").get<std::string>(), nullptr, 16);
    m_own.node = m_field.at("node");
    m_own.turn = m_field.at("turn");
}

void
Prober::WarnOnce(const std::string& warning)
{
    constexpr size_t MOST_WARNINGS = 20;
    if (m_warnings.size() < MOST_WARNINGS && m_warnings.insert(warning).second)
    {
        Say("warning: " + warning);
    }
}

bool
Prober::Admits(const Probe& probe, const Mac48Address& from)
{
    std::string who = "the laptop " + ToText(from) + ", node " + std::to_string(probe.node) + ", ";
    if (probe.experiment != m_own.experiment || probe.node >= m_nodes)
    {
        WarnOnce(who + "runs another scenario, or with other options; its log will not fit");
        return false;
    }
    if (probe.node == m_own.node)
    {
        WarnOnce(who + "has the same --node as this one");
        return false;
    }
    return true;
}

void
Prober::Read()
{
    uint8_t bytes[4096];
    for (ssize_t length; (length = recv(m_socket, bytes, sizeof bytes, 0)) >= 0;)
    {
        Instant at = Instant::clock::now();
        m6_span frame{bytes, static_cast<size_t>(length)};
        std::optional<Probe> probe = Probe::Read(frame);
        Mac48Address to = MacFrom(bytes);
        Mac48Address from = SourceOf(frame);
        if (!probe || (!to.IsGroup() && to != m_mac) || from == m_mac || !Admits(*probe, from))
        {
            continue;
        }
        Neighbor& neighbor = m_neighbors[probe->node];
        neighbor.mac = from;
        onProbe(*probe, from, to.IsGroup());
        neighbor.heardAt = m_clock.Read(at);
        if (probe->isRunning && probe->turn == m_own.turn)
        {
            m_log.WriteFrame(Report::FRAME_IN,
                             frame,
                             at,
                             {{"probe", probe->node}, {"sent_s", probe->time}});
        }
    }
}

std::optional<uint32_t>
Prober::FindNode(const Mac48Address& mac) const
{
    auto found = std::find_if(m_neighbors.begin(), m_neighbors.end(), [&](const auto& each) {
        return each.second.mac == mac;
    });
    return found == m_neighbors.end() ? std::nullopt : std::optional<uint32_t>(found->first);
}

void
Prober::NoteUnicastTo(const Mac48Address& mac)
{
    if (auto node = FindNode(mac))
    {
        m_neighbors[*node].unicasts++;
        m_neighbors[*node].unicastAt = m_clock.Read();
    }
}

// A random time keeps the laptops from sending together. The end of the slot is left for the tick.
double
Prober::DrawTimeIn(double slot)
{
    return (slot + std::uniform_real_distribution<>(0, 0.8)(m_random)) * PROBE_SLOT_S;
}

void
Prober::Tick(bool isRunning)
{
    double now = m_clock.Read();
    // The clock may have been set back while the laptop waits.
    if (now >= m_broadcastAt || m_broadcastAt > now + 2 * PROBE_SLOT_S)
    {
        m_broadcastAt = DrawTimeIn(std::floor(now / PROBE_SLOT_S) + 1);
        SendBroadcast(isRunning);
    }
    if (isRunning && now >= m_unicastAt && m_field.at("probe_rate") > 0)
    {
        SendUnicast();
    }
    if (isRunning && now >= m_signalsAt && IsWifi())
    {
        m_signalsAt = now + 1;
        ReadSignals();
    }
}

void
Prober::Send(Probe probe, const Mac48Address& to, size_t bytes)
{
    Instant at = Instant::clock::now();
    probe.time = m_clock.Read(at);
    std::vector<uint8_t> frame = probe.Write(m_mac, to, bytes);
    if (send(m_socket, frame.data(), frame.size(), 0) >= 0 || errno != EAGAIN)
    {
        m_log.WriteFrame(Report::FRAME_OUT,
                         {frame.data(), frame.size()},
                         at,
                         {{"probe", probe.node}});
    }
}

void
Prober::SendBroadcast(bool isRunning)
{
    m_own.isRunning = isRunning;
    m_own.broadcasts += isRunning ? 1 : 0;
    Probe probe = m_own;
    auto at = m_neighbors.lower_bound(m_nextCounted);
    while (probe.unicastsTo.size() < std::min(m_neighbors.size(), Probe::MOST_COUNTS))
    {
        at = at == m_neighbors.end() ? m_neighbors.begin() : at;
        probe.unicastsTo[at->first] = at->second.unicasts;
        m_nextCounted = at++->first + 1;
    }
    Send(probe, Mac48Address::GetBroadcast(), Probe::BROADCAST_BYTES);
}

// A link that carries data is measured by that, and gets no probe.
void
Prober::SendUnicast()
{
    double now = m_clock.Read();
    const Neighbor* longestIdle = nullptr;
    double count = 0;
    for (const auto& [node, neighbor] : m_neighbors)
    {
        if (neighbor.heardAt > now - REMEMBERED_S)
        {
            count++;
            longestIdle = longestIdle && longestIdle->unicastAt <= neighbor.unicastAt ? longestIdle
                                                                                      : &neighbor;
        }
    }
    double interval =
        std::max(1.0, count / NEIGHBORS_AT_FULL_RATE) / m_field.at("probe_rate").get<double>();
    if (longestIdle && longestIdle->unicastAt <= now - interval)
    {
        m_unicastAt = now + interval / count / 2;
        Probe probe = m_own;
        probe.isRunning = true;
        Send(probe, longestIdle->mac, std::min(m_field.at("probe_bytes").get<size_t>(), m_mtu));
    }
}

void
Prober::ReadSignals()
{
    for (const m6_station& station : m_listStations().value_or(std::vector<m6_station>()))
    {
        // The card goes on telling the last signal of a station that has gone.
        auto node = FindNode(MacFrom(station.mac));
        if (node && station.has_signal && m_neighbors[*node].heardAt > m_clock.Read() - 1)
        {
            m_log.Write("signal", {{"node", *node}, {"dbm", station.signal}});
            onSignal(*node, station.signal);
        }
    }
}

} // namespace ns3::manet6
