"""For ns-3's test.py: each example's name, whether to run it, and whether under valgrind."""

cpp_examples = [(name, "True", "True")
                for name in ("aodv6-example", "heat-example", "share-example", "tree-example")]
python_examples = []
