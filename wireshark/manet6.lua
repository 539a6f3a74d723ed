-- Wireshark dissectors for manet6's own formats. Wireshark knows AODV6 by itself.
-- Load it with `-X lua_script:manet6.lua`, or copy it to the personal Lua plugins folder.

-- Reads a message field by field into a tree, and raises MALFORMED where the bytes run out.
local MALFORMED = {}
local Cursor = {}
Cursor.__index = Cursor

function Cursor:take(length)
    if self.at + length > self.bytes:len() then
        error(MALFORMED)
    end
    self.at = self.at + length
    return self.bytes(self.at - length, length)
end

function Cursor:add(field, length)
    local range = self:take(length)
    self.tree:add(field, range)
    return range
end

function Cursor:finish()
    if self.at < self.bytes:len() then
        error(MALFORMED)
    end
end

-- Gives `read` a cursor, and marks the tree if the bytes do not fit the format.
local function dissect(proto, bytes, parent, read)
    local tree = parent:add(proto, bytes())
    local is_read, problem = pcall(read, setmetatable({bytes = bytes, at = 0, tree = tree}, Cursor))
    if not is_read and problem ~= MALFORMED then
        error(problem)
    elseif not is_read then
        tree:add_expert_info(expert.group.MALFORMED, expert.severity.ERROR, "Malformed")
    end
end

local function is_set(range, mask)
    return math.floor(range:uint() / mask) % 2 == 1
end

local function bytes_of(address)
    local head, tail = tostring(address):match("^(.-)::(.*)$")
    local function groups(text)
        return (text:gsub("%x+", function(group) return ("0"):rep(4 - #group) .. group end)
                    :gsub(":", ""))
    end
    head, tail = groups(head or tostring(address)), groups(tail or "")
    return (head .. ("0"):rep(32 - #head - #tail) .. tail):lower()
end

-- HEAT

local HEAT_PORT = 6540
local HEAT_ROUTING_TYPE = 253
local HELLO, ANNOUNCE, RECORD, SOURCE_ROUTE, REQUEST, SEEK, FOUND, CLAIM, CLAIM_ACK =
    0, 1, 2, 3, 4, 5, 6, 7, 8
local heat_types = {
    [HELLO] = "Hello", [ANNOUNCE] = "Announce", [RECORD] = "Record",
    [SOURCE_ROUTE] = "Source route", [REQUEST] = "Request", [SEEK] = "Seek", [FOUND] = "Found",
    [CLAIM] = "Claim", [CLAIM_ACK] = "Claim acknowledgement",
}

local heat = Proto("heat", "HEAT field routing")
local heat_route = Proto("heat_route", "HEAT route")
local h = {
    type = ProtoField.uint8("heat.type", "Type", base.DEC, heat_types),
    flags = ProtoField.uint8("heat.flags", "Flags", base.HEX),
    hops = ProtoField.uint8("heat.hops", "Hops to the gateway"),
    epoch = ProtoField.uint32("heat.epoch", "Epoch"),
    field = ProtoField.double("heat.field", "Field"),
    gateway = ProtoField.ipv6("heat.gateway", "Gateway"),
    contributor = ProtoField.ipv6("heat.contributor", "Contributor"),
    count = ProtoField.uint8("heat.count", "Addresses"),
    shared = ProtoField.uint8("heat.shared", "Bytes left out of each"),
    hop = ProtoField.ipv6("heat.hop", "Hop"),
    key = ProtoField.uint64("heat.key", "Key", base.HEX),
    node = ProtoField.ipv6("heat.node", "Node"),
    anchor = ProtoField.ipv6("heat.anchor", "Anchor"),
    id = ProtoField.uint32("heat.id", "Identifier"),
    seeker = ProtoField.ipv6("heat.seeker", "Seeker"),
    target = ProtoField.ipv6("heat.target", "Target"),
    piece = ProtoField.bool("heat.piece", "Piece", 8, nil, 0x80),
    repairs = ProtoField.uint8("heat.repairs", "Repairs", base.DEC, nil, 0x07),
}
heat.fields = h

-- Each address is its own last bytes behind the first bytes of `base`.
local function read_list(cursor, field, base_address)
    local count = cursor:add(h.count, 1):uint()
    local shared = cursor:add(h.shared, 1):uint()
    if shared > 15 then
        error(MALFORMED)
    end
    for _ = 1, count do
        local rest = cursor:take(16 - shared)
        local hex = bytes_of(base_address):sub(1, 2 * shared) .. rest:bytes():tohex()
        cursor.tree:add(field, rest, Address.ipv6((hex:gsub("....", "%0:"):sub(1, -2))))
    end
end

local heat_bodies = {}

heat_bodies[HELLO] = function(cursor, info)
    local has_gateway = is_set(cursor:add(h.flags, 1), 0x80)
    cursor:add(h.hops, 1)
    cursor:add(h.epoch, 4)
    info.cols.info:append(string.format(", field %.6g", cursor:add(h.field, 8):float()))
    if has_gateway then
        cursor:add(h.gateway, 16)
    end
    read_list(cursor, h.contributor, info.src)
end

heat_bodies[ANNOUNCE] = function(cursor)
    local anchors = cursor:take(1):uint()
    cursor:add(h.key, 8)
    local node = cursor:add(h.node, 16):ipv6()
    for _ = 1, anchors do
        cursor:add(h.anchor, 16)
    end
    read_list(cursor, h.hop, node)
end

heat_bodies[REQUEST] = function(cursor)
    cursor:add(h.epoch, 4)
end

heat_bodies[SEEK] = function(cursor)
    cursor:add(h.id, 4)
    cursor:add(h.seeker, 16)
    return cursor:add(h.target, 16):ipv6()
end

heat_bodies[FOUND] = function(cursor)
    read_list(cursor, h.hop, heat_bodies[SEEK](cursor))
end

heat_bodies[CLAIM] = function(cursor)
    cursor:add(h.key, 8)
    cursor:add(h.node, 16)
end

heat_bodies[CLAIM_ACK] = heat_bodies[CLAIM]

function heat.dissector(bytes, info, tree)
    if bytes:len() > 0 and bytes(0, 1):bitfield(0, 4) == 6 then
        tree:add(heat, bytes(0, 0)):append_text(", tunnel between gateways")
        return Dissector.get("ipv6"):call(bytes, info, tree)
    end
    info.cols.protocol = "HEAT"
    dissect(heat, bytes, tree, function(cursor)
        local kind = cursor:add(h.type, 1):uint()
        local read = heat_bodies[kind] or error(MALFORMED)
        info.cols.info = heat_types[kind]
        read(cursor, info)
        cursor:finish()
    end)
end

-- It gets what follows the four bytes that all routing headers share.
function heat_route.dissector(bytes, info, tree)
    dissect(heat_route, bytes, tree, function(cursor)
        local kind = cursor:add(h.type, 1):uint()
        local flags = cursor:add(h.piece, 1)
        cursor.tree:add(h.repairs, flags)
        if kind ~= RECORD and kind ~= SOURCE_ROUTE then
            error(MALFORMED)
        end
        read_list(cursor, h.hop, kind == RECORD and info.src or info.dst)
        if is_set(flags, 0x40) then
            cursor:add(h.anchor, 16)
        end
        if is_set(flags, 0x40) and kind == RECORD then
            cursor:add(h.key, 8)
        end
    end)
end

DissectorTable.get("udp.port"):add(HEAT_PORT, heat)
DissectorTable.get("ipv6.routing.type"):add(HEAT_ROUTING_TYPE, heat_route)
