// One laptop's log of one turn. It holds no payload.
#ifndef MANET6_FIELD_LOG_H
#define MANET6_FIELD_LOG_H

#include "../testbed/witness.h"
#include "line-file.h"
#include "log-format.h"
#include "turn-clock.h"

namespace ns3::manet6
{

class Log : public Witness
{
  public:
    Log(const Json& plan, const TurnClock& clock);

    /// Nothing is written before this, nor after Close.
    void Open(const std::filesystem::path& path, const Mac48Address& mac, bool isWifi);
    /// From now on only the packets that the router still holds are written.
    void End();
    void Close(Json last);
    void Sync();

    /// \param fields are added to the time and the event's name
    void Write(const char* event,
               const Json& fields = Json::object(),
               Instant at = Instant::clock::now());
    /// \param kind FRAME_IN, FRAME_OUT or FRAME_UNSENT
    void WriteFrame(Report::Kind kind, m6_span frame, Instant at, const Json& fields);

    void NoteSent(uint32_t flow, Instant at, std::optional<Outcome> refusal) override;
    void NoteReceived(uint32_t flow, uint32_t number) override;
    void NoteReport(const Report& report, m6_span bytes) override;

    /// The gateways have no wire between them.
    void NoteWire(m6_span, uint32_t, uint32_t) override
    {
    }

    /// Sees each unicast that is written, with the address of the other end.
    std::function<void(const Mac48Address&, bool isOut, size_t bytes)> onUnicast;

    /// The names of the routing messages that this node has sent.
    const std::set<std::string>& GetControlNames() const
    {
        return m_controlNames;
    }

  private:
    void NoteFrame(const Report& report, m6_span frame);

    const Json& m_field;
    const TurnClock& m_clock;
    Dissector m_dissector;
    Mac48Address m_mac;
    std::optional<LineFile> m_file;
    bool m_hasEnded{false};
    std::set<std::string> m_controlNames;
};

} // namespace ns3::manet6

#endif
