#include "map.h"

#include "split.h"

void m6_dht_map_learn(struct dht *self, const struct dht_split *split)
{
    static const struct dht_split leaf = {0};

    for (struct dht_map_entry *at = m6_table_first(&self->map), *next; at; at = next) {
        next = m6_table_next(at);
        if (m6_dht_split_disconnects(split, at->split.place) ||
            (at->split.place == split->place && m6_dht_split_weights_equal(split, &leaf)))
            m6_table_remove(&self->map, at);
    }

    struct dht_map_entry *known = m6_table_find(&self->map, &split->place);
    int64_t limit = dht_setting(self, DHT_MAP_SIZE);

    if (!known && !m6_dht_split_weights_equal(split, &leaf) && (int64_t)self->map.count < limit)
        known = m6_table_obtain(&self->map, &split->place, limit);
    if (known) {
        known->split = *split;
        known->split.vacated = 0;
    }
}

tree_logical m6_dht_map_look_up(const struct dht *self, uint64_t key, tree_logical place)
{
    const struct dht_map_entry *known;
    uint8_t digit;

    while ((known = m6_table_find(&self->map, &place)) &&
           (digit = m6_dht_split_choose(&known->split, key)))
        place = dht_split_child(&known->split, digit);
    return place;
}
