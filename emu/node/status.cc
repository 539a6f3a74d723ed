#include "status.h"

#include "../../helper/scenario/protocol.h"

#include "ns3/simulator.h"

namespace ns3::manet6
{

namespace
{

constexpr int64_t RETRY_MS = 10;
constexpr int MAX_TRIES = 500;

void
CountMessage(std::map<std::string, uint64_t>* tally,
             const std::string& name,
             Ptr<const Packet>,
             Ipv6Address)
{
    (*tally)[name]++;
}

/// The part of the status that never changes.
Json
DescribeSettings(const Json& settings)
{
    return {{"protocol", settings.at("protocol").at("name")},
            {"plugins", PluginsOf(settings)},
            {"declared_inputs", NameDeclaredInputs(NeedsOf(settings))},
            {"address", settings.value("address", Json())},
            {"pid", getpid()},
            {"restarted", settings.at("restarted")},
            {"parameters", settings.at("protocol").at("parameters")}};
}

} // namespace

Status::Status(const Json& settings,
               CoreHost& router,
               std::vector<Ptr<Nic>> nics,
               const RealTime& clock)
    : m_fixed(DescribeSettings(settings)),
      m_router(router),
      m_nics(std::move(nics)),
      m_clock(clock)
{
    Router& owner = router.GetOwner();
    owner.TraceConnectWithoutContext("Tx", MakeBoundCallback(&CountMessage, &m_sent));
    owner.TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountMessage, &m_heard));
    router.ListenToDrops(
        [this](const CorePacket&, m6_drop_cause cause) { m_dropped[m6_drop_cause_name(cause)]++; });
}

StatusSocket::StatusSocket(const char* path, std::function<Json()> describe, RealTime& clock)
    : m_listener(ListenAt(path))
{
    clock.Watch(m_listener, [this, describe = std::move(describe)] {
        auto client = std::make_shared<Descriptor>(AcceptAt(m_listener));
        if (*client >= 0)
        {
            Answer(client,
                   describe().dump(-1, ' ', true, Json::error_handler_t::replace),
                   MAX_TRIES);
        }
    });
}

// A client that does not read must not block the router.
void
StatusSocket::Answer(const std::shared_ptr<Descriptor>& client, std::string rest, int triesLeft)
{
    ssize_t sent = send(*client, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN)
    {
        return;
    }
    rest.erase(0, std::max<ssize_t>(sent, 0));
    if (!rest.empty() && triesLeft > 0)
    {
        Simulator::Schedule(MilliSeconds(RETRY_MS),
                            &StatusSocket::Answer,
                            client,
                            rest,
                            triesLeft - 1);
    }
}

std::string
Status::NameOf(uint8_t interface) const
{
    for (const auto& nic : m_nics)
    {
        if (nic->GetInterface() == interface)
        {
            return nic->GetName();
        }
    }
    return interface == M6_UPLINK ? "tunnel" : "simulated";
}

Json
Status::DescribeInterface(Nic& nic) const
{
    const Nic::Counts& counts = nic.GetCounts();
    int8_t usable = m6_router_usable_signal(m_router.GetCore(), nic.GetInterface());
    bool usesFeedback = m6_interface_uses_feedback(m_router.GetCore(), nic.GetInterface());
    auto nameDetection = m_router.GetProtocol().name_link_detection;
    const char* detection = usesFeedback    ? "link feedback"
                            : nameDetection ? nameDetection(&m_router.GetCore()->config)
                                            : nullptr;
    return {
        {"name", nic.GetName()},
        {"up", nic.IsLinkUp()},
        {"mtu", nic.GetMtu()},
        {"link_feedback", usesFeedback},
        {"link_detection", detection ? detection : "not declared"},
        {"usable_signal_dbm", usable == 0 ? Json() : Json(usable)},
        {"frames_received", counts.received},
        {"frames_sent", counts.sent},
        {"frames_dropped",
         {{"overrun", counts.overrun}, {"malformed", counts.refused}, {"unsent", counts.unsent}}}};
}

Json
Status::ListRoutes() const
{
    Json all = Json::array();
    for (const m6_route_info& route : m_router.ListRoutes())
    {
        all.push_back(
            {{"destination",
              m6_addr_is_unspecified(&route.dest) ? "default" : ToText(FromCore(route.dest))},
             {"next_hop", ToText(FromCore(route.next.addr))},
             {"interface", NameOf(route.next.link.iface)},
             {"valid", route.valid},
             {"hops", route.hops},
             {"sequence", route.seqno_known ? Json(route.seqno) : Json()},
             {"expires_in_s", (NanoSeconds(route.expires) - Now()).GetSeconds()}});
    }
    return all;
}

// The neighbours that the router has heard, and the stations that only the driver knows.
Json
Status::ListNeighbors() const
{
    std::map<std::pair<std::string, Mac48Address>, Json> found;
    auto entry = [&found](const std::string& interface, const Mac48Address& mac) -> Json& {
        Json blank = {{"address", nullptr},
                      {"interface", interface},
                      {"mac", ToText(mac)},
                      {"heard_s_ago", nullptr},
                      {"signal_dbm", nullptr},
                      {"failed_frames", nullptr}};
        return found.try_emplace({interface, mac}, blank).first->second;
    };
    for (const auto& nic : m_nics)
    {
        if (auto monitor = DynamicCast<StationMonitor>(nic->GetObject<LinkMonitor>()))
        {
            for (const auto& [mac, station] : monitor->GetStations())
            {
                Json& neighbor = entry(nic->GetName(), mac);
                neighbor["signal_dbm"] = station.has_signal ? Json(station.signal) : Json();
                neighbor["failed_frames"] = station.counts_failures ? Json(station.failed) : Json();
            }
        }
    }
    for (const m6_neighbor_info& known : Collect(m6_router_each_neighbor, m_router.GetCore()))
    {
        Ipv6Address address = FromCore(known.hop.addr);
        Json& neighbor = entry(NameOf(known.hop.link.iface), MacFrom(known.hop.link.bytes));
        neighbor["address"] = address.IsAny() ? Json() : Json(ToText(address));
        neighbor["heard_s_ago"] = (Now() - NanoSeconds(known.heard_at)).GetSeconds();
        if (known.signal != 0)
        {
            neighbor["signal_dbm"] = known.signal;
        }
    }

    Json all = Json::array();
    for (const auto& [key, neighbor] : found)
    {
        all.push_back(neighbor);
    }
    return all;
}

Json
Status::Describe() const
{
    Json interfaces = Json::array();
    for (const auto& nic : m_nics)
    {
        interfaces.push_back(DescribeInterface(*nic));
    }
    Json answer = m_fixed;
    answer.update({{"host_interface", Json()},
                   {"uptime_s", Now().GetSeconds()},
                   {"lag_ms",
                    {{"now", m_clock.GetLag().GetSeconds() * 1e3},
                     {"max", m_clock.GetMaxLag().GetSeconds() * 1e3}}},
                   {"uplink", Json()},
                   {"facts", FactsOf(m_router.GetOwner())},
                   {"interfaces", interfaces},
                   {"neighbors", ListNeighbors()},
                   {"routes", ListRoutes()},
                   {"messages_sent", m_sent},
                   {"messages_heard", m_heard},
                   {"packets_dropped", m_dropped},
                   {"counters", m_router.GetOwner().GetCounters()}});
    if (m_router.GetProtocol().assigns_addresses)
    {
        std::optional<Ipv6Address> assigned = AssignedAddressOf(m_router.GetCore());
        answer["address"] = assigned ? Json(ToText(*assigned)) : Json();
    }
    return answer;
}

} // namespace ns3::manet6
