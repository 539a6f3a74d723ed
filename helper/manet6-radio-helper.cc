#include "manet6-radio-helper.h"

#include "../model/radio/culling-phy.h"
#include "../model/radio/ideal-net-device.h"
#include "../model/radio/radio-truth.h"
#include "manet6-wifi-phy-helper.h"
#include "radio/attempt-success.h"
#include "radio/link-budget.h"
#include "radio/wifi-install.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <unordered_map>

namespace ns3
{

namespace
{

/// Silences the links that the map says are cut, muted or without power.
class BlockedLinkLoss : public manet6::Attenuator
{
  public:
    explicit BlockedLinkLoss(const Ptr<manet6::LinkMap>& links)
        : m_links(links)
    {
        for (auto node = links->GetNodes().Begin(); node != links->GetNodes().End(); ++node)
        {
            m_nodes[PeekPointer((*node)->GetObject<MobilityModel>())] = (*node)->GetId();
        }
    }

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const override
    {
        // The channel also asks about places where no node is, to learn its reach.
        auto sender = dbm > SILENCE_DBM ? m_nodes.find(PeekPointer(from)) : m_nodes.end();
        bool blocked = sender != m_nodes.end() &&
                       m_links->IsBlocked(sender->second, m_nodes.at(PeekPointer(to)));
        return blocked ? SILENCE_DBM : dbm;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    static constexpr double SILENCE_DBM = -1000;
    Ptr<manet6::LinkMap> m_links;
    std::unordered_map<const MobilityModel*, uint32_t> m_nodes;
};

/**
 * An acknowledgement must begin within one slot of 20 us, which over 3 km it cannot. Real long
 * links get longer slots; here the signal is taken to be faster, which leaves short links as they
 * are.
 */
class CappedDelay : public ConstantSpeedPropagationDelayModel
{
    Time GetDelay(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return Min(ConstantSpeedPropagationDelayModel::GetDelay(a, b), m_longest);
    }

    Time m_longest{NanoSeconds(9900)};
};

} // namespace

Manet6RadioHelper::Manet6RadioHelper(Model model, double range)
    : m_model(model),
      m_range(range)
{
}

Manet6RadioHelper
Manet6RadioHelper::Disk(double range)
{
    return {Model::DISK, range};
}

Manet6RadioHelper
Manet6RadioHelper::Ideal(double range)
{
    return {Model::IDEAL, range};
}

Manet6RadioHelper
Manet6RadioHelper::LogDistance(const Propagation& propagation)
{
    NS_ABORT_MSG_UNLESS(propagation.exponent > 0 && propagation.fading >= 0,
                        "the exponent must be above 0, and fading 0 or more");
    Manet6RadioHelper helper(Model::LOG_DISTANCE, 0);
    helper.m_propagation = propagation;
    return helper;
}

void
Manet6RadioHelper::SetRates(double data, double broadcast)
{
    NS_ABORT_MSG_UNLESS(data > 0 && broadcast > 0, "a rate must be above 0");
    m_wifi.dataRate = data;
    m_wifi.broadcastRate = broadcast;
}

void
Manet6RadioHelper::SetWifi(const manet6::WifiSettings& settings)
{
    m_wifi = settings;
    SetRates(settings.dataRate, settings.broadcastRate);
}

void
Manet6RadioHelper::SetCulling(bool culls)
{
    m_culls = culls;
}

NetDeviceContainer
Manet6RadioHelper::Install(const NodeContainer& nodes)
{
    m_links = m_model == Model::LOG_DISTANCE
                  ? CreateObject<manet6::LinkMap>(nodes,
                                                  manet6::UsableRange(m_propagation, m_wifi),
                                                  manet6::BroadcastReach(m_propagation, m_wifi))
                  : CreateObject<manet6::LinkMap>(nodes, m_range);
    auto truth = CreateObject<manet6::RadioTruth>();
    truth->hasCollisions = m_model != Model::IDEAL;
    if (m_model == Model::LOG_DISTANCE)
    {
        truth->attemptSuccess = manet6::AttemptSuccess(m_propagation, m_wifi);
    }
    m_links->AggregateObject(truth);
    if (m_model == Model::IDEAL)
    {
        InstallIdeal(nodes);
    }
    else
    {
        InstallWifi(nodes);
    }
    return m_devices;
}

void
Manet6RadioHelper::InstallIdeal(const NodeContainer& nodes)
{
    auto medium = Create<manet6::IdealMedium>();
    medium->links = m_links;
    medium->dataRate = m_wifi.dataRate;
    medium->broadcastRate = m_wifi.broadcastRate;
    m_devices = {};
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        m_devices.Add(manet6::IdealNetDevice::Install(*node, medium));
    }
}

void
Manet6RadioHelper::InstallWifi(const NodeContainer& nodes)
{
    Ptr<PropagationLossModel> loss;
    if (m_model == Model::DISK)
    {
        loss = CreateObject<RangePropagationLossModel>();
        loss->SetAttribute("MaxRange", DoubleValue(m_range));
    }
    else
    {
        loss = CreateObject<LogDistancePropagationLossModel>();
        loss->SetAttribute("Exponent", DoubleValue(m_propagation.exponent));
        loss->SetAttribute("ReferenceLoss", DoubleValue(m_propagation.referenceLoss));
    }
    Ptr<PropagationLossModel> last = loss;
    if (m_propagation.fading > 0)
    {
        last = CreateObject<NakagamiPropagationLossModel>();
        for (const char* band : {"m0", "m1", "m2"})
        {
            last->SetAttribute(band, DoubleValue(m_propagation.fading));
        }
        loss->SetNext(last);
    }
    last->SetNext(CreateObject<BlockedLinkLoss>(m_links));

    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<CappedDelay>());

    YansWifiPhyHelper stock;
    Manet6WifiPhyHelper culling;
    YansWifiPhyHelper& phy = m_culls ? culling : stock;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(m_propagation.txPower));
    phy.Set("TxPowerEnd", DoubleValue(m_propagation.txPower));
    // Preamble detection cuts every rate off at -82 dBm, and so hides the grey zone.
    phy.DisablePreambleDetectionModel();
    m_devices = manet6::InstallWifi(m_wifi, phy, nodes);
}

Ptr<manet6::LinkMap>
Manet6RadioHelper::GetLinks() const
{
    NS_ABORT_MSG_UNLESS(m_links, "call Manet6RadioHelper::Install first");
    return m_links;
}

void
Manet6RadioHelper::EnablePcap(const std::string& prefix) const
{
    YansWifiPhyHelper phy;
    phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        std::string name = prefix + "-" + std::to_string((*device)->GetNode()->GetId()) + ".pcap";
        if (auto ideal = DynamicCast<manet6::IdealNetDevice>(*device))
        {
            ideal->EnablePcap(name);
        }
        else
        {
            phy.EnablePcap(name, *device, false, true);
        }
    }
}

int64_t
Manet6RadioHelper::AssignStreams(int64_t stream) const
{
    if (m_devices.GetN() == 0)
    {
        return 0;
    }
    if (auto ideal = DynamicCast<manet6::IdealNetDevice>(m_devices.Get(0)))
    {
        return ideal->AssignStreams(stream);
    }
    int64_t used = WifiHelper().AssignStreams(m_devices, stream);
    auto channel = DynamicCast<YansWifiChannel>(m_devices.Get(0)->GetChannel());
    return used + channel->AssignStreams(stream + used);
}

} // namespace ns3
