#include "header-trap.h"

#include "ns3/ipv6-extension-demux.h"

namespace ns3::manet6
{

void
HeaderTrap::Set(const Ptr<Node>& node, uint8_t nextHeader, const Catcher& catcher)
{
    auto demux = node->GetObject<Ipv6ExtensionDemux>();
    auto trap = CreateObject<HeaderTrap>();
    trap->m_number = nextHeader;
    trap->m_catcher = catcher;
    trap->m_replaced = demux->GetExtension(nextHeader);
    demux->Remove(trap->m_replaced);
    demux->Insert(trap);
}

void
HeaderTrap::DoDispose()
{
    if (m_replaced)
    {
        m_replaced->Dispose();
    }
    m_replaced = nullptr;
    Ipv6Extension::DoDispose();
}

uint8_t
HeaderTrap::GetExtensionNumber() const
{
    return m_number;
}

uint8_t
HeaderTrap::Process(Ptr<Packet>& packet,
                    uint8_t offset,
                    const Ipv6Header& header,
                    Ipv6Address destination,
                    uint8_t* nextHeader,
                    bool& stopProcessing,
                    bool& isDropped,
                    Ipv6L3Protocol::DropReason& dropReason)
{
    bool caught = header.GetNextHeader() == m_number && offset == 0 && m_catcher(packet, header);
    if (!caught && m_replaced)
    {
        return m_replaced->Process(packet,
                                   offset,
                                   header,
                                   destination,
                                   nextHeader,
                                   stopProcessing,
                                   isDropped,
                                   dropReason);
    }
    stopProcessing = true;
    isDropped = !caught;
    dropReason = Ipv6L3Protocol::DROP_UNKNOWN_PROTOCOL;
    return 0;
}

} // namespace ns3::manet6
