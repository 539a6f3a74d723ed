// Gateways as a user's own program sets them up.
#include "mesh-case.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/simple-net-device-helper.h"

namespace ns3::manet6::test
{

namespace
{

/// A row of three whose first node has an Ethernet to a router. Behind that lies the server.
class GatewayCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    void Build(Manet6RoutingHelper routing)
    {
        PlaceRow(3);
        m_devices = m_radio.Install(m_nodes);
        routing.SetUplink(m_nodes.Get(0), 2);
        Ipv6ListRoutingHelper list;
        list.Add(routing, 10);
        list.Add(Ipv6StaticRoutingHelper(), 0);
        InstallStack(list);

        NodeContainer outside(2);
        InternetStackHelper().Install(outside);
        m_server = outside.Get(1);
        auto near = Connect({m_nodes.Get(0), outside.Get(0)}, "3fff:1::");
        auto far = Connect(outside, "3fff:2::");
        near.SetForwarding(1, true);
        far.SetForwarding(0, true);
        near.SetDefaultRoute(0, 1);
        near.SetDefaultRoute(1, 0);
        far.SetDefaultRoute(1, 0);
        m_serverAddress = far.GetAddress(1, 1);
    }

    /// Sends five datagrams from the last node, from 3 s on, and counts their echoes.
    void Echo(uint32_t size)
    {
        auto server = Socket::CreateSocket(m_server, UdpSocketFactory::GetTypeId());
        server->Bind(Inet6SocketAddress(PORT));
        server->SetRecvCallback(MakeCallback(+[](Ptr<Socket> socket) {
            Address from;
            Ptr<Packet> packet = socket->RecvFrom(from);
            socket->SendTo(Create<Packet>(packet->GetSize()), 0, from);
        }));
        auto client = Socket::CreateSocket(m_nodes.Get(2), UdpSocketFactory::GetTypeId());
        client->Bind6();
        OnReadable(client,
                   [this](Ptr<Socket> socket) { m_sizes.push_back(socket->Recv()->GetSize()); });
        for (int i = 0; i < 5; i++)
        {
            RunAfter(Seconds(3 + i), [this, client, size] {
                client->SendTo(Create<Packet>(size), 0, Inet6SocketAddress(m_serverAddress, PORT));
            });
        }
    }

    void ExpectEchoes(const Manet6RoutingHelper& routing, uint32_t size)
    {
        Build(routing);
        Echo(size);
        RunUntil(10);
        EXPECT_TRUE(m_sizes == std::vector<uint32_t>(5, size));
    }

    Ptr<Node> m_server;
    Ipv6Address m_serverAddress;

  private:
    static Ipv6InterfaceContainer Connect(const NodeContainer& ends, const char* prefix)
    {
        return Ipv6AddressHelper(prefix, Ipv6Prefix(64))
            .Assign(SimpleNetDeviceHelper().Install(ends));
    }
};

MESH_TEST_ON(GatewayCase, AodvReachesAServerBehindARouter)
{
    ExpectEchoes(Aodv6Helper(), 512);
}

MESH_TEST_ON(GatewayCase, HeatReachesAServerBehindARouter)
{
    ExpectEchoes(HeatHelper::Classic(), 512);
}

MESH_TEST_ON(GatewayCase, HeatCarriesWhatIsLargerThanTheRadiosMtu)
{
    ExpectEchoes(HeatHelper(), 10000);
}

MESH_TEST_ON(GatewayCase, WithoutItsUplinkAGatewayIsColdAndSendersAreTold)
{
    Build(HeatHelper());
    Echo(512);
    WatchErrors(2);
    RunUntil(2);
    EXPECT_EQ(std::get<double>(RouterOf(2)->GetFacts()["field"]), 0.0625);
    EXPECT_EQ(std::get<Ipv6Address>(RouterOf(2)->GetFacts()["next_hop"]), AddressOf(1));
    m_nodes.Get(0)->GetObject<Ipv6>()->SetDown(2);
    RunUntil(10);
    EXPECT_EQ(std::get<double>(RouterOf(2)->GetFacts()["field"]), 0);
    EXPECT_EQ(m_errors[Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE], 5);
}

MESH_TEST_ON(GatewayCase, FlowMonitorFollowsPacketsThroughHeat)
{
    Build(HeatHelper());
    Echo(512);
    FlowMonitorHelper helper;
    Ptr<FlowMonitor> monitor = helper.InstallAll();
    RunUntil(10);
    uint32_t received = 0;
    for (const auto& [flow, figures] : monitor->GetFlowStats())
    {
        received += figures.txBytes == uint64_t{5} * (512 + 48) ? figures.rxPackets : 0;
    }
    EXPECT_EQ(received, 10);
}

} // namespace

} // namespace ns3::manet6::test
