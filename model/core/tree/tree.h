/* Tree-prefix routing, from "Global Connectivity for Mobile IPv6-based Ad Hoc Networks". */
#ifndef M6_TREE_H
#define M6_TREE_H

#include "../protocol.h"

extern const struct m6_protocol m6_tree;

#endif
