#include "core-attributes.h"

#include "core-host.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/nstime.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3::manet6
{

namespace
{

int64_t
ToNumber(const TimeValue& value)
{
    return value.Get().GetNanoSeconds();
}

int64_t
ToNumber(const DoubleValue& value)
{
    return std::llround(value.Get() * M6_ONE);
}

template <typename Value>
int64_t
ToNumber(const Value& value)
{
    return static_cast<int64_t>(value.Get());
}

template <typename Value>
Value
FromNumber(int64_t number)
{
    if constexpr (std::is_same_v<Value, TimeValue>)
    {
        return NanoSeconds(number);
    }
    else if constexpr (std::is_same_v<Value, DoubleValue>)
    {
        return static_cast<double>(number) / M6_ONE;
    }
    else
    {
        return Value(number);
    }
}

template <typename Value>
class ParameterAccessor : public AttributeAccessor
{
  public:
    explicit ParameterAccessor(size_t index)
        : m_index(index)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const auto* router = dynamic_cast<Router*>(object);
        const auto* typed = dynamic_cast<const Value*>(&value);
        if (router && typed)
        {
            CoreHost::Of(*router).SetParameter(m_index, ToNumber(*typed));
        }
        return router && typed;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto* router = dynamic_cast<const Router*>(object);
        auto* typed = dynamic_cast<Value*>(&value);
        if (router && typed)
        {
            *typed = FromNumber<Value>(CoreHost::Of(*router).GetParameter(m_index));
        }
        return router && typed;
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    size_t m_index;
};

template <typename Value>
void
Add(TypeId& tid,
    const m6_param& param,
    size_t index,
    m6_preset preset,
    const Ptr<const AttributeChecker>& checker)
{
    std::string help = param.help;
    if (param.formula)
    {
        help += std::string(" 0 stands for ") + param.formula + ".";
    }
    tid.AddAttribute(param.name,
                     help,
                     FromNumber<Value>(m6_param_default(&param, preset)),
                     Create<ParameterAccessor<Value>>(index),
                     checker);
}

} // namespace

TypeId
AddCoreAttributes(TypeId tid, const m6_protocol& protocol, m6_preset preset)
{
    for (size_t i = 0; i < m6_param_count(&protocol); i++)
    {
        const m6_param& param = *m6_param_at(&protocol, i);
        switch (param.unit)
        {
        case M6_UNIT_FLAG:
            Add<BooleanValue>(tid, param, i, preset, MakeBooleanChecker());
            break;
        case M6_UNIT_COUNT:
            if (param.min < 0)
            {
                Add<IntegerValue>(tid,
                                  param,
                                  i,
                                  preset,
                                  MakeIntegerChecker<int32_t>(param.min, param.max));
                break;
            }
            Add<UintegerValue>(tid,
                               param,
                               i,
                               preset,
                               MakeUintegerChecker<uint32_t>(param.min, param.max));
            break;
        case M6_UNIT_FRACTION:
            Add<DoubleValue>(tid,
                             param,
                             i,
                             preset,
                             MakeDoubleChecker<double>(FromNumber<DoubleValue>(param.min).Get(),
                                                       FromNumber<DoubleValue>(param.max).Get()));
            break;
        case M6_UNIT_TIME:
            Add<TimeValue>(tid,
                           param,
                           i,
                           preset,
                           MakeTimeChecker(NanoSeconds(param.min), NanoSeconds(param.max)));
            break;
        }
    }
    return tid;
}

} // namespace ns3::manet6
