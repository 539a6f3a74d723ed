// A scheduler for ns-3. Most events are a frame's, and are due within milliseconds. They get a heap
// of their own, which stays small and in the CPU's cache while routers' timers wait in another.
#ifndef MANET6_RUNNER_TWO_HEAP_SCHEDULER_H
#define MANET6_RUNNER_TWO_HEAP_SCHEDULER_H

#include "ns3/scheduler.h"

#include <algorithm>
#include <vector>

namespace ns3::manet6
{

class TwoHeapScheduler : public Scheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::manet6::TwoHeapScheduler")
                                .SetParent<Scheduler>()
                                .SetGroupName("Manet6")
                                .AddConstructor<TwoHeapScheduler>();
        return tid;
    }

    void Insert(const Event& event) override
    {
        Heap& heap = event.key.m_ts - m_now < SOON_NS ? m_soon : m_later;
        heap.push_back(event);
        std::push_heap(heap.begin(), heap.end(), IsLater());
    }

    bool IsEmpty() const override
    {
        return m_soon.empty() && m_later.empty();
    }

    Event PeekNext() const override
    {
        return (IsNextSoon() ? m_soon : m_later).front();
    }

    Event RemoveNext() override
    {
        Heap& heap = IsNextSoon() ? m_soon : m_later;
        Event next = heap.front();
        std::pop_heap(heap.begin(), heap.end(), IsLater());
        heap.pop_back();
        m_now = next.key.m_ts;
        return next;
    }

    void Remove(const Event& event) override
    {
        for (Heap* heap : {&m_soon, &m_later})
        {
            if (auto found = std::find(heap->begin(), heap->end(), event); found != heap->end())
            {
                heap->erase(found);
                std::make_heap(heap->begin(), heap->end(), IsLater());
                return;
            }
        }
    }

  private:
    using Heap = std::vector<Event>;

    struct IsLater
    {
        bool operator()(const Event& a, const Event& b) const
        {
            return a.key.m_ts != b.key.m_ts ? a.key.m_ts > b.key.m_ts : a.key.m_uid > b.key.m_uid;
        }
    };

    static constexpr uint64_t SOON_NS = 20'000'000;

    bool IsNextSoon() const
    {
        return m_later.empty() || (!m_soon.empty() && IsLater()(m_later.front(), m_soon.front()));
    }

    Heap m_soon;
    Heap m_later;
    uint64_t m_now{0};
};

} // namespace ns3::manet6

#endif
