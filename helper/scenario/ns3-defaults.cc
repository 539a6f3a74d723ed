#include "ns3-defaults.h"

#include "../../model/support/attribute-default.h"
#include "../../model/support/ns3-versions.h"
#include "../../model/support/warning.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/frame-capture-model.h"
#include "ns3/integer.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/queue-size.h"
#include "ns3/random-variable-stream.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <set>

namespace ns3::manet6
{

namespace
{

struct NamedAttribute
{
    TypeId type;
    size_t index;
    TypeId::AttributeInformation declared;
};

NamedAttribute
AttributeNamed(const std::string& name)
{
    size_t split = name.rfind("::");
    TypeId type = TypeId::LookupByName(name.substr(0, split));
    size_t index = FindAttribute(type, name.substr(split + 2)).value();
    return {type, index, type.GetAttribute(index)};
}

bool
IsKindOf(const TypeId& type, const TypeId& base)
{
    return type == base || type.IsChildOf(base);
}

/// The type of object that the attribute holds, if it holds one.
std::optional<TypeId>
PointeeOf(const TypeId::AttributeInformation& declared)
{
    auto checker = DynamicCast<const PointerChecker>(declared.checker);
    return checker ? std::optional(checker->GetPointeeTypeId()) : std::nullopt;
}

bool
CanBeSet(const TypeId::AttributeInformation& declared)
{
    // ns-3 makes one object of a default's text, and all nodes share it. Few kinds allow that.
    std::optional<TypeId> pointee = PointeeOf(declared);
    return (declared.flags & TypeId::ATTR_CONSTRUCT) && declared.accessor->HasSetter() &&
           declared.supportLevel == TypeId::SupportLevel::SUPPORTED &&
           declared.checker->GetValueTypeName() != "ns3::CallbackValue" &&
           (!pointee || IsKindOf(*pointee, RandomVariableStream::GetTypeId()) ||
            IsKindOf(*pointee, FrameCaptureModel::GetTypeId()));
}

/// The names of the defaults that no object has taken yet.
std::set<std::string> g_untaken;

/// ns-3 copies a default into each new object, which shows that the default is used.
template <typename Value>
class Watched : public Value
{
  public:
    Watched(const Value& value, std::string name)
        : Value(value),
          m_name(std::move(name))
    {
        g_untaken.insert(m_name);
    }

    Ptr<AttributeValue> Copy() const override
    {
        g_untaken.erase(m_name);
        return Value::Copy();
    }

  private:
    std::string m_name;
};

/// A value that is none of \p Values stays as it is.
template <typename... Values>
Ptr<AttributeValue>
Watch(Ptr<AttributeValue> value, const std::string& name)
{
    auto wrap = [&](auto typed) {
        if (typed)
        {
            value = Create<Watched<std::decay_t<decltype(*typed)>>>(*typed, name);
        }
    };
    (wrap(DynamicCast<Values>(value)), ...);
    return value;
}

/// Adds \p object and all that its attributes and its aggregates lead to.
void
Gather(const Ptr<const Object>& object, std::set<Ptr<const Object>>& found)
{
    if (!object || !found.insert(object).second)
    {
        return;
    }
    for (auto parts = object->GetAggregateIterator(); parts.HasNext();)
    {
        Gather(parts.Next(), found);
    }
    for (TypeId type = object->GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            TypeId::AttributeInformation declared = type.GetAttribute(i);
            PointerValue one;
            ObjectPtrContainerValue many;
            if (!declared.accessor->HasGetter())
            {
                continue;
            }
            if (PointeeOf(declared) && declared.accessor->Get(PeekPointer(object), one))
            {
                Gather(one.GetObject(), found);
            }
            if (DynamicCast<const ObjectPtrContainerChecker>(declared.checker) &&
                declared.accessor->Get(PeekPointer(object), many))
            {
                std::for_each(many.Begin(), many.End(), [&found](const auto& entry) {
                    Gather(entry.second, found);
                });
            }
        }
    }
}

/// The values that the attribute has in \p objects, as text.
std::set<std::string>
ListValues(const NamedAttribute& attribute, const std::set<Ptr<const Object>>& objects)
{
    const TypeId::AttributeInformation& declared = attribute.declared;
    std::set<std::string> values;
    Ptr<AttributeValue> value = declared.checker->Create();
    for (const Ptr<const Object>& object : objects)
    {
        if (IsKindOf(object->GetInstanceTypeId(), attribute.type) &&
            declared.accessor->HasGetter() && declared.accessor->Get(PeekPointer(object), *value))
        {
            values.insert(value->SerializeToString(declared.checker));
        }
    }
    return values;
}

std::optional<std::string>
FindWhyIgnored(const std::string& name, const std::set<Ptr<const Object>>& objects)
{
    NamedAttribute attribute = AttributeNamed(name);
    const TypeId::AttributeInformation& declared = attribute.declared;
    std::set<std::string> values = ListValues(attribute, objects);
    if (!values.empty() &&
        values.count(declared.initialValue->SerializeToString(declared.checker)) == 0)
    {
        return "ns-3 or the scenario replaces it with " + *values.begin();
    }
    if (values.empty() && g_untaken.count(name) > 0)
    {
        return "no " + attribute.type.GetName() + " takes it";
    }
    return std::nullopt;
}

Json
DefaultsOf(const Json& plan)
{
    return plan.at("scenario").value("ns3", Json::object());
}

std::string
TextOf(const Json& value)
{
    return value.is_string() ? value.get<std::string>() : value.dump();
}

} // namespace

Json
ListNs3Defaults()
{
    Json all = Json::object();
    for (uint16_t number = 0; number < TypeId::GetRegisteredN(); number++)
    {
        TypeId type = TypeId::GetRegistered(number);
        for (size_t i = 0; i < type.GetAttributeN(); i++)
        {
            TypeId::AttributeInformation declared = type.GetAttribute(i);
            const AttributeChecker& checker = *declared.checker;
            all[type.GetAttributeFullName(i)] = {{"can_be_set", CanBeSet(declared)},
                                                 {"group", type.GetGroupName()},
                                                 {"kind", checker.GetValueTypeName()},
                                                 {"form",
                                                  checker.HasUnderlyingTypeInformation()
                                                      ? checker.GetUnderlyingTypeInformation()
                                                      : ""}};
        }
    }
    return all;
}

bool
IsValidNs3Default(const std::string& name, const std::string& text)
{
    TypeId::AttributeInformation declared = AttributeNamed(name).declared;
    // To check an object, ns-3 makes it. A scenario must not make one that opens a file.
    if (std::optional<TypeId> pointee = PointeeOf(declared))
    {
        TypeId named;
        if (!TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &named) ||
            !IsKindOf(named, *pointee) || text.find("::", text.find('[')) != std::string::npos)
        {
            return false;
        }
    }
    return static_cast<bool>(declared.checker->CreateValidValue(StringValue(text)));
}

const Json&
SetNs3Defaults(const Json& plan)
{
    const Json defaults = DefaultsOf(plan);
    for (const auto& [name, given] : defaults.items())
    {
        NamedAttribute attribute = AttributeNamed(name);
        Ptr<AttributeValue> value =
            attribute.declared.checker->CreateValidValue(StringValue(TextOf(given)));
        NS_ABORT_MSG_UNLESS(value, "manet6: ns-3 does not take the value of " << name);
        attribute.type.SetAttributeInitialValue(attribute.index,
                                                Watch<BooleanValue,
                                                      DataRateValue,
                                                      DoubleValue,
                                                      versions::AnyEnumValue,
                                                      IntegerValue,
                                                      PointerValue,
                                                      QueueSizeValue,
                                                      StringValue,
                                                      TimeValue,
                                                      TypeIdValue,
                                                      UintegerValue>(value, name));
    }
    return plan;
}

Json
ReportIgnoredDefaults(const Json& plan)
{
    const Json defaults = DefaultsOf(plan);
    std::set<Ptr<const Object>> objects;
    for (size_t i = 0; !defaults.empty() && i < Config::GetRootNamespaceObjectN(); i++)
    {
        Gather(Config::GetRootNamespaceObject(i), objects);
    }
    Json reasons = Json::object();
    for (const auto& entry : defaults.items())
    {
        if (std::optional<std::string> reason = FindWhyIgnored(entry.key(), objects))
        {
            reasons[entry.key()] = *reason;
            WarnOnce("ns3." + entry.key() + ": has no effect under " +
                     plan.at("protocol").at("name").get<std::string>() + ": " + *reason);
        }
    }
    return reasons;
}

} // namespace ns3::manet6
