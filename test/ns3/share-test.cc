// File sharing in a user's own program.
#include "mesh-case.h"

namespace ns3::manet6::test
{

namespace
{

/// A row of three, of which only the ends have the application.
class ShareCase : public MeshCase
{
  protected:
    using MeshCase::MeshCase;

    void Build(bool isTree)
    {
        PlaceRow(3);
        m_devices = m_radio.Install(m_nodes);
        TreeHelper tree;
        tree.SetRoot(m_nodes.Get(1));
        isTree ? InstallStack(tree) : InstallStack(OrionHelper());
        Manet6ShareHelper().Install({m_nodes.Get(0), m_nodes.Get(2)});
        m_provider = Manet6ShareHelper::Find(m_nodes.Get(0));
        m_seeker = Manet6ShareHelper::Find(m_nodes.Get(2));
        m_provider->Publish("notes.txt", m_content, {"lecture"});
    }

    /// The outcome of the retrieval, or of a search that has found nothing.
    std::string Fetch(const std::string& word)
    {
        std::string result;
        auto retrieved = [&](const std::string& outcome, const std::vector<uint8_t>& content) {
            result = outcome == "ok" && content != m_content ? "other content" : outcome;
        };
        RunOnNode(2, Time(0), [&] {
            m_seeker->Search(
                word,
                [&](const SharedObject& object) { m_seeker->Retrieve(object, retrieved); },
                [&](const std::string& outcome) { result = outcome == "ok" ? result : outcome; });
        });
        RunUntil(Now().GetSeconds() + 10);
        return result;
    }

    void CheckLifeOfAnObject()
    {
        m_provider->SetStopTime(Seconds(55));
        RunUntil(10);
        EXPECT_EQ(Fetch("lecture"), "ok");
        EXPECT_EQ(Fetch(std::string("lecture\0!", 9)), "invalid");
        RouterOf(0)->Reboot();
        RunUntil(40);
        EXPECT_EQ(Fetch("notes"), "ok");
        RunUntil(57);
        EXPECT_EQ(Fetch("notes"), "not_found");
    }

    std::vector<uint8_t> m_content = std::vector<uint8_t>(30000, 'x');
    Ptr<ShareApplication> m_provider;
    Ptr<ShareApplication> m_seeker;
};

MESH_TEST_ON(ShareCase, AnObjectInTheTreeOutlivesARebootButNotItsApplication)
{
    Build(true);
    CheckLifeOfAnObject();
}

MESH_TEST_ON(ShareCase, AnObjectUnderOrionOutlivesARebootButNotItsApplication)
{
    Build(false);
    CheckLifeOfAnObject();
}

void
NoteEnd(std::string* log, const std::string& text, const std::string& outcome, Time)
{
    *log += text + " " + outcome + "; ";
}

MESH_TEST_ON(ShareCase, AnApplicationWorksOnlyWhileItRunsAndTracesEveryEnd)
{
    std::string log;
    Build(false);
    m_seeker->TraceConnectWithoutContext("SearchEnded", MakeBoundCallback(&NoteEnd, &log));
    m_seeker->TraceConnectWithoutContext("RetrievalEnded", MakeBoundCallback(&NoteEnd, &log));
    m_seeker->SetStartTime(Seconds(5));
    m_seeker->SetStopTime(Seconds(21));
    Fetch("early");
    Fetch("notes");
    EXPECT_TRUE(m_provider->Withdraw("notes.txt") && !m_provider->Withdraw("notes.txt"));
    Fetch("notes");
    EXPECT_EQ(log, "early cancelled; notes.txt ok; notes ok; notes cancelled; ");
}

} // namespace

} // namespace ns3::manet6::test
