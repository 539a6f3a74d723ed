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

-- Tree-prefix routing. Wireshark knows Mobile IPv6 by itself.

local TREE_PORT = 6541
local TREE_ROUTING_TYPE = 254
local tree_messages = {
    {"Join"},
    {"Offer", "digit", "place"},
    {"Accept", "ticket"},
    {"Acknowledgement", "digit", "ticket", "version", "place"},
    {"Heartbeat", "ticket", "size", "place"},
    {"Check", "ticket", "path"},
    {"Verdict", "ticket", "path"},
}
local tree_types = {}
for kind, layout in ipairs(tree_messages) do
    tree_types[kind] = layout[1]
end

local prefix_tree = Proto("tree", "Tree-prefix routing")
local tree_header = Proto("tree_header", "Tree header")
local t = {
    type = ProtoField.uint8("tree.type", "Type", base.DEC, tree_types),
    has_room = ProtoField.bool("tree.has_room", "Has room", 8, nil, 0x80),
    adrift = ProtoField.bool("tree.adrift", "Adrift", 8, nil, 0x40),
    needs_check = ProtoField.bool("tree.needs_check", "Needs a check", 8, nil, 0x20),
    reached_root = ProtoField.bool("tree.reached_root", "Reached the root", 8, nil, 0x10),
    digit = ProtoField.uint8("tree.digit", "Child's digit"),
    ticket = ProtoField.uint32("tree.ticket", "Ticket"),
    version = ProtoField.uint32("tree.version", "Version"),
    size = ProtoField.uint16("tree.size", "Nodes in the subtree"),
    path = ProtoField.string("tree.path", "Path"),
    address = ProtoField.ipv6("tree.address", "Sender's address"),
    logical = ProtoField.string("tree.logical", "Sender's place"),
    id = ProtoField.uint32("tree.id", "Tree", base.HEX),
    piece = ProtoField.bool("tree.piece", "Piece", 8, nil, 0x80),
    detours = ProtoField.uint8("tree.detours", "Detours", base.DEC, nil, 0x03),
    distance = ProtoField.uint8("tree.distance", "Distance"),
    sequence = ProtoField.uint16("tree.sequence", "Multicast's number"),
}
prefix_tree.fields = t

local function digits_of(range)
    local digits = {}
    for digit in range:bytes():tohex():match("^[^0]*"):gmatch(".") do
        digits[#digits + 1] = tonumber(digit, 16)
    end
    return table.concat(digits, ".")
end

local TREE_LENGTHS = {digit = 1, ticket = 4, version = 4, size = 2}

local function read_tree_field(cursor, name, info)
    if name == "path" then
        local range = cursor:take(8)
        cursor.tree:add(t.path, range, digits_of(range))
    elseif name == "place" then
        local identifier = cursor:add(t.address, 16):range(8, 8)
        cursor.tree:add(t.logical, identifier, digits_of(identifier))
        cursor:add(t.id, 4)
        info.cols.info:append(identifier(0, 1):uint() > 0 and " from " .. digits_of(identifier)
                              or " that refuses")
    else
        cursor:add(t[name], TREE_LENGTHS[name])
    end
end

function prefix_tree.dissector(bytes, info, tree)
    info.cols.protocol = "TREE"
    dissect(prefix_tree, bytes, tree, function(cursor)
        local layout = tree_messages[cursor:add(t.type, 1):uint()] or error(MALFORMED)
        info.cols.info = layout[1]
        local flags = cursor:take(1)
        for _, flag in ipairs({t.has_room, t.adrift, t.needs_check, t.reached_root}) do
            cursor.tree:add(flag, flags)
        end
        for i = 2, #layout do
            read_tree_field(cursor, layout[i], info)
        end
        cursor:finish()
    end)
end

function tree_header.dissector(bytes, _, tree)
    dissect(tree_header, bytes, tree, function(cursor)
        cursor.tree:add(t.detours, cursor:add(t.piece, 1))
        cursor:add(t.distance, 1)
        cursor:add(t.sequence, 2)
        cursor:finish()
    end)
end

DissectorTable.get("udp.port"):add(TREE_PORT, prefix_tree)
DissectorTable.get("ipv6.routing.type"):add(TREE_ROUTING_TYPE, tree_header)

-- The remedies for grey zones

local LINK_PORT = 6542
local LINK_HELLO, LINK_PROBE = 1, 2
local link_types = {[LINK_HELLO] = "Link hello", [LINK_PROBE] = "Link probe"}
local link = Proto("manet6_link", "manet6 link test")
local l = {
    type = ProtoField.uint8("manet6_link.type", "Type", base.DEC, link_types),
    count = ProtoField.uint8("manet6_link.count", "Neighbours"),
    sequence = ProtoField.uint16("manet6_link.sequence", "Sequence number"),
    interval = ProtoField.uint16("manet6_link.interval", "Interval (ms)"),
    neighbor = ProtoField.ipv6("manet6_link.neighbor", "Neighbour"),
}
link.fields = l

function link.dissector(bytes, info, tree)
    info.cols.protocol = "LINK"
    dissect(link, bytes, tree, function(cursor)
        local kind = cursor:add(l.type, 1):uint()
        info.cols.info = link_types[kind] or error(MALFORMED)
        if kind == LINK_HELLO then
            local count = cursor:add(l.count, 1):uint()
            cursor:add(l.sequence, 2)
            cursor:add(l.interval, 2)
            for _ = 1, count do
                cursor:add(l.neighbor, 16)
            end
            cursor:finish()
        end
    end)
end

DissectorTable.get("udp.port"):add(LINK_PORT, link)
