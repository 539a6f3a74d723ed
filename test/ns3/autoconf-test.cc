// Autoconfiguration in a program of the user's own.
#include "mesh-case.h"

namespace ns3::manet6::test
{

MESH_TEST(EveryByteOfATransferSurvivesARenumbering)
{
    constexpr uint32_t LENGTH = 600000;
    constexpr uint32_t CHUNK = 5000;
    PlaceRow(4);
    m_devices = m_radio.Install(m_nodes);
    Aodv6Helper routing = Aodv6Helper::Auto();
    routing.Set("Prefix", Ipv6AddressValue("fec0::"));
    routing.Set("PrefixLength", UintegerValue(10));
    const char* firsts[] = {"fec0::1", "fec0::2", "fec0::3", "fec0::1"};
    for (uint32_t node = 0; node < 4; node++)
    {
        routing.Set(m_nodes.Get(node), "FirstAddress", Ipv6AddressValue(firsts[node]));
    }
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(m_nodes);
    Ipv6AddressHelper().AssignWithoutAddress(m_devices);
    m_radio.GetLinks()->Cut(1, 2);
    RunUntil(5);

    std::vector<uint8_t> sent(LENGTH);
    std::vector<uint8_t> received;
    for (uint32_t i = 0; i < LENGTH; i++)
    {
        sent[i] = i % 251;
    }
    auto server = Socket::CreateSocket(m_nodes.Get(2), TcpSocketFactory::GetTypeId());
    server->Bind(Inet6SocketAddress(PORT));
    server->Listen();
    Ptr<Socket> accepted;
    server->SetAcceptCallback(
        {},
        MakeBoundCallback(
            +[](Ptr<Socket>* kept, Ptr<Socket> socket, const Address&) { *kept = socket; },
            &accepted));
    auto client = Socket::CreateSocket(m_nodes.Get(3), TcpSocketFactory::GetTypeId());
    client->SetAttribute("SndBufSize", UintegerValue(LENGTH));
    client->Connect(Inet6SocketAddress("fec0::3", PORT));
    RunUntil(6);
    OnReadable(accepted, [&received](Ptr<Socket> socket) {
        Ptr<Packet> packet = socket->Recv();
        received.resize(received.size() + packet->GetSize());
        packet->CopyData(received.data() + received.size() - packet->GetSize(), packet->GetSize());
    });
    for (uint32_t at = 0; at < LENGTH; at += CHUNK)
    {
        RunOnNode(3, MilliSeconds(100 * at / CHUNK), [&, at] {
            client->Send(&sent[at], CHUNK, 0);
        });
    }
    RunUntil(8);

    m_radio.GetLinks()->Restore(1, 2);
    Socket::CreateSocket(m_nodes.Get(3), UdpSocketFactory::GetTypeId())
        ->SendTo(Create<Packet>(8), 0, Inet6SocketAddress("fec0::9", PORT));
    RunUntil(25);
    EXPECT_EQ(RouterOf(3)->GetCounters()["renumbered"], 1);
    EXPECT_TRUE(RouterOf(3)->GetFacts()["former_address"] == Router::Fact(Ipv6Address("fec0::1")));
    EXPECT_TRUE(Ipv6Prefix(64).IsMatch(std::get<Ipv6Address>(RouterOf(3)->GetFacts()["address"]),
                                       "fec0::"));
    EXPECT_TRUE(received == sent);
}

} // namespace ns3::manet6::test
