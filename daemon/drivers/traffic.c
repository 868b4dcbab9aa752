#include "drivers/traffic.h"

#include <math.h>
#include <string.h>

/* Mode C targets have no ID, so only their height tells them apart. */
#define SAME_HEIGHT_M 50

static bool is_same(const struct target *a, const struct target *b)
{
    if (a->id != b->id || a->id_type != b->id_type)
        return false;
    return a->id >= 0 || !(fabsf(a->above_m - b->above_m) > SAME_HEIGHT_M);
}

static float distance_squared(const struct target *target)
{
    float squared = isnan(target->east_m)
                        ? target->distance_m * target->distance_m
                        : target->north_m * target->north_m + target->east_m * target->east_m;
    return isnan(squared) ? INFINITY : squared;
}

static bool matters_less(const struct target *a, const struct target *b)
{
    if (a->alarm_level != b->alarm_level)
        return a->alarm_level < b->alarm_level;
    return distance_squared(a) > distance_squared(b);
}

/* Where a target that is not in the table goes, or NULL. */
static struct target *make_room(struct traffic *traffic, const struct target *target)
{
    struct target *least = traffic->targets;

    for (size_t i = 0; i < traffic->target_count; i++) {
        struct target *entry = &traffic->targets[i];
        if (!traffic_is_current(entry->heard_ms, target->heard_ms))
            return entry;
        if (matters_less(entry, least))
            least = entry;
    }
    if (traffic->target_count < TARGETS_MAX)
        return &traffic->targets[traffic->target_count++];
    traffic->overflows++;
    return matters_less(least, target) ? least : NULL;
}

HOT void traffic_put_target(struct traffic *traffic, const struct target *target)
{
    if (target->no_track && target->id >= 0 && !traffic_is_no_track(traffic, target->id))
        traffic->no_track[traffic->no_track_total++ % NO_TRACK_MAX] = target->id;

    for (size_t i = 0; i < traffic->target_count; i++) {
        struct target *entry = &traffic->targets[i];
        if (is_same(entry, target)) {
            struct target update = *target;
            if (!update.call_sign[0])
                memcpy(update.call_sign, entry->call_sign, sizeof(update.call_sign));
            *entry = update;
            return;
        }
    }
    struct target *place = make_room(traffic, target);
    if (place)
        *place = *target;
}

void traffic_put_zone(struct traffic *traffic, const struct zone *zone)
{
    struct zone *oldest = traffic->zones;

    for (size_t i = 0; i < traffic->zone_count; i++) {
        struct zone *entry = &traffic->zones[i];
        if (entry->id == zone->id && entry->id_type == zone->id_type) {
            *entry = *zone;
            return;
        }
        if (entry->heard_ms < oldest->heard_ms)
            oldest = entry;
    }
    if (traffic->zone_count < ZONES_MAX)
        oldest = &traffic->zones[traffic->zone_count++];
    else
        traffic->overflows += traffic_is_current(oldest->heard_ms, zone->heard_ms);
    *oldest = *zone;
}

struct target *traffic_find(struct traffic *traffic, int32_t id)
{
    for (size_t i = 0; id >= 0 && i < traffic->target_count; i++) {
        if (traffic->targets[i].id == id)
            return &traffic->targets[i];
    }
    return NULL;
}

bool traffic_is_no_track(const struct traffic *traffic, int32_t id)
{
    for (size_t i = 0; i < MIN(traffic->no_track_total, NO_TRACK_MAX); i++) {
        if (traffic->no_track[i] == id)
            return true;
    }
    return false;
}
