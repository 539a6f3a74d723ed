#include "real-router.h"

#include "../../helper/recorder/control-census.h"
#include "../device/remedies.h"
#include "settings.h"

#include "ns3/simulator.h"

#include <sys/signalfd.h>

namespace ns3::manet6
{

namespace
{

constexpr int64_t FLUSH_MS = 200;

/// \param queue the scenario's, from the wifi testbed
NicMonitor::Limits
LimitsOf(const Json& queue, const CoreHost& router)
{
    NicMonitor::Limits limits{queue.at("frames"), std::nullopt, nullptr};
    if (queue.contains("lifetime_s"))
    {
        limits.lifetime = TimeOf(queue["lifetime_s"]);
    }
    if (queue.at("routing_first"))
    {
        limits.isUrgent = ControlCensus::MakeFilter(&router.GetProtocol());
    }
    return limits;
}

} // namespace

RealRouter::RealRouter(const Json& settings, const m6_keeper& keeper, RealTime& clock)
    : m_address(AddressOf(settings)),
      m_node(MakeNode(settings)),
      m_router(CoreHost::Of(*m_node->GetObject<Router>())),
      m_nics(InstallNics(keeper, settings, clock)),
      m_host(m_router, keeper, m_address, GetSmallestMtu(), !settings.contains("uplink"), clock),
      m_uplink(InstallUplink(keeper, clock)),
      m_status(settings, m_router, m_nics, clock),
      m_statusSocket(
          keeper.journal.socket_path,
          [this] { return DescribeStatus(); },
          clock),
      m_sharing(keeper.journal.share_path, m_router, clock)
{
    if (settings.contains("testbed"))
    {
        m_reporter.emplace(settings["testbed"].at("fd"),
                           settings["testbed"].at("node"),
                           m_router,
                           m_host,
                           m_uplink != nullptr,
                           clock);
        m_reporter->TellQueueOf(*m_nics.front());
    }
    if (auto card = DynamicCast<CardMonitor>(m_nics.front()->GetObject<LinkMonitor>()))
    {
        card->limits = LimitsOf(settings.at("queue"), m_router);
        card->onQuestion = [this, &clock](uint64_t question) {
            clock.WhenIdle([this, question] { m_reporter->TellIdle(question); });
        };
    }
    if (settings.value("reports_frames", false))
    {
        m_reporter->TellFramesOf(*m_nics.front());
        // A field run's probes leave through the same card.
        if (auto monitor = DynamicCast<StationMonitor>(m_nics.front()->GetObject<LinkMonitor>()))
        {
            monitor->ExpectOtherSenders();
        }
    }
    if (settings.contains("pcap"))
    {
        StartCapture(settings["pcap"], m_reporter && settings.at("restarted"));
    }
    if (settings.at("restarted"))
    {
        m_router.Reboot();
    }
}

RealRouter::~RealRouter()
{
    if (m_reporter && m_router.GetCore())
    {
        m_reporter->TellEnd();
    }
    Simulator::Destroy();
}

Json
RealRouter::DescribeStatus() const
{
    Json status = m_status.Describe();
    status["host_interface"] = m_host.GetName();
    if (m_uplink)
    {
        status["uplink"] = {{"name", m_uplink->GetName()},
                            {"up", m_uplink->GetAddress().has_value()}};
    }
    if (m_host.GetUndelivered() > 0)
    {
        status["packets_dropped"]["host_refused"] = m_host.GetUndelivered();
    }
    return status;
}

bool
RealRouter::AwaitStart(int stopSignals) const
{
    sigset_t start = BlockStartSignal();
    Descriptor started(signalfd(-1, &start, SFD_CLOEXEC));
    m_reporter->TellReady();
    pollfd inputs[] = {{stopSignals, POLLIN, 0}, {started, POLLIN, 0}};
    while (poll(inputs, std::size(inputs), -1) < 0 && errno == EINTR)
    {
    }
    return inputs[0].revents == 0;
}

void
RealRouter::Announce(const Json& settings)
{
    Tell(settings.at("protocol").at("name").get<std::string>() + " runs" +
         (m_address ? " as " + ToText(m_address->GetAddress()) : "") +
         "; programs reach the mesh through " + m_host.GetName());
    if (settings.at("restarted"))
    {
        Tell("this is a restart, so the protocol may first wait for its neighbours to forget "
             "the last run");
    }
    if (m_router.GetProtocol().assigns_addresses && !m_reporter)
    {
        m_addressWatch.emplace(m_router);
    }
    for (const auto& nic : m_nics)
    {
        nic->onLinkChange = [this, link = PeekPointer(nic)] { OnLinkChange(*link); };
        OnLinkChange(*nic);
    }
    if (m_uplink)
    {
        m_uplink->onLinkChange = [this] { OnUplinkChange(); };
        OnUplinkChange();
    }
}

std::vector<Ptr<Nic>>
RealRouter::InstallNics(const m6_keeper& keeper, const Json& settings, RealTime& clock) const
{
    std::vector<Ptr<Nic>> nics;
    for (size_t i = 0; i < keeper.count; i++)
    {
        nics.push_back(Nic::Install(m_node,
                                    m_address,
                                    keeper.claims[i],
                                    clock,
                                    Descriptor(settings.value("card_fd", -1))));
        if (!settings.contains("testbed"))
        {
            SayMissingRemedies(m_router, keeper.claims[i]);
        }
    }
    return nics;
}

HostUplink*
RealRouter::InstallUplink(const m6_keeper& keeper, RealTime& clock)
{
    if (keeper.uplink.index == 0)
    {
        return nullptr;
    }
    auto uplink = std::make_unique<HostUplink>(keeper.uplink, m_router, m_host, clock);
    HostUplink* installed = uplink.get();
    m_router.SetUplink(std::move(uplink));
    return installed;
}

int
RealRouter::GetSmallestMtu() const
{
    int mtu = UINT16_MAX;
    for (const auto& nic : m_nics)
    {
        mtu = std::min<int>(mtu, nic->GetMtu());
    }
    return mtu;
}

void
RealRouter::StartCapture(const std::string& path, bool append)
{
    m_capture.emplace(path, append);
    for (const auto& nic : m_nics)
    {
        nic->tap = [this](m6_span frame) { m_capture->Write(frame); };
    }
    RealTime::Every(MilliSeconds(FLUSH_MS), [this] { m_capture->Flush(); });
}

void
RealRouter::OnLinkChange(const Nic& nic) const
{
    Tell(nic.GetName() + (nic.IsLinkUp() ? " is up" : " has no link"));
    if (m_reporter && nic.IsLinkUp())
    {
        m_reporter->TellReady();
    }
}

void
RealRouter::OnUplinkChange() const
{
    Tell(m_uplink->GetName() + (m_uplink->GetAddress()
                                    ? " is up, so this is a gateway"
                                    : " has no link, so this is no gateway for now"));
}

void
RealRouter::Tell(const std::string& message) const
{
    if (!m_reporter)
    {
        Say(message);
    }
}

} // namespace ns3::manet6
