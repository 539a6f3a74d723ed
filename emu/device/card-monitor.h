// Link feedback from the wifi testbed's simulated card, which tells the status of each frame and
// each neighbour's last signal.
#ifndef MANET6_CARD_MONITOR_H
#define MANET6_CARD_MONITOR_H

#include "nic-monitor.h"
#include "system-api.h"

#include "ns3/nstime.h"

#include <deque>
#include <map>

namespace ns3::manet6
{

/// One datagram from the card to its router.
struct CardReport
{
    enum Kind : uint8_t
    {
        SIGNAL,   ///< frames from `mac` now have `dbm`
        QUESTION, ///< the card waits until the router has nothing left to do; `digest` numbers it
        ACKED,    ///< by `mac`. This kind and the next three are about the frame with `digest`
        FAILED,   ///< after all its retries
        RETURNED, ///< see LinkListener::returned
        GONE      ///< a broadcast was sent, or the card's queue dropped the frame
    };

    Kind kind{GONE};
    int8_t dbm{0};
    uint8_t mac[6]{};
    uint64_t digest{0};
};

class CardMonitor : public NicMonitor
{
  public:
    explicit CardMonitor(Descriptor reports);

    /// Gets the number of each CardReport::QUESTION.
    std::function<void(uint64_t)> onQuestion;

    void NoteSent(const Frame& frame, uint64_t digest) override;

    /// Reads all that the card has reported. \return false if the card is gone
    bool Read();

    std::optional<double> GetSignal(const Address& from) const override;

  private:
    struct Pending
    {
        Frame frame;
        uint64_t digest;
        Time at;
    };

    size_t CountAwaited(const Time& since) const override;
    void Settle(const CardReport& report);
    void DoDispose() override;

    Descriptor m_reports;
    std::deque<Pending> m_pending;
    std::map<Mac48Address, int8_t> m_signals;
};

} // namespace ns3::manet6

#endif
