max_line_length = 100
read_globals = {"Address", "Dissector", "DissectorTable", "Field", "Proto", "ProtoExpert",
                "ProtoField", "base", "expert", "register_postdissector"}
