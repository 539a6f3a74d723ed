// The C code of emu/system as C++ sees it: faults become exceptions, and descriptors have owners.
#ifndef MANET6_SYSTEM_API_H
#define MANET6_SYSTEM_API_H

#include "ns3/mac48-address.h"

#include <netlink/genl/genl.h>

extern "C"
{
#include "../system/address.h"
#include "../system/border.h"
#include "../system/hwsim.h"
#include "../system/keeper.h"
#include "../system/kernel_router.h"
#include "../system/namespace.h"
#include "../system/privilege.h"
#include "../system/queue_disc.h"
#include "../system/tun.h"
}

#include <cerrno>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>
#include <vector>

namespace ns3::manet6
{

inline Mac48Address
MacFrom(const uint8_t* bytes)
{
    Mac48Address mac;
    mac.CopyFrom(bytes);
    return mac;
}

/// The sender of an Ethernet frame, which must have its whole header.
inline Mac48Address
SourceOf(m6_span frame)
{
    return MacFrom(frame.bytes + 6);
}

/// Nothing if the interface is not wifi.
inline std::optional<m6_wifi_state>
DescribeWifi(int index)
{
    m6_family wifi{};
    m6_wifi_state state{};
    m6_family_open(&wifi, M6_WIFI_FAMILY);
    bool isWifi = m6_wifi_describe(&wifi, index, &state);
    m6_family_close(&wifi);
    return isWifi ? std::optional(state) : std::nullopt;
}

struct Fault : std::runtime_error
{
    explicit Fault(const m6_fault& fault)
        : runtime_error(fault.text),
          status(fault.exit_status)
    {
    }

    int status;
};

/// Calls a function whose last parameter is a fault.
template <typename Function, typename... Arguments>
void
Must(Function function, Arguments... arguments)
{
    m6_fault fault{};
    if (!function(arguments..., &fault))
    {
        throw Fault(fault);
    }
}

/// For a call that has just set errno if it failed.
inline void
Require(bool done, const char* action, const std::string& subject)
{
    m6_fault fault{};
    if (!done)
    {
        m6_fail_to(&fault, action, subject.c_str());
        throw Fault(fault);
    }
}

/// For a fault in what the user has asked for.
[[noreturn]] inline void
Refuse(const std::string& problem)
{
    m6_fault fault{};
    m6_fail(&fault, M6_BAD_INPUT, "%s", problem.c_str());
    throw Fault(fault);
}

inline void
Say(const std::string& message)
{
    std::cerr << "manet6: " + message + "\n";
}

/// Turns an exception into a message and an exit status.
template <typename Program>
int
RunProgram(Program program)
{
    try
    {
        program();
        return 0;
    }
    catch (const std::exception& error)
    {
        Say(error.what());
        const auto* fault = dynamic_cast<const Fault*>(&error);
        return fault ? fault->status : M6_FAILED;
    }
}

class Descriptor
{
  public:
    explicit Descriptor(int fd = -1)
        : m_fd(fd)
    {
    }

    Descriptor(Descriptor&& other) noexcept
        : m_fd(std::exchange(other.m_fd, -1))
    {
    }

    Descriptor& operator=(Descriptor&& other) noexcept
    {
        std::swap(m_fd, other.m_fd);
        return *this;
    }

    ~Descriptor()
    {
        if (m_fd >= 0)
        {
            close(m_fd);
        }
    }

    operator int() const
    {
        return m_fd;
    }

  private:
    int m_fd;
};

/// For datagrams between two processes. The second has room to send many before any is read.
inline std::pair<Descriptor, Descriptor>
MakeSocketPair()
{
    int ends[2];
    int room = 1 << 22;
    Require(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) == 0, "make", "a socket");
    setsockopt(ends[1], SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof room);
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// A socket for this user alone. So is its folder, and nobody can connect before the mode is set.
inline Descriptor
ListenAt(const char* path)
{
    Descriptor listener(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    sockaddr_un address{AF_UNIX, {}};
    std::string(path).copy(address.sun_path, sizeof address.sun_path - 1);
    unlink(path);
    Require(bind(listener, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
                chmod(path, S_IRUSR | S_IWUSR) == 0 && listen(listener, SOMAXCONN) == 0,
            "listen at",
            path);
    return listener;
}

inline Descriptor
AcceptAt(const Descriptor& listener)
{
    return Descriptor(accept4(listener, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
}

/// The NICs are claimed for as long as it lives.
class Keeper
{
  public:
    /// \param plan all but the names
    explicit Keeper(const std::vector<std::string>& names, m6_keeper_plan plan = {})
    {
        std::vector<const char*> pointers;
        pointers.reserve(names.size());
        for (const std::string& name : names)
        {
            pointers.push_back(name.c_str());
        }
        plan.names = pointers.data();
        plan.count = pointers.size();
        Must(m6_keeper_start, m_keeper.get(), &plan);
    }

    ~Keeper()
    {
        m6_keeper_stop(m_keeper.get());
    }

    const m6_keeper* Get() const
    {
        return m_keeper.get();
    }

  private:
    std::unique_ptr<m6_keeper> m_keeper = std::make_unique<m6_keeper>();
};

} // namespace ns3::manet6

#endif
