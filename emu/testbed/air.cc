#include "air.h"

#include "../../model/ip/frame-view.h"

namespace ns3::manet6
{

namespace
{

/// A locally administered prefix; the node's number follows.
constexpr uint16_t MAC_PREFIX = 0x026d;
/// The signal in dBm for radio models without path loss.
constexpr int FULL_SIGNAL = -40;

} // namespace

Air::Air(const Ptr<LinkMap>& links, Routers& routers, Tracker& tracker)
    : m_links(links),
      m_routers(routers),
      m_tracker(tracker)
{
}

Air::Mac
Air::MacOf(uint32_t node)
{
    Mac mac{MAC_PREFIX >> 8, MAC_PREFIX & 0xff};
    Ipv4Address(node + 1).Serialize(&mac[2]);
    return mac;
}

std::optional<uint32_t>
Air::NodeOf(const uint8_t* mac) const
{
    uint32_t node = ReadU32(mac + 2) - 1;
    return ReadU16(mac) == MAC_PREFIX && node < m_links->GetNodes().GetN() ? std::optional(node)
                                                                           : std::nullopt;
}

void
Air::Open()
{
    m_isOpen = m_hasOpened = true;
}

void
Air::Close()
{
    m_isOpen = false;
}

int
Air::GetSignal(uint32_t sender, uint32_t receiver) const
{
    double dbm = m_links->GetSignal(sender, receiver).value_or(FULL_SIGNAL);
    return static_cast<int>(std::clamp(std::round(dbm), -127.0, -1.0));
}

double
Air::Draw()
{
    return std::uniform_real_distribution<>()(m_random);
}

Exchange
Air::Try(uint32_t sender, uint32_t receiver)
{
    if (m_links->HasTopology())
    {
        return DrawExchange(*m_links, sender, receiver, [this] { return Draw(); });
    }
    bool arrives = m_links->HearsUnicasts(sender, receiver);
    return {1, arrives, arrives && m_links->IsUsable(sender, receiver)};
}

std::vector<uint32_t>
Air::DrawListeners(uint32_t sender)
{
    std::vector<uint32_t> receivers;
    for (uint32_t listener : m_links->GetListeners(sender))
    {
        if (!m_links->HasTopology() || Draw() < m_links->GetDelivery(sender, listener))
        {
            receivers.push_back(listener);
        }
    }
    return receivers;
}

std::optional<Air::Departure>
Air::Admit(uint32_t sender, const m6_link_payload& payload, bool isGroup)
{
    if (!m_hasOpened || Dissector::IsRedirect(payload))
    {
        return std::nullopt;
    }
    // The sender reported the packet before it sent it.
    m_routers.ReadReports();
    Departure departure;
    std::tie(departure.label, departure.control) =
        m_tracker.GetDissector().Classify(sender, payload, isGroup);
    if (departure.label)
    {
        departure.copy = m_tracker.NoteLeaving(sender, *departure.label);
    }
    m_controlNames.insert(departure.control);
    return departure;
}

bool
Air::Carry(uint32_t sender,
           const uint8_t* to,
           const std::optional<m6_link_payload>& payload,
           const Deliver& deliver)
{
    bool isGroup = (to[0] & 1) != 0;
    std::optional<uint32_t> receiver = NodeOf(to);
    Exchange exchange = receiver ? Try(sender, *receiver) : Exchange();
    std::vector<uint32_t> receivers = isGroup            ? DrawListeners(sender)
                                      : exchange.arrived ? std::vector{*receiver}
                                                         : std::vector<uint32_t>();
    auto departure = payload ? Admit(sender, *payload, isGroup) : std::nullopt;
    if (departure)
    {
        auto bytes = static_cast<uint32_t>(payload->packet.length);
        m_tracker.NoteControl(departure->control, bytes);
        m_tracker.NoteOnAir(departure->copy, bytes);
        for (size_t i = 0; departure->label && i < receivers.size(); i++)
        {
            m_tracker.NoteArrival(departure->copy, receivers[i], *departure->label);
        }
        if (!exchange.acked)
        {
            m_tracker.NoteFailure(departure->copy, receiver, bytes);
        }
    }
    if (!payload || (departure && m_isOpen))
    {
        std::for_each(receivers.begin(), receivers.end(), deliver);
    }
    return exchange.acked;
}

} // namespace ns3::manet6
