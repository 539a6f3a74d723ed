-- Wireshark dissectors for manet6's own formats. Wireshark itself decodes plain AODV.
-- Load it with `-X lua_script:manet6.lua`, or copy it to the personal Lua plugins folder.

-- Reads a message field by field into a tree, and raises MALFORMED if it is too short.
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

function Cursor:add_flags(fields)
    local range = self:take(1)
    for _, field in ipairs(fields) do
        self.tree:add(field, range)
    end
    return range
end

function Cursor:finish()
    if self.at < self.bytes:len() then
        error(MALFORMED)
    end
end

-- Calls `read` with a cursor, and marks the tree as malformed if the bytes do not fit the format.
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

local function is_ipv4(address)
    return not tostring(address):find(":")
end

local function ipv6_of(hex)
    return Address.ipv6((hex:gsub("....", "%0:"):sub(1, -2)))
end

local function bytes_of(address)
    if is_ipv4(address) then
        return (tostring(address):gsub("(%d+)%.?", function(byte) return ("%02x"):format(byte) end))
    end
    local head, tail = tostring(address):match("^(.-)::(.*)$")
    local function groups(text)
        return (text:gsub("%x+", function(group) return ("0"):rep(4 - #group) .. group end)
                    :gsub(":", ""))
    end
    head, tail = groups(head or tostring(address)), groups(tail or "")
    return (head .. ("0"):rep(32 - #head - #tail) .. tail):lower()
end

-- AODV: autoconfiguration, and our use of reserved bits

local AODV_PORT = 654
local KEY_EXTENSION, NOTICE_EXTENSION = 5, 6
local AODV6_SIZES = {[16] = 48, [17] = 44}
local notice_types = {"AREQ", "AREP", "AERR"}
local AERR = 3

local autoconf = Proto("autoconf", "Address autoconfiguration")
local a = {
    key = ProtoField.bytes("autoconf.key", "Interface key"),
    type = ProtoField.uint8("autoconf.type", "Type", base.DEC, notice_types),
    code = ProtoField.uint8("autoconf.code", "Code"),
    checksum = ProtoField.uint16("autoconf.checksum", "Checksum", base.HEX),
    id = ProtoField.uint32("autoconf.id", "Identification"),
    originator = ProtoField.ipv6("autoconf.originator", "Originator"),
    requested = ProtoField.ipv6("autoconf.requested", "Requested address"),
}
autoconf.fields = a

local function read_notice(cursor, info)
    local kind, code = cursor:add(a.type, 1):uint(), cursor:add(a.code, 1):uint()
    cursor:add(a.checksum, 2)
    cursor:add(a.id, 4)
    cursor:add(a.originator, 16)
    info.cols.info:append(string.format(", %s%s about %s", notice_types[kind] or error(MALFORMED),
                                        kind == AERR and " " .. code or "",
                                        tostring(cursor:add(a.requested, 16):ipv6())))
end

local RREQ_TYPES, RREP_TYPES = {[1] = true, [16] = true}, {[2] = true, [17] = true}
local ANY_WAY = 255

local aodv_bits = Proto("manet6_aodv", "manet6's bits in AODV")
local b = {
    tests_links = ProtoField.bool("manet6_aodv.tests_links", "Test the link first", 8, nil, 0x01),
    guidance = ProtoField.uint8("manet6_aodv.guidance", "Guided within this distance"),
    answers_probes = ProtoField.bool("manet6_aodv.answers_probes", "Answers link probes", 8, nil,
                                     0x01),
}
aodv_bits.fields = b

local function read_reserved_bits(bytes, info, tree)
    local kind, flags, guidance = bytes(0, 1):uint(), bytes(1, 1), bytes(2, 1)
    if RREQ_TYPES[kind] and (is_set(flags, 0x01) or guidance:uint() > 0) then
        local subtree = tree:add(aodv_bits, bytes(1, 2))
        subtree:add(b.tests_links, flags)
        if guidance:uint() > 0 then
            subtree:add(b.guidance, guidance)
                   :append_text(guidance:uint() == ANY_WAY and " (any way)" or " hops")
            info.cols.info:append(", guided")
        end
    elseif RREP_TYPES[kind] and is_set(flags, 0x01) then
        tree:add(aodv_bits, flags):add(b.answers_probes, flags)
    end
end

local aodv = DissectorTable.get("udp.port"):get_dissector(AODV_PORT)

function autoconf.dissector(bytes, info, tree)
    aodv:call(bytes, info, tree)
    if bytes:len() >= 3 then
        read_reserved_bits(bytes, info, tree)
    end
    local at = bytes:len() > 0 and AODV6_SIZES[bytes(0, 1):uint()] or bytes:len()
    while at + 2 <= bytes:len() and at + 2 + bytes(at + 1, 1):uint() <= bytes:len() do
        local kind, length = bytes(at, 1):uint(), bytes(at + 1, 1):uint()
        if kind == KEY_EXTENSION and length == 16 then
            dissect(autoconf, bytes(at + 2, length):tvb(), tree, function(cursor)
                cursor:add(a.key, length)
            end)
        elseif kind == NOTICE_EXTENSION and length == 40 then
            dissect(autoconf, bytes(at + 2, length):tvb(), tree, function(cursor)
                read_notice(cursor, info)
            end)
        end
        at = at + 2 + length
    end
end

DissectorTable.get("udp.port"):add(AODV_PORT, autoconf)

-- HEAT

local HEAT_PORT = 6540
local HEAT_ROUTING_TYPE = 253
local MAX_LISTED, MAX_LIST_BYTES = 128, 1024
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
    lists_source = ProtoField.bool("heat.lists_source", "Lists the field's source", 8, nil, 0x02),
    answers_probes = ProtoField.bool("heat.answers_probes", "Answers link probes", 8, nil, 0x01),
    hops = ProtoField.uint8("heat.hops", "Hops to the gateway"),
    epoch = ProtoField.uint32("heat.epoch", "Epoch"),
    field = ProtoField.double("heat.field", "Field"),
    count = ProtoField.uint8("heat.count", "Number of addresses"),
    shared = ProtoField.uint8("heat.shared", "Leading bytes shared with the base address"),
    key = ProtoField.uint64("heat.key", "Key", base.HEX),
    id = ProtoField.uint32("heat.id", "Identifier"),
    piece = ProtoField.bool("heat.piece", "Fragment follows", 8, nil, 0x80),
    repairs = ProtoField.uint8("heat.repairs", "Repairs", base.DEC, nil, 0x07),
}
-- Each address has an IPv6 field and an IPv4 field, such as heat.hop and heat.hop4.
for _, label in ipairs({"Gateway", "Contributor", "Source", "Hop", "Node", "Anchor", "Seeker",
                        "Target"}) do
    local name = label:lower()
    h[name] = ProtoField.ipv6("heat." .. name, label)
    h[name .. "4"] = ProtoField.ipv4("heat." .. name .. "4", label)
end
heat.fields = h

local function read_address(cursor, name)
    if cursor.is_ipv4 then
        return cursor:add(h[name .. "4"], 4):ipv4()
    end
    return cursor:add(h[name], 16):ipv6()
end

-- The list has only the last bytes of each address. The first bytes are those of `base_address`.
-- `last_name`, if given, is the field of the last address.
local function read_list(cursor, name, base_address, last_name)
    local size = cursor.is_ipv4 and 4 or 16
    local count = cursor:add(h.count, 1):uint()
    local shared = cursor:add(h.shared, 1):uint()
    if shared >= size or count > MAX_LISTED or count * (size - shared) > MAX_LIST_BYTES then
        error(MALFORMED)
    end
    for i = 1, count do
        local field = i == count and last_name or name
        local rest = cursor:take(size - shared)
        local hex = bytes_of(base_address):sub(1, 2 * shared) .. rest:bytes():tohex()
        if cursor.is_ipv4 then
            local dotted = hex:gsub("..", function(byte) return tonumber(byte, 16) .. "." end)
            cursor.tree:add(h[field .. "4"], rest, Address.ip(dotted:sub(1, -2)))
        else
            cursor.tree:add(h[field], rest, ipv6_of(hex))
        end
    end
end

local heat_bodies = {}

heat_bodies[HELLO] = function(cursor, info)
    local flags = cursor:add_flags({h.flags, h.lists_source, h.answers_probes})
    cursor:add(h.hops, 1)
    cursor:add(h.epoch, 4)
    info.cols.info:append(string.format(", field %.6g", cursor:add(h.field, 8):float()))
    if is_set(flags, 0x80) then
        read_address(cursor, "gateway")
    end
    read_list(cursor, "contributor", info.src, is_set(flags, 0x02) and "source")
end

heat_bodies[ANNOUNCE] = function(cursor)
    local anchors = cursor:take(1):uint()
    cursor:add(h.key, 8)
    local node = read_address(cursor, "node")
    for _ = 1, anchors do
        read_address(cursor, "anchor")
    end
    read_list(cursor, "hop", node)
end

heat_bodies[REQUEST] = function(cursor)
    cursor:add(h.epoch, 4)
end

heat_bodies[SEEK] = function(cursor)
    cursor:add(h.id, 4)
    read_address(cursor, "seeker")
    return read_address(cursor, "target")
end

heat_bodies[FOUND] = function(cursor)
    read_list(cursor, "hop", heat_bodies[SEEK](cursor))
end

heat_bodies[CLAIM] = function(cursor)
    cursor:add(h.key, 8)
    read_address(cursor, "node")
end

heat_bodies[CLAIM_ACK] = heat_bodies[CLAIM]

function heat.dissector(bytes, info, tree)
    local version = is_ipv4(info.src) and 4 or 6
    if bytes:len() > 0 and bytes(0, 1):bitfield(0, 4) == version then
        tree:add(heat, bytes(0, 0)):append_text(", tunnel between gateways")
        return Dissector.get(version == 4 and "ip" or "ipv6"):call(bytes, info, tree)
    end
    info.cols.protocol = "HEAT"
    dissect(heat, bytes, tree, function(cursor)
        cursor.is_ipv4 = is_ipv4(info.src)
        local kind = cursor:add(h.type, 1):uint()
        local read = heat_bodies[kind] or error(MALFORMED)
        info.cols.info = heat_types[kind]
        read(cursor, info)
        cursor:finish()
    end)
end

-- `bytes` starts after the first four bytes, which all routing headers have in common.
function heat_route.dissector(bytes, info, tree)
    dissect(heat_route, bytes, tree, function(cursor)
        cursor.is_ipv4 = is_ipv4(info.src)
        local kind = cursor:add(h.type, 1):uint()
        local flags = cursor:add(h.piece, 1)
        cursor.tree:add(h.repairs, flags)
        if kind ~= RECORD and kind ~= SOURCE_ROUTE then
            error(MALFORMED)
        end
        read_list(cursor, "hop", kind == RECORD and info.src or info.dst)
        if is_set(flags, 0x40) then
            read_address(cursor, "anchor")
        end
        if is_set(flags, 0x40) and kind == RECORD then
            cursor:add(h.key, 8)
        end
    end)
end

DissectorTable.get("udp.port"):add(HEAT_PORT, heat)
DissectorTable.get("ipv6.routing.type"):add(HEAT_ROUTING_TYPE, heat_route)

-- Tree-prefix routing. Wireshark itself decodes Mobile IPv6.

local TREE_PORT = 6541
local TREE_ROUTING_TYPE = 254
local tree_messages = {
    {"Join", flags = {"has_failed", "extended"}},
    {"Offer", "digit", "place", flags = {"path_cost"}},
    {"Accept", "ticket", flags = {"needs_check", "shared_depth", "extended"}},
    {"Acknowledgement", "digit", "ticket", "version", "place",
     flags = {"adrift", "link_cost", "span"}},
    {"Heartbeat", "ticket", "size", "place",
     flags = {"has_room", "adrift", "stand_in_has_room", "path_cost"}},
    {"Check", "ticket", "path", flags = {"shared_depth"}},
    {"Verdict", "ticket", "path", flags = {"reached_root"}},
}

local function names_of(layouts)
    local names = {}
    for kind, layout in ipairs(layouts) do
        names[kind] = layout[1]
    end
    return names
end

local prefix_tree = Proto("tree", "Tree-prefix routing")
local tree_header = Proto("tree_header", "Tree header")
local t = {
    type = ProtoField.uint8("tree.type", "Type", base.DEC, names_of(tree_messages)),
    has_room = ProtoField.bool("tree.has_room", "Has room for a child", 8, nil, 0x80),
    adrift = ProtoField.bool("tree.adrift", "Adrift (has lost its parent)", 8, nil, 0x40),
    needs_check = ProtoField.bool("tree.needs_check", "Needs a check", 8, nil, 0x20),
    reached_root = ProtoField.bool("tree.reached_root", "Check has succeeded", 8, nil, 0x10),
    has_failed = ProtoField.bool("tree.has_failed", "Last join has failed", 8, nil, 0x02),
    extended = ProtoField.bool("tree.extended", "Knows stand-ins", 8, nil, 0x01),
    stand_in_has_room = ProtoField.bool("tree.stand_in_has_room", "Has room, in a stand-in's tree",
                                        8, nil, 0x20),
    path_cost = ProtoField.uint8("tree.path_cost", "Code of the path's cost", base.DEC, nil, 0x1f),
    link_cost = ProtoField.uint8("tree.link_cost", "Link's cost, less 1", base.DEC, nil, 0x1c),
    span = ProtoField.uint8("tree.span", "Length of the child's span", base.DEC, nil, 0x03),
    shared_depth = ProtoField.uint8("tree.shared_depth", "Shared depth", base.DEC, nil, 0x1e),
    digit = ProtoField.uint8("tree.digit", "Child's digit"),
    ticket = ProtoField.uint32("tree.ticket", "Ticket"),
    version = ProtoField.uint32("tree.version", "Version"),
    size = ProtoField.uint16("tree.size", "Nodes in the subtree"),
    path = ProtoField.string("tree.path", "Path"),
    address = ProtoField.ipv6("tree.address", "Sender's address, or base of the child's"),
    logical = ProtoField.string("tree.logical", "Logical address"),
    id = ProtoField.uint32("tree.id", "Tree id", base.HEX),
    piece = ProtoField.bool("tree.piece", "Fragment follows", 8, nil, 0x80),
    inside = ProtoField.bool("tree.inside", "Destination is in the sender's tree", 8, nil, 0x40),
    descending = ProtoField.bool("tree.descending", "From parent to child", 8, nil, 0x20),
    guided = ProtoField.bool("tree.guided", "Guides chose this hop", 8, nil, 0x10),
    detours = ProtoField.uint8("tree.detours", "Detours", base.DEC, nil, 0x03),
    distance = ProtoField.uint8("tree.distance", "Distance in tree hops"),
    sequence = ProtoField.uint16("tree.sequence", "Multicast sequence number"),
    setbacks = ProtoField.uint16("tree.setbacks", "Setbacks", base.DEC, nil, 0xc000),
    guide_distance = ProtoField.uint16("tree.guide_distance", "Distance by guides, in 1/16",
                                       base.DEC, nil, 0x3fff),
    guidance_over = ProtoField.none("tree.guidance_over", "Follows no more guides"),
}
prefix_tree.fields = t

local function digits_of(range)
    local digits = {}
    for digit in range:bytes():tohex():match("^[^0]*"):gmatch(".") do
        digits[#digits + 1] = tonumber(digit, 16)
    end
    return table.concat(digits, ".")
end

local function read_digits(cursor, field)
    local range = cursor:take(8)
    cursor.tree:add(field, range, digits_of(range))
    return digits_of(range)
end

local TREE_LENGTHS = {digit = 1, ticket = 4, version = 4, size = 2}

local function read_tree_field(cursor, name, info)
    if name == "path" then
        read_digits(cursor, t.path)
    elseif name == "place" then
        local identifier = cursor:add(t.address, 16):range(8, 8)
        cursor.tree:add(t.logical, identifier, digits_of(identifier))
        cursor:add(t.id, 4)
        info.cols.info:append(identifier(0, 1):uint() > 0 and " from " .. digits_of(identifier)
                              or " (refusal)")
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
        for _, name in ipairs(layout.flags) do
            cursor.tree:add(t[name], flags)
        end
        for i = 2, #layout do
            read_tree_field(cursor, layout[i], info)
        end
        cursor:finish()
    end)
end

local GUIDANCE_OVER = 0xffff

local function read_guidance(cursor)
    local range = cursor:take(2)
    if range:uint() == GUIDANCE_OVER then
        cursor.tree:add(t.guidance_over, range)
    elseif range:uint() > 0 then
        cursor.tree:add(t.setbacks, range)
        cursor.tree:add(t.guide_distance, range)
    end
end

function tree_header.dissector(bytes, info, tree)
    dissect(tree_header, bytes, tree, function(cursor)
        cursor:add_flags({t.piece, t.inside, t.descending, t.guided, t.detours})
        cursor:add(t.distance, 1)
        if bytes_of(info.dst):sub(1, 2) == "ff" then
            cursor:add(t.sequence, 2)
        else
            read_guidance(cursor)
        end
        cursor:finish()
    end)
end

DissectorTable.get("udp.port"):add(TREE_PORT, prefix_tree)
DissectorTable.get("ipv6.routing.type"):add(TREE_ROUTING_TYPE, tree_header)

-- Link hellos, probes, answers and guides

local LINK_PORT = 6542
local LINK_HELLO, LINK_PROBE = 1, 2
local IS_ANSWER, HAS_GUIDES = 0x40, 0x20
local link_types = {[LINK_HELLO] = "Link hello", [LINK_PROBE] = "Link probe"}
local link = Proto("manet6_link", "manet6 link test")
local l = {
    type = ProtoField.uint8("manet6_link.type", "Type", base.DEC, link_types),
    count = ProtoField.uint8("manet6_link.count", "Number of neighbours or guides"),
    sequence = ProtoField.uint16("manet6_link.sequence", "Sequence number"),
    interval = ProtoField.uint16("manet6_link.interval", "Interval (ms)"),
    neighbor = ProtoField.ipv6("manet6_link.neighbor", "Neighbour"),
    wants_answer = ProtoField.bool("manet6_link.wants_answer", "Wants an answer", 8, nil, 0x80),
    answer = ProtoField.bool("manet6_link.answer", "Is an answer", 8, nil, IS_ANSWER),
    guides = ProtoField.bool("manet6_link.guides", "Has guides", 8, nil, HAS_GUIDES),
    load = ProtoField.uint8("manet6_link.load", "Load (%)"),
    threshold = ProtoField.int16("manet6_link.threshold", "Threshold (dBm)"),
    shared = ProtoField.uint8("manet6_link.shared", "Leading bytes shared by the destinations"),
    destination = ProtoField.ipv6("manet6_link.destination", "Destination"),
    offer = ProtoField.bool("manet6_link.offer", "Offer", 16, nil, 0x8000),
    question = ProtoField.bool("manet6_link.question", "Question", 16, nil, 0x4000),
    distance = ProtoField.uint16("manet6_link.distance", "Distance, in 1/16", base.DEC, nil,
                                 0x3fff),
    excess = ProtoField.uint8("manet6_link.excess", "Excess (%)"),
}
link.fields = l

local function read_link_hello(cursor)
    local count = cursor:add(l.count, 1):uint()
    cursor:add(l.sequence, 2)
    cursor:add(l.interval, 2)
    for _ = 1, count do
        cursor:add(l.neighbor, 16)
    end
    cursor:finish()
end

-- Wireshark has no empty range at the end of a message.
local function take_hex(cursor, length)
    return length > 0 and cursor:take(length):bytes():tohex() or ""
end

local function read_guide(cursor, prefix)
    local start = cursor.at
    local distance, excess = cursor:take(2), cursor:take(1)
    local destination = ipv6_of(prefix .. take_hex(cursor, 16 - #prefix / 2))
    local guide = cursor.tree:add(l.destination, cursor.bytes(start, cursor.at - start),
                                  destination)
    for _, field in ipairs({l.offer, l.question, l.distance}) do
        guide:add(field, distance)
    end
    guide:add(l.excess, excess)
end

local function read_guides(cursor)
    cursor:add(l.interval, 2)
    cursor:add(l.load, 1)
    local threshold = cursor:take(1)
    cursor.tree:add(l.threshold, threshold, -threshold:uint())
    local count, shared = cursor:add(l.count, 1):uint(), cursor:add(l.shared, 1):uint()
    if shared > 16 then
        error(MALFORMED)
    end
    local prefix = take_hex(cursor, shared)
    for _ = 1, count do
        read_guide(cursor, prefix)
    end
    cursor:finish()
end

function link.dissector(bytes, info, tree)
    info.cols.protocol = "LINK"
    dissect(link, bytes, tree, function(cursor)
        local kind = cursor:add(l.type, 1):uint()
        info.cols.info = link_types[kind] or error(MALFORMED)
        if kind == LINK_HELLO then
            read_link_hello(cursor)
        elseif bytes:len() > 1 then
            local flags = cursor:add_flags({l.wants_answer, l.answer, l.guides})
            if is_set(flags, HAS_GUIDES) then
                info.cols.info = "Link guide"
                read_guides(cursor)
            elseif is_set(flags, IS_ANSWER) then
                info.cols.info = "Link answer"
            end
        end
    end)
end

DissectorTable.get("udp.port"):add(LINK_PORT, link)

-- File sharing

local SHARE_PORT = 6543
local share_messages = {
    {"Search", "key", "offset"},
    {"Locate", "key", "object"},
    {"Answer", "offset", body = "record"},
    {"Request", "object", "offset", "wanted"},
    {"Block", "offset", body = "block"},
    {"Gone", "object", "offset", "wanted"},
    {"Publish", "key", "provider", body = "record"},
    {"Withdraw", "key", "object", "provider"},
    {"Stored", "key", "object"},
    {"Report", body = "split"},
    {"Bulletin", body = "split"},
}
local SHARE_LENGTHS = {key = 8, object = 8, provider = 8, offset = 4, wanted = 4}

local share = Proto("manet6_share", "manet6 file sharing")
local s = {
    type = ProtoField.uint8("manet6_share.type", "Type", base.DEC, names_of(share_messages)),
    in_tree = ProtoField.bool("manet6_share.in_tree", "In a tree", 8, nil, 0x80),
    by_name = ProtoField.bool("manet6_share.by_name", "Whole names only", 8, nil, 0x40),
    from_root = ProtoField.bool("manet6_share.from_root", "Routed without maps", 8, nil, 0x20),
    has_more = ProtoField.bool("manet6_share.has_more", "More follows", 8, nil, 0x10),
    detours = ProtoField.uint8("manet6_share.detours", "Detours", base.DEC, nil, 0x03),
    hops = ProtoField.uint8("manet6_share.hops", "Hops so far"),
    round = ProtoField.uint16("manet6_share.round", "Round"),
    id = ProtoField.uint32("manet6_share.id", "Identifier", base.HEX),
    distance = ProtoField.uint8("manet6_share.distance", "Remaining distance"),
    to = ProtoField.string("manet6_share.to", "To"),
    from = ProtoField.string("manet6_share.from", "From"),
    key = ProtoField.uint64("manet6_share.key", "Key", base.HEX),
    object = ProtoField.uint64("manet6_share.object", "Object", base.HEX),
    provider = ProtoField.uint64("manet6_share.provider", "Provider", base.HEX),
    offset = ProtoField.uint32("manet6_share.offset", "Offset"),
    wanted = ProtoField.uint32("manet6_share.wanted", "Blocks wanted", base.HEX),
    block = ProtoField.bytes("manet6_share.block", "Block"),
    size = ProtoField.uint32("manet6_share.size", "Size"),
    digest = ProtoField.bytes("manet6_share.digest", "Digest"),
    name = ProtoField.string("manet6_share.name", "Name"),
    place = ProtoField.string("manet6_share.place", "Logical address"),
    version = ProtoField.uint8("manet6_share.version", "Version"),
    vacated = ProtoField.uint16("manet6_share.vacated", "Digits whose child has left", base.HEX,
                                nil, 0x7fff),
    compact = ProtoField.bool("manet6_share.compact", "Gives spans", 16, nil, 0x8000),
    weight = ProtoField.uint16("manet6_share.weight", "Child's weight"),
}
share.fields = s

local share_bodies = {}

function share_bodies.block(cursor)
    cursor:add(s.block, cursor.bytes:len() - cursor.at)
end

function share_bodies.record(cursor, is_in_tree)
    cursor:add(s.size, 4)
    cursor:add(s.digest, 32)
    if is_in_tree then
        read_digits(cursor, s.place)
    end
    cursor:add(s.name, cursor:take(1):uint())
end

function share_bodies.split(cursor)
    read_digits(cursor, s.place)
    cursor:add(s.version, 1)
    cursor.tree:add(s.compact, cursor:add(s.vacated, 2))
    for _ = 1, cursor:take(1):uint() do
        cursor:add(s.weight, 2)
    end
end

function share.dissector(bytes, info, tree)
    info.cols.protocol = "SHARE"
    dissect(share, bytes, tree, function(cursor)
        local layout = share_messages[cursor:add(s.type, 1):uint()] or error(MALFORMED)
        info.cols.info = layout[1]
        local flags = cursor:add_flags({s.in_tree, s.by_name, s.from_root, s.has_more, s.detours})
        cursor:add(s.hops, 1)
        cursor:add(s.round, 2)
        cursor:add(s.id, 4)
        if is_set(flags, 0x80) then
            cursor:add(s.distance, 1)
            info.cols.info:append(", to " .. read_digits(cursor, s.to))
            read_digits(cursor, s.from)
        end
        for i = 2, #layout do
            cursor:add(s[layout[i]], SHARE_LENGTHS[layout[i]])
        end
        while layout.body and cursor.at < bytes:len() do
            share_bodies[layout.body](cursor, is_set(flags, 0x80))
        end
        cursor:finish()
    end)
end

DissectorTable.get("udp.port"):add(SHARE_PORT, share)

-- The flows of a scenario. These fields have the numbers that packets.csv gives a packet.

local FIRST_PORT, MAX_FLOWS = 10000, 30000
local TCP, UDP, DSR = 6, 17, 48
local HEADER_SIZE, SEQ_SIZE = 8, 4
local DSR_SOURCE_ROUTE = 96

local traffic = Proto("manet6", "manet6 flow")
local f = {
    flow = ProtoField.uint16("manet6.flow", "Flow"),
    seq = ProtoField.uint32("manet6.seq", "Sequence number"),
}
traffic.fields = f

local layers = {}
for _, name in ipairs({"ip", "ip.proto", "icmp", "icmpv6", "tcp", "udp"}) do
    layers[name] = Field.new(name)
end

-- In a tunnel, a frame has a layer more than once.
local function innermost(name)
    local all = {layers[name]()}
    return all[#all]
end

local function bytes_from(layer, offset)
    local at = layer.offset + offset
    return at + HEADER_SIZE <= layer.source:len() and layer.source(at) or nil
end

local function add_flow(tree, port)
    local number = port:uint() - FIRST_PORT
    if number < 0 or number >= MAX_FLOWS then
        return nil
    end
    local subtree = tree:add(traffic, port)
    subtree:add(f.flow, port, number)
    return subtree
end

local function add_seq(subtree, bytes, length)
    if subtree and math.min(length, bytes:len()) >= HEADER_SIZE + SEQ_SIZE then
        subtree:add(f.seq, bytes:range(HEADER_SIZE, SEQ_SIZE))
    end
end

local function read_transport(tree, protocol, bytes)
    if bytes and protocol == UDP then
        add_seq(add_flow(tree, bytes:range(2, 2)), bytes, bytes:range(4, 2):uint())
    elseif bytes and protocol == TCP then
        -- Linux chooses a sender's port from 32768 on, which may look like a flow's too.
        local source, destination = bytes:range(0, 2), bytes:range(2, 2)
        add_flow(tree, source:uint() < destination:uint() and source or destination)
    end
end

local function read_echo(tree, icmp, request, reply)
    local bytes = bytes_from(icmp, 0)
    local kind = bytes and bytes:range(0, 1):uint()
    if kind == request or kind == reply then
        add_seq(add_flow(tree, bytes:range(4, 2)), bytes, icmp.len)
    end
end

-- Wireshark cannot see past the header of ns-3's DSR, which is not that of RFC 4728.
local function read_dsr(tree, ip)
    local header = bytes_from(ip, ip.len)
    if header and header:len() > HEADER_SIZE
            and header:range(HEADER_SIZE, 1):uint() == DSR_SOURCE_ROUTE then
        local size = HEADER_SIZE + 4 * math.ceil(header:range(6, 2):le_uint() / 4)
        read_transport(tree, header:range(0, 1):uint(), bytes_from(ip, ip.len + size))
    end
end

-- ICMP comes first, so that an error is not taken for the packet that it quotes.
function traffic.dissector(_, _, tree)
    if layers.icmpv6() then
        read_echo(tree, layers.icmpv6(), 128, 129)
    elseif layers.icmp() then
        read_echo(tree, layers.icmp(), 8, 0)
    elseif layers["ip.proto"]() and innermost("ip.proto").value == DSR then
        read_dsr(tree, innermost("ip"))
    elseif layers.tcp() then
        read_transport(tree, TCP, bytes_from(innermost("tcp"), 0))
    elseif layers.udp() then
        read_transport(tree, UDP, bytes_from(innermost("udp"), 0))
    end
end

register_postdissector(traffic)
