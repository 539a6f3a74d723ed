#ifndef MANET6_SHARE_APPLICATION_H
#define MANET6_SHARE_APPLICATION_H

#include "ns3/application.h"
#include "ns3/traced-callback.h"

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace ns3::manet6
{

struct SharedObject
{
    std::string name;
    uint32_t size{0};
    std::array<uint8_t, 32> digest{}; ///< SHA-256
};

/**
 * Publishes, finds and retrieves objects through its node's router, which TreeHelper or
 * OrionHelper has made and whose attributes it follows. Nodes that only relay do not need it.
 *
 * An outcome is "ok", "not_found", "no_answer", "partial", "broken", "corrupt", "cancelled",
 * "invalid" or "no_room". Whatever is asked while the application is not running is cancelled.
 */
class ShareApplication : public Application
{
  public:
    using Found = std::function<void(const SharedObject& object)>;
    using Searched = std::function<void(const std::string& outcome)>;
    /// The content is empty unless the outcome is "ok".
    using Retrieved =
        std::function<void(const std::string& outcome, const std::vector<uint8_t>& content)>;

    static TypeId GetTypeId();
    ShareApplication();
    ~ShareApplication() override;

    /// Offers it while the application runs, in place of any of that name. Aborts beyond a limit.
    void Publish(const std::string& name,
                 std::vector<uint8_t> content,
                 const std::vector<std::string>& keywords = {});
    /// \return false if nothing of that name was published
    bool Withdraw(const std::string& name);

    /// \param word a whole name, a word in one, or a keyword
    void Search(const std::string& word, const Found& found, const Searched& ended = nullptr);
    /// Only whole names match.
    void SearchName(const std::string& name, const Found& found, const Searched& ended = nullptr);
    void Retrieve(const SharedObject& object, const Retrieved& ended);

    using EndTracedCallback = void (*)(const std::string& text,
                                       const std::string& outcome,
                                       Time taken);

  private:
    struct State;
    using EndTrace = TracedCallback<const std::string&, const std::string&, Time>;

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;

    std::unique_ptr<State> m_state;
    EndTrace m_searchTrace;
    EndTrace m_retrievalTrace;
};

} // namespace ns3::manet6

#endif
