#include "media.h"

#include "wifi-medium.h"

namespace ns3::manet6
{

namespace
{

/// Frames pass from veth to veth at once.
class VethMedium : public Medium
{
  public:
    VethMedium(uint32_t nodes, const Namespaces& namespaces, Air& air)
        : m_air(air),
          m_ports(nodes, namespaces)
    {
    }

    Json PrepareForRouter(uint32_t) override
    {
        return Json::object();
    }

    Inputs GetInputs() override
    {
        return m_ports.GetInputs([this](uint32_t sender, m6_span frame, const auto& payload) {
            m_air.Carry(sender, frame.bytes, payload, [&](uint32_t receiver) {
                m_ports.Deliver(receiver, frame);
            });
        });
    }

  private:
    Air& m_air;
    VethPorts m_ports;
};

/// Each node has a radio under Linux's own 802.11 stack, and all join one cell.
class HwsimMedium : public Medium
{
  public:
    HwsimMedium(uint32_t nodes, const Namespaces& namespaces, Air& air)
        : m_air(air)
    {
        Require(m6_hwsim_open(m_hwsim.get()), "open", "mac80211_hwsim");
        for (uint32_t node = 0; node < nodes; node++)
        {
            Require(m6_hwsim_add_radio(m_hwsim.get(),
                                       Air::MacOf(node).data(),
                                       MESH_INTERFACE,
                                       namespaces.Get(node)),
                    "make",
                    "a radio");
        }
    }

    Json PrepareForRouter(uint32_t) override
    {
        return {{"ssid", "manet6"}, {"frequency", 2412}};
    }

    Inputs GetInputs() override
    {
        auto carry = [](void* self, const m6_hwsim_frame* sent) {
            return static_cast<HwsimMedium*>(self)->Carry(*sent);
        };
        return {{m6_hwsim_descriptor(m_hwsim.get()),
                 [this, carry] { m6_hwsim_serve(m_hwsim.get(), carry, this); }}};
    }

  private:
    bool Carry(const m6_hwsim_frame& sent)
    {
        constexpr size_t RECEIVER_AT = 4;
        std::optional<uint32_t> sender = m_air.NodeOf(sent.transmitter);
        if (!sender || sent.frame.length < RECEIVER_AT + sizeof(Air::Mac))
        {
            return false;
        }
        m6_link_payload payload{};
        bool hasPayload = m6_dissect_wifi(sent.frame, &payload);
        return m_air.Carry(*sender,
                           sent.frame.bytes + RECEIVER_AT,
                           hasPayload ? std::optional(payload) : std::nullopt,
                           [&](uint32_t receiver) {
                               m6_hwsim_deliver(m_hwsim.get(),
                                                &sent,
                                                Air::MacOf(receiver).data(),
                                                m_air.GetSignal(*sender, receiver));
                           });
    }

    Air& m_air;
    m6_hwsim m_state{};
    std::unique_ptr<m6_hwsim, void (*)(m6_hwsim*)> m_hwsim{&m_state, m6_hwsim_close};
};

} // namespace

std::unique_ptr<Medium>
Medium::Make(const Json& plan,
             const World& world,
             const Namespaces& namespaces,
             Air& air,
             RealTime& clock)
{
    uint32_t nodes = world.GetDevices().GetN();
    if (plan.at("medium") == "wifi")
    {
        return std::make_unique<WifiMedium>(plan, world, namespaces, air, clock);
    }
    if (plan.at("medium") == "hwsim")
    {
        return std::make_unique<HwsimMedium>(nodes, namespaces, air);
    }
    return std::make_unique<VethMedium>(nodes, namespaces, air);
}

} // namespace ns3::manet6
