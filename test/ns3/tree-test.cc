// The tree in a user's own program.
#include "mesh-case.h"

#include "ns3/mobility-model.h"

namespace ns3::manet6::test
{

namespace
{

/// A row of four whose first node is the root, after the tree has formed.
class TreeCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    void Grow(bool withHomes)
    {
        PlaceRow(4);
        m_radio = Manet6RadioHelper::Ideal(250);
        m_devices = m_radio.Install(m_nodes);
        TreeHelper tree;
        tree.SetRoot(m_nodes.Get(0));
        Ipv6ListRoutingHelper list;
        list.Add(tree, 10);
        list.Add(Ipv6StaticRoutingHelper(), 0);
        if (withHomes)
        {
            InstallStack(list);
        }
        else
        {
            InternetStackHelper stack;
            stack.SetRoutingHelper(list);
            stack.Install(m_nodes);
            Ipv6AddressHelper().AssignWithoutAddress(m_devices);
        }
        m_recorder.emplace(m_radio.GetLinks());
        RunUntil(10);
    }

    bool Has(uint32_t node, const Ipv6Address& address) const
    {
        return m_nodes.Get(node)->GetObject<Ipv6>()->GetInterfaceForAddress(address) == 1;
    }

    /// Each datagram that comes adds the node's number to m_sizes.
    void Listen(uint32_t node, const Ipv6Address& address)
    {
        auto sink = Socket::CreateSocket(m_nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(Inet6SocketAddress(address, PORT));
        OnReadable(sink, [this, node](Ptr<Socket> socket) {
            socket->Recv();
            m_sizes.push_back(node);
        });
    }

    void SendOne(uint32_t from, const Ipv6Address& to, uint32_t size = 100)
    {
        auto source = Socket::CreateSocket(m_nodes.Get(from), UdpSocketFactory::GetTypeId());
        RunOnNode(from, Time(0), [=] {
            source->SendTo(Create<Packet>(size), 0, Inet6SocketAddress(to, PORT));
        });
        RunUntil(Now().GetSeconds() + 1);
    }

    std::optional<Manet6Recorder> m_recorder;
};

MESH_TEST_ON(TreeCase, APlaceIsTheIdentifierOfBothAddresses)
{
    Grow(false);
    EXPECT_TRUE(Has(3, "fd00::1111:0:0:0") && Has(3, "fe80::1111:0:0:0"));
    Listen(3, Ipv6Address::GetAny());
    SendOne(1, "fd00::1111:0:0:0");
    EXPECT_EQ(m_sizes.size(), 1);

    m_nodes.Get(3)->GetObject<MobilityModel>()->SetPosition({-200, 0, 0});
    RunUntil(20);
    EXPECT_TRUE(Has(3, "fd00::1200:0:0:0") && Has(3, "fe80::1200:0:0:0"));
    EXPECT_EQ(m_nodes.Get(3)->GetObject<Ipv6>()->GetNAddresses(1), 3);
    Results results = m_recorder->Finish();
    EXPECT_EQ(results.hopsMean.value_or(0), 2);
    EXPECT_EQ(results.control.count("binding_update"), 0);
}

MESH_TEST_ON(TreeCase, AnAddressComesBackWithItsInterface)
{
    Grow(false);
    m_nodes.Get(0)->GetObject<Ipv6>()->SetDown(1);
    RunUntil(20);
    EXPECT_TRUE(!Has(0, "fd00::1000:0:0:0") && !Has(3, "fd00::1111:0:0:0"));
    m_nodes.Get(0)->GetObject<Ipv6>()->SetUp(1);
    RunUntil(35);
    EXPECT_TRUE(Has(0, "fd00::1000:0:0:0") && Has(3, "fd00::1111:0:0:0"));
}

MESH_TEST_ON(TreeCase, AMulticastIsForTheMembersOfItsGroup)
{
    Grow(true);
    Listen(3, "ff05::77");
    Listen(2, Ipv6Address::GetAny());
    SendOne(0, "ff05::77", 5000);
    EXPECT_TRUE(m_sizes == std::vector<uint32_t>{3});
    Results results = m_recorder->Finish();
    EXPECT_EQ(results.sent, 1);
    EXPECT_EQ(results.hopsMean.value_or(0), 3);
    EXPECT_EQ(results.flows.at(0).to, ALL_NODES);
}

MESH_TEST_ON(TreeCase, TheGroupOfAllRoutersIsFloodedToo)
{
    Grow(true);
    Listen(3, Ipv6Address::GetAny());
    SendOne(0, "ff05::2");
    EXPECT_EQ(m_sizes.size(), 1);
}

MESH_TEST_ON(TreeCase, EveryNodeAnswersAPingToTheSite)
{
    Grow(true);
    std::multiset<Ipv6Address> answers;
    auto socket = Socket::CreateSocket(m_nodes.Get(3), Ipv6RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(Icmpv6L4Protocol::PROT_NUMBER));
    OnReadable(socket, [&answers](Ptr<Socket> ready) {
        Ptr<Packet> packet = ready->Recv();
        Ipv6Header header;
        Icmpv6Echo echo;
        packet->RemoveHeader(header);
        packet->RemoveHeader(echo);
        if (echo.GetType() == Icmpv6Header::ICMPV6_ECHO_REPLY && echo.GetSeq() == 5)
        {
            answers.insert(header.GetSource());
        }
    });
    RunOnNode(3, Time(0), [socket] {
        Icmpv6Echo echo(true);
        echo.SetSeq(5);
        auto packet = Create<Packet>(20);
        packet->AddHeader(echo);
        socket->SendTo(packet, 0, Inet6SocketAddress("ff05::1", 0));
    });
    RunUntil(12);
    for (uint32_t node = 0; node < 3; node++)
    {
        EXPECT_EQ(answers.count(AddressOf(node)), 1);
    }
}

} // namespace

} // namespace ns3::manet6::test
