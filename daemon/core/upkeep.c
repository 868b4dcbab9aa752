#include "core/upkeep.h"

#include "core/dispatch.h"
#include "core/hub.h"

#include <string.h>

/* So that a vario has shown itself before the FLARM behind it is taken for the instrument. */
#define PROBE_AFTER_MS 1500

static void submit(struct device *device, const char *text, size_t len, uint64_t now_ms)
{
    struct command *command = command_new(&device->hub->self, SHAPE_SENTENCE, text, len);
    if (command)
        dispatch_submit(device, command, now_ms);
}

/* That of the unit that the cable leads to. */
static const struct dialect *own_dialect(const struct device *device)
{
    const struct dialect *own = NULL;
    unsigned families = device_families(device) & device->record.instrument.protocols;

    for (size_t i = 0; drivers[i]; i++) {
        if (families & 1u << i && (!own || drivers[i]->dialect->relays))
            own = drivers[i]->dialect;
    }
    return own;
}

static bool may_probe(const struct device *device, uint64_t now_ms)
{
    const struct hub *hub = device->hub;

    return hub->flight.state == FLIGHT_GROUND && device->outputs & hub->commanding_outputs &&
           device->medium != MEDIUM_FILE && !device->record.leased && !device->answers.awaited &&
           !device->record.hunting && device->periodic_ms + PROBE_AFTER_MS > now_ms &&
           device->periodic_ms >= device->first_heard_ms + PROBE_AFTER_MS;
}

void upkeep_probe(struct device *device, uint64_t now_ms)
{
    const struct dialect *dialect = may_probe(device, now_ms) ? own_dialect(device) : NULL;
    if (!dialect || !dialect->probes)
        return;

    for (unsigned i = 0; dialect->probes[i]; i++) {
        if (i < device->upkeep.probed)
            continue;
        char text[SENTENCE_BUFFER];
        struct sentence probe, answer;
        sentence_split(&probe, text, sentence_build(text, "%s", dialect->probes[i]) - 2);
        device->upkeep.probed++;
        if (!keepsakes_find(&device->keepsakes, dialect_rule(dialect, &probe)->answer, &probe,
                            &answer)) {
            device->upkeep.probed_ms = now_ms;
            submit(device, probe.text, probe.len, now_ms);
            return;
        }
    }
}

static void drop_wish(struct upkeep *upkeep, size_t at)
{
    command_free(upkeep->wishes[at]);
    upkeep->wish_count--;
    for (; at < upkeep->wish_count; at++)
        upkeep->wishes[at] = upkeep->wishes[at + 1];
}

/* Writes the wish, merged with the others of its rule, without a line end. Returns the length. */
static size_t reconcile(const struct upkeep *upkeep, const struct command *wish,
                        char out[static SENTENCE_BUFFER])
{
    size_t len = wish->sentence.len;

    memcpy(out, wish->bytes, len);
    for (size_t i = 0; wish->rule->merge && i < upkeep->wish_count; i++) {
        const struct command *other = upkeep->wishes[i];
        if (other->rule != wish->rule || other->client == wish->client)
            continue;
        char merged[SENTENCE_BUFFER];
        struct sentence so_far;
        sentence_split(&so_far, out, len);
        len = wish->rule->merge(merged, &so_far, &other->sentence) - 2;
        memcpy(out, merged, len);
    }
    return len;
}

void upkeep_written(struct device *device, const struct command *command, uint64_t now_ms)
{
    struct upkeep *upkeep = &device->upkeep;
    /* A program's order is meant as it stands, and its sender is soon gone. */
    if (!command_is(command, RULE_STANDING) || !command->client->output)
        return;

    for (size_t i = upkeep->wish_count; i-- > 0;) {
        if (upkeep->wishes[i]->client == command->client &&
            upkeep->wishes[i]->rule == command->rule)
            drop_wish(upkeep, i);
    }
    if (upkeep->wish_count == WISHES_MAX)
        drop_wish(upkeep, 0);
    struct command *wish =
        command_new(command->client, SHAPE_SENTENCE, command->bytes, command->sentence.len);
    if (!wish)
        return;
    wish->rule = command->rule;
    upkeep->wishes[upkeep->wish_count++] = wish;

    char text[SENTENCE_BUFFER];
    size_t len = reconcile(upkeep, wish, text);
    if (len != wish->sentence.len || memcmp(text, wish->bytes, len) != 0)
        submit(device, text, len, now_ms);
}

COLD void upkeep_restore(struct device *device, uint64_t now_ms)
{
    /* In the queue, each replaces the one before it of the same subject. */
    for (size_t i = 0; i < device->upkeep.wish_count; i++) {
        char text[SENTENCE_BUFFER];
        submit(device, text, reconcile(&device->upkeep, device->upkeep.wishes[i], text), now_ms);
    }
}

void upkeep_disown(struct upkeep *upkeep, const struct client *client)
{
    for (size_t i = upkeep->wish_count; i-- > 0;) {
        if (upkeep->wishes[i]->client == client)
            drop_wish(upkeep, i);
    }
}

void upkeep_clear(struct upkeep *upkeep)
{
    while (upkeep->wish_count)
        drop_wish(upkeep, 0);
}
