#include "veth-ports.h"

#include "../device/real-time.h"

#include <linux/if_ether.h>

namespace ns3::manet6
{

VethPorts::VethPorts(uint32_t nodes, const Namespaces& namespaces)
{
    for (uint32_t node = 0; node < nodes; node++)
    {
        std::string name = "node" + std::to_string(node);
        Require(m6_namespace_connect(namespaces.Get(node),
                                     name.c_str(),
                                     MESH_INTERFACE,
                                     Air::MacOf(node).data()),
                "make",
                "a veth pair");
        int index = static_cast<int>(if_nametoindex(name.c_str()));
        Require(m6_interface_set_option(index, "ipv6", "disable_ipv6", 1) &&
                    m6_interface_set_up(index, true) &&
                    m_ports.emplace_back(m6_interface_open_frames(index, ETH_P_ALL)) >= 0,
                "set up",
                "a veth pair");
    }
}

Inputs
VethPorts::GetInputs(const Handler& handler) const
{
    Inputs inputs;
    for (uint32_t node = 0; node < m_ports.size(); node++)
    {
        inputs.emplace_back(m_ports[node], [this, node, handler] {
            uint8_t bytes[2048];
            for (int i = 0; i < READS_AT_ONCE; i++)
            {
                ssize_t length = recv(m_ports[node], bytes, sizeof bytes, 0);
                m6_span frame{bytes, static_cast<size_t>(length)};
                m6_link_payload payload{};
                if (length < 0 || !m6_dissect_ethernet(frame, &payload))
                {
                    return;
                }
                handler(node, frame, payload);
            }
        });
    }
    return inputs;
}

void
VethPorts::Deliver(uint32_t receiver, m6_span frame) const
{
    send(m_ports[receiver], frame.bytes, frame.length, 0);
}

} // namespace ns3::manet6
