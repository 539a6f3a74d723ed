max_line_length = 100
read_globals = {"Address", "Dissector", "DissectorTable", "Proto", "ProtoExpert", "ProtoField",
                "base", "expert"}
