#include "manet6-radio-helper.h"

#include "../model/radio/fast-net-device.h"
#include "../model/radio/ideal-net-device.h"
#include "../model/radio/radio-truth.h"
#include "../model/radio/signal-map.h"
#include "manet6-wifi-phy-helper.h"
#include "radio/attempt-success.h"
#include "radio/fast-install.h"
#include "radio/frame-success.h"
#include "radio/link-budget.h"
#include "radio/loss-models.h"
#include "radio/ns2-radio.h"
#include "radio/wifi-install.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>

namespace ns3
{

namespace
{

/// The streams that decide the links are fixed, since AssignStreams comes too late for them.
constexpr int64_t SHADOWING_STREAM = int64_t{1} << 40;
constexpr int64_t POWER_STREAM = SHADOWING_STREAM + 1;

class CappedDelay : public ConstantSpeedPropagationDelayModel
{
    Time GetDelay(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return Min(ConstantSpeedPropagationDelayModel::GetDelay(a, b), m_longest);
    }

    Time m_longest{NanoSeconds(manet6::LONGEST_DELAY_NS)};
};

} // namespace

Manet6RadioHelper::Manet6RadioHelper(Model model, double range)
    : m_model(model),
      m_range(range),
      m_carrierSenseRange(range)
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

Manet6RadioHelper
Manet6RadioHelper::TwoRay(double range)
{
    NS_ABORT_MSG_UNLESS(range >= manet6::ns2::LEAST_RANGE_M, "the range must be 1 m or more");
    Manet6RadioHelper helper(Model::TWO_RAY, range);
    helper.m_propagation.txPower = manet6::ns2::TxPowerDbm();
    helper.m_carrierSenseRange = std::max(range, manet6::ns2::CARRIER_SENSE_RANGE_M);
    return helper;
}

bool
Manet6RadioHelper::HasPathLoss() const
{
    return m_model == Model::LOG_DISTANCE || m_model == Model::TWO_RAY;
}

void
Manet6RadioHelper::SetCarrierSenseRange(double metres)
{
    NS_ABORT_MSG_UNLESS(m_model == Model::DISK || m_model == Model::TWO_RAY,
                        "only the disk and two-ray radios have a carrier-sense range");
    NS_ABORT_MSG_UNLESS(metres >= m_range, "the carrier-sense range must be at least the range");
    m_carrierSenseRange = metres;
}

void
Manet6RadioHelper::SetShadowing(double deviation, double distance)
{
    NS_ABORT_MSG_UNLESS(m_model == Model::LOG_DISTANCE,
                        "only the log-distance radio has shadowing");
    NS_ABORT_MSG_UNLESS(deviation >= 0 && distance > 0,
                        "shadowing needs a deviation of 0 or more, and a distance above 0");
    m_shadowing = deviation;
    m_shadowingDistance = distance;
}

void
Manet6RadioHelper::AddWall(const Vector2D& from, const Vector2D& to, double loss)
{
    NS_ABORT_MSG_UNLESS(HasPathLoss(), "only the log-distance and two-ray radios have walls");
    NS_ABORT_MSG_UNLESS(loss >= 0, "a wall's loss must be 0 or more");
    m_walls.push_back({from, to, loss});
}

void
Manet6RadioHelper::SetPowerSpread(double decibels)
{
    NS_ABORT_MSG_UNLESS(HasPathLoss(),
                        "only the log-distance and two-ray radios have a power spread");
    NS_ABORT_MSG_UNLESS(decibels >= 0, "the power spread must be 0 or more");
    m_powerSpread = decibels;
}

void
Manet6RadioHelper::SetCeiling(double metres)
{
    NS_ABORT_MSG_UNLESS(m_model == Model::TWO_RAY && metres >= 0,
                        "only the two-ray radio has a ceiling, and it must be 0 or more");
    m_ceiling = metres;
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
Manet6RadioHelper::SetEngine(Engine engine)
{
    NS_ABORT_MSG_IF(m_model == Model::IDEAL, "the ideal radio has no MAC, and so no engine");
    m_engine = engine;
}

void
Manet6RadioHelper::SetCulling(bool culls)
{
    m_culls = culls;
}

void
Manet6RadioHelper::MapSignals(const NodeContainer& nodes, manet6::RadioTruth& truth) const
{
    manet6::SignalMap::Settings settings;
    if (m_model == Model::TWO_RAY)
    {
        settings.pathLoss = manet6::ns2::MakePathLoss();
        settings.ceiling = m_ceiling;
    }
    else
    {
        settings.pathLoss = CreateObject<LogDistancePropagationLossModel>();
        settings.pathLoss->SetAttribute("Exponent", DoubleValue(m_propagation.exponent));
        settings.pathLoss->SetAttribute("ReferenceLoss", DoubleValue(m_propagation.referenceLoss));
    }
    if (m_shadowing > 0)
    {
        settings.shadowing.emplace(m_shadowing, m_shadowingDistance, SHADOWING_STREAM);
    }
    for (const auto& [from, to, loss] : m_walls)
    {
        settings.walls.emplace_back(from, to, loss);
    }
    settings.txPowerDbm = m_propagation.txPower;
    settings.powerSpreadDb = m_powerSpread;
    settings.powerStream = POWER_STREAM;
    truth.signals = std::make_shared<manet6::SignalMap>(nodes, std::move(settings));

    if (m_model == Model::TWO_RAY)
    {
        truth.usableDbm = truth.broadcastDbm = manet6::ns2::ThresholdAt(*truth.signals, m_range);
        return;
    }
    truth.usableDbm = manet6::UsableSignal(m_wifi);
    truth.broadcastDbm = manet6::BroadcastSignal(m_wifi);
    truth.attemptSuccess = manet6::AttemptSuccess(m_propagation.fading, m_wifi);
    truth.unicastAttempts = [wifi = m_wifi](uint32_t bytes) {
        return manet6::UnicastAttempts(wifi, bytes);
    };
}

NetDeviceContainer
Manet6RadioHelper::Install(const NodeContainer& nodes)
{
    auto truth = CreateObject<manet6::RadioTruth>();
    truth->hasCollisions = m_model != Model::IDEAL;
    if (HasPathLoss())
    {
        MapSignals(nodes, *truth);
    }
    m_links =
        m_model == Model::LOG_DISTANCE
            ? CreateObject<manet6::LinkMap>(nodes,
                                            manet6::ReachOf(m_propagation, truth->usableDbm),
                                            manet6::ReachOf(m_propagation, truth->broadcastDbm))
            : CreateObject<manet6::LinkMap>(nodes, m_range);
    m_links->AggregateObject(truth);
    if (m_model == Model::IDEAL)
    {
        InstallIdeal(nodes);
    }
    else if (m_engine == Engine::FAST)
    {
        InstallFast(*truth);
    }
    else
    {
        InstallWifi(nodes, *truth);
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
Manet6RadioHelper::InstallFast(const manet6::RadioTruth& truth)
{
    manet6::FastChannel::Settings settings = manet6::MakeFastSettings(m_wifi);
    settings.links = m_links;
    settings.signals = truth.signals;
    settings.fading = m_propagation.fading;
    if (m_model == Model::DISK)
    {
        CreateObject<manet6::DiskLoss>(m_range, m_carrierSenseRange)
            ->Prepare(settings, m_propagation.txPower);
    }
    if (m_model == Model::TWO_RAY)
    {
        manet6::ns2::PrepareFastEngine(
            settings,
            truth.usableDbm,
            manet6::ns2::ThresholdAt(*truth.signals, m_carrierSenseRange));
    }
    m_devices = manet6::InstallFast(m_wifi, settings);
}

void
Manet6RadioHelper::InstallWifi(const NodeContainer& nodes, const manet6::RadioTruth& truth)
{
    YansWifiPhyHelper stock;
    Manet6WifiPhyHelper culling;
    YansWifiPhyHelper& phy = m_culls ? culling : stock;
    // Preamble detection cuts every rate off at -82 dBm, and so hides the grey zone.
    phy.DisablePreambleDetectionModel();

    Ptr<PropagationLossModel> first;
    if (truth.signals)
    {
        first = CreateObject<manet6::MappedLoss>(nodes, truth.signals);
    }
    else
    {
        auto disk = CreateObject<manet6::DiskLoss>(m_range, m_carrierSenseRange);
        disk->Prepare(phy);
        first = disk;
    }
    Ptr<PropagationLossModel> last = first;
    auto append = [&last](const Ptr<PropagationLossModel>& loss) {
        last->SetNext(loss);
        last = loss;
    };
    if (m_propagation.fading > 0)
    {
        append(CreateObject<NakagamiPropagationLossModel>());
        for (const char* band : {"m0", "m1", "m2"})
        {
            last->SetAttribute(band, DoubleValue(m_propagation.fading));
        }
    }
    append(CreateObject<manet6::BlockedLinkLoss>(m_links));

    auto delay = CreateObject<CappedDelay>();
    Ptr<manet6::ns2::Reception> reception;
    if (m_model == Model::TWO_RAY)
    {
        reception = CreateObject<manet6::ns2::Reception>(
            truth.usableDbm,
            manet6::ns2::ThresholdAt(*truth.signals, m_carrierSenseRange),
            delay);
        reception->Prepare(phy);
        append(reception);
    }

    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(first);
    channel->SetPropagationDelayModel(delay);
    phy.SetChannel(channel);
    m_devices = manet6::InstallWifi(m_wifi, phy, nodes);

    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        Ptr<WifiPhy> card = DynamicCast<WifiNetDevice>(*device)->GetPhy();
        double dbm = truth.signals ? truth.signals->GetTxPower((*device)->GetNode()->GetId())
                                   : m_propagation.txPower;
        card->SetAttribute("TxPowerStart", DoubleValue(dbm));
        card->SetAttribute("TxPowerEnd", DoubleValue(dbm));
        if (reception)
        {
            reception->Attach(card, (*device)->GetNode()->GetObject<MobilityModel>());
        }
    }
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
        else if (auto fast = DynamicCast<manet6::FastNetDevice>(*device))
        {
            fast->EnablePcap(name);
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
    if (auto fast = DynamicCast<manet6::FastChannel>(m_devices.Get(0)->GetChannel()))
    {
        int64_t next = stream;
        for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
        {
            next += DynamicCast<manet6::FastNetDevice>(*device)->AssignStreams(next);
        }
        return next - stream + fast->AssignStreams(next);
    }
    int64_t used = WifiHelper().AssignStreams(m_devices, stream);
    auto channel = DynamicCast<YansWifiChannel>(m_devices.Get(0)->GetChannel());
    return used + channel->AssignStreams(stream + used);
}

} // namespace ns3
