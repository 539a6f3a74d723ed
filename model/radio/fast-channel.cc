#include "fast-channel.h"

#include "ns3/net-device.h"
#include "ns3/node.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::manet6
{

namespace
{

constexpr std::array<double, M6_DCF_RATES> MEGABITS = {1, 2, 5.5, 11};
constexpr double NS_PER_M = 1 / 0.299792458;

double
WattsOf(double dbm)
{
    constexpr double LN_10 = 2.302585092994046;
    return std::exp((dbm - 30) * (LN_10 / 10));
}

uint64_t
KeyOf(const Mac48Address& address)
{
    uint64_t key = 0;
    address.CopyTo(reinterpret_cast<uint8_t*>(&key));
    return key;
}

/// In dB. Fading exceeds it less than once in a billion frames, by Chernoff's bound.
double
FindLargestFadingGain(double m)
{
    double gain = 1;
    while (m > 0 && m * (gain - 1 - std::log(gain)) < std::log(1e9))
    {
        gain *= 1.01;
    }
    return 10 * std::log10(gain);
}

} // namespace

std::optional<m6_dcf_rate>
FindDcfRate(double megabits)
{
    auto index = std::find(MEGABITS.begin(), MEGABITS.end(), megabits) - MEGABITS.begin();
    return index == M6_DCF_RATES ? std::nullopt : std::optional(static_cast<m6_dcf_rate>(index));
}

double
MegabitsOf(unsigned dcfRate)
{
    return MEGABITS.at(dcfRate);
}

TypeId
FastChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::manet6::FastChannel").SetParent<Channel>().SetGroupName("Manet6");
    return tid;
}

FastChannel::FastChannel(const m6_dcf_host& host, Settings settings)
    : m_settings(std::move(settings)),
      m_medium(m6_dcf_medium_create(&host, &m_settings.dcf)),
      m_reach(FindReach()),
      m_weakestWatts(WattsOf(m_settings.weakestDbm)),
      m_wattsWithinRange(WattsOf(m_settings.disk.withinRange + m_settings.gain)),
      m_wattsBeyondRange(WattsOf(m_settings.disk.beyondRange + m_settings.gain)),
      m_grid(std::in_place, ListMobility(m_settings.links->GetNodes()), m_reach),
      m_members(m_grid->GetIdLimit())
{
    if (m_settings.fading > 0)
    {
        m_wholeFading = CreateObject<ErlangRandomVariable>();
        m_anyFading = CreateObject<GammaRandomVariable>();
    }
}

FastChannel::~FastChannel()
{
    m6_dcf_medium_destroy(m_medium);
}

void
FastChannel::DoDispose()
{
    m_devices.clear();
    m_grid.reset();
    m_settings.links = nullptr;
    m_settings.signals = nullptr;
    Channel::DoDispose();
}

double
FastChannel::FindReach() const
{
    return m_settings.signals
               ? m_settings.signals->GetLongestLink(m_settings.weakestDbm - m_settings.gain -
                                                    FindLargestFadingGain(m_settings.fading))
               : m_settings.disk.carrierSenseRange;
}

m6_dcf_station*
FastChannel::Join(NetDevice& device)
{
    uint32_t id = device.GetNode()->GetId();
    m_devices.emplace_back(&device);
    return m_members.at(id).station = m6_dcf_create(m_medium, id, &device);
}

void
FastChannel::Leave(uint32_t id)
{
    m6_dcf_destroy(std::exchange(m_members.at(id).station, nullptr));
}

void
FastChannel::SetAddress(uint32_t id, const Mac48Address& address)
{
    if (auto former = Mac48Address::ConvertFrom(GetAddress(id)); FindReceiver(former) == id)
    {
        m_ids.erase(KeyOf(former));
    }
    m_members[id].address = address;
    m_ids[KeyOf(address)] = id;
}

uint32_t
FastChannel::FindReceiver(const Mac48Address& address) const
{
    if (address.IsGroup())
    {
        return M6_DCF_EVERYONE;
    }
    auto found = m_ids.find(KeyOf(address));
    return found == m_ids.end() ? M6_DCF_NOBODY : found->second;
}

double
FastChannel::GetWatts(uint32_t sender,
                      const PositionGrid::Neighbor& receiver,
                      double powerCut) const
{
    if (const SignalMap* signals = m_settings.signals.get())
    {
        double loss = signals->GetLoss({sender, m_grid->GetKnownPosition(sender)},
                                       {receiver.id, m_grid->GetKnownPosition(receiver.id)});
        return WattsOf(signals->GetTxPower(sender) - powerCut - loss + m_settings.gain);
    }
    return receiver.metres > m_settings.disk.range ? m_wattsBeyondRange
           : powerCut == 0                         ? m_wattsWithinRange
                                                   : m_wattsWithinRange * WattsOf(30 - powerCut);
}

double
FastChannel::DrawFadingGain() const
{
    double m = m_settings.fading;
    return m == std::floor(m) ? m_wholeFading->GetValue(static_cast<uint32_t>(m), 1 / m)
                              : m_anyFading->GetValue(m, 1 / m);
}

const std::vector<m6_dcf_path>&
FastChannel::FindPaths(const m6_dcf_transmission& sent, double powerCut)
{
    const uint32_t sender = sent.from;
    m_paths.clear();
    m_grid->FindNear(sender, m_reach, m_near);
    // In the order in which ns-3's channel draws the fading, and schedules equal delays.
    if (m_settings.fading > 0 || sent.to == M6_DCF_EVERYONE || hasOverhearers)
    {
        std::sort(m_near.begin(), m_near.end(), [](const auto& a, const auto& b) {
            return a.id < b.id;
        });
    }
    const LinkMap* blocks =
        m_settings.links->HasBlockedLinks() ? PeekPointer(m_settings.links) : nullptr;
    for (const PositionGrid::Neighbor& receiver : m_near)
    {
        double watts = GetWatts(sender, receiver, powerCut);
        if (m_settings.fading > 0)
        {
            watts *= DrawFadingGain();
        }
        m6_dcf_station* station = m_members[receiver.id].station;
        if (watts >= m_weakestWatts && station &&
            !(blocks && blocks->IsBlocked(sender, receiver.id)))
        {
            // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lround is slow
            auto delay = static_cast<int64_t>(receiver.metres * NS_PER_M + 0.5);
            m_paths.push_back({station, watts, std::min(delay, LONGEST_DELAY_NS)});
        }
    }
    return m_paths;
}

int64_t
FastChannel::AssignStreams(int64_t stream)
{
    if (m_settings.fading == 0)
    {
        return 0;
    }
    m_wholeFading->SetStream(stream);
    m_anyFading->SetStream(stream + 1);
    return 2;
}

size_t
FastChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
FastChannel::GetDevice(size_t index) const
{
    return m_devices.at(index);
}

} // namespace ns3::manet6
