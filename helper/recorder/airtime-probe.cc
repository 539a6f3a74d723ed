#include "airtime-probe.h"

#include "../../model/glue/core-host.h"
#include "../../model/radio/fast-net-device.h"
#include "../../model/radio/ideal-net-device.h"

#include "ns3/wifi-net-device.h"

namespace ns3::manet6
{

namespace
{

const char*
NameMacFrame(const WifiMacHeader& header)
{
    return header.IsAck()           ? "ack"
           : header.IsRts()         ? "rts"
           : header.IsCts()         ? "cts"
           : header.IsBlockAck()    ? "block_ack"
           : header.IsBlockAckReq() ? "block_ack_request"
                                    : "other";
}

const m6_protocol*
FindProtocol(Router* router)
{
    return router ? &CoreHost::Of(*router).GetProtocol() : nullptr;
}

} // namespace

TypeId
AirtimeProbe::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::AirtimeProbe").SetParent<Object>().SetGroupName("Manet6");
    return tid;
}

AirtimeProbe::AirtimeProbe(uint32_t node, const std::shared_ptr<Tables>& tables)
    : m_node(node),
      m_tables(tables),
      m_census(FindProtocol(tables->routers.at(node)))
{
}

void
AirtimeProbe::DoDispose()
{
    // The tables hold the nodes, which would be a cycle of references.
    m_tables.reset();
    Object::DoDispose();
}

void
AirtimeProbe::Install(const Node& node, const std::shared_ptr<Tables>& tables)
{
    for (uint32_t i = 0; i < node.GetNDevices(); i++)
    {
        Ptr<NetDevice> device = node.GetDevice(i);
        auto ideal = DynamicCast<IdealNetDevice>(device);
        auto wifi = DynamicCast<WifiNetDevice>(device);
        auto fast = DynamicCast<FastNetDevice>(device);
        if (!ideal && !fast && !(wifi && LinkMonitor::Of(device)->ExplainUnsupported().empty()))
        {
            continue;
        }
        auto probe = CreateObject<AirtimeProbe>(node.GetId(), tables);
        device->AggregateObject(probe);
        if (ideal)
        {
            ideal->onAir = [self = PeekPointer(probe)](const Frame& frame, const Time& duration) {
                ProfileScope scope(Part::RECORDER);
                if (self->IsMeasuring())
                {
                    self->Add({frame}, duration);
                }
            };
            continue;
        }
        if (fast)
        {
            fast->Watch([self = PeekPointer(probe)](const m6_dcf_transmission& sent, const Time&) {
                self->OnFastTransmit(sent);
            });
            continue;
        }
        probe->m_phy = PeekPointer(wifi->GetPhy());
        probe->m_queues.emplace(PeekPointer(DynamicCast<versions::Mac>(wifi->GetMac())));
        wifi->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeCallback(&AirtimeProbe::OnWifiTransmit, PeekPointer(probe)));
    }
}

bool
AirtimeProbe::IsMeasuring() const
{
    return m_tables && m_tables->IsMeasuring(m_node);
}

bool
AirtimeProbe::IsControl(const Frame& frame)
{
    return m_tables->isControl ? m_tables->isControl(frame) : m_census.Name(frame) != nullptr;
}

void
AirtimeProbe::OnWifiTransmit(WifiConstPsduMap psdus, WifiTxVector vector, double)
{
    ProfileScope scope(Part::RECORDER);
    if (!IsMeasuring())
    {
        return;
    }
    std::vector<Frame> frames;
    for (const auto& [station, psdu] : psdus)
    {
        for (const auto& mpdu : *psdu)
        {
            if (mpdu->GetHeader().HasData())
            {
                std::vector<Frame> more = m_queues->FramesOf(*mpdu);
                frames.insert(frames.end(), more.begin(), more.end());
            }
            else
            {
                m_airtime.macFrames[NameMacFrame(mpdu->GetHeader())]++;
            }
        }
    }
    Time duration = WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand());
    if (frames.empty())
    {
        m_airtime.mac += duration;
    }
    else
    {
        Add(frames, duration);
    }
}

void
AirtimeProbe::OnFastTransmit(const m6_dcf_transmission& sent)
{
    if (!IsMeasuring())
    {
        return;
    }
    Time duration = NanoSeconds(sent.end - sent.start);
    if (sent.kind == M6_DCF_DATA)
    {
        (IsControl(FastFrame::Of(sent.frame).content) ? m_airtime.control : m_airtime.data) +=
            duration;
        return;
    }
    m_airtime.mac += duration;
    m_airtime.macFrames[sent.kind == M6_DCF_RTS   ? "rts"
                        : sent.kind == M6_DCF_CTS ? "cts"
                                                  : "ack"]++;
}

void
AirtimeProbe::Add(const std::vector<Frame>& frames, const Time& duration)
{
    int64_t allBytes = 0;
    int64_t controlBytes = 0;
    for (const Frame& frame : frames)
    {
        allBytes += frame.packet->GetSize();
        controlBytes += IsControl(frame) ? frame.packet->GetSize() : 0;
    }
    Time control = controlBytes > 0 ? duration * controlBytes / allBytes : Time();
    m_airtime.control += control;
    m_airtime.data += duration - control;
}

std::optional<Airtime>
AirtimeProbe::Sum(const NodeContainer& nodes)
{
    Airtime sum;
    for (const char* name : {"rts", "cts", "ack", "block_ack", "block_ack_request", "other"})
    {
        sum.macFrames[name] = 0;
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        bool hasRadio = false;
        for (uint32_t i = 0; i < (*node)->GetNDevices(); i++)
        {
            if (auto probe = (*node)->GetDevice(i)->GetObject<AirtimeProbe>())
            {
                hasRadio = true;
                sum.data += probe->m_airtime.data;
                sum.control += probe->m_airtime.control;
                sum.mac += probe->m_airtime.mac;
                for (const auto& [name, count] : probe->m_airtime.macFrames)
                {
                    sum.macFrames.at(name) += count;
                }
            }
        }
        if (!hasRadio)
        {
            return std::nullopt;
        }
    }
    return sum;
}

} // namespace ns3::manet6
