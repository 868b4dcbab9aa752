#include "core/device.h"

#include "base/text.h"
#include "core/dispatch.h"
#include "core/hub.h"

#include <string.h>

/* A vario that relays a FLARM may name itself only once a minute. */
#define SETTLING_MS 90000
/* A FLARM names itself every second. */
#define NAMING_MS 1500

static unsigned vendors(unsigned protocols)
{
    unsigned families = 0;

    for (size_t i = 0; drivers[i]; i++)
        families |= drivers[i]->dialect->rules ? 1u << i : 0;
    return protocols & families;
}

unsigned device_families(const struct device *device)
{
    const struct record *record = &device->record;

    if (record->settings.driver)
        return vendors(driver_bit(record->settings.driver) | record->instrument.protocols);
    return vendors(record->instrument.protocols | record->remembered.protocols);
}

uint64_t device_unnamed_until(const struct device *device)
{
    const struct record *record = &device->record;

    if (record->settings.driver || vendors(record->instrument.protocols))
        return 0;
    return MAX(record->opened_ms, device->first_heard_ms) + NAMING_MS;
}

static void forget_answers(struct device *device)
{
    keepsakes_clear(&device->keepsakes);
    device->upkeep.probed = 0;
}

COLD void device_meet_anew(struct device *device, bool surely_the_same)
{
    device->record.instrument.protocols = 0;
    device->first_heard_ms = 0;
    if (!surely_the_same)
        forget_answers(device);
}

COLD void device_update_memory(struct device *device, uint64_t now_ms)
{
    struct record *record = &device->record;
    unsigned heard = vendors(record->instrument.protocols);
    unsigned before = vendors(record->remembered.protocols);
    bool settled = heard && now_ms - device->first_heard_ms >= SETTLING_MS;
    struct instrument_memory memory;

    instrument_remember(&record->instrument, &memory);
    if (heard & ~before || (settled && heard != before)) {
        if (before & ~heard)
            forget_answers(device);
        record->remembered = memory;
        return;
    }
    record->remembered.protocols |= memory.protocols;
    bool named = memcmp(&memory.identity, &(struct identity){0}, sizeof(memory.identity)) != 0;
    if (heard == before && named)
        record->remembered.identity = memory.identity;
}

static void forget_instrument(struct device *device)
{
    device->record.remembered = (struct instrument_memory){0};
    device->recovery = (struct recovery){0};
    device->record.leased = false;
    device->autobaud.favourite = 0;
    upkeep_clear(&device->upkeep);
}

void device_opened(struct device *device, const char *adapter, uint64_t now_ms)
{
    struct record *record = &device->record;
    bool same_adapter = strncmp(device->adapter, adapter, ADAPTER_SIZE - 1) == 0;

    if (!same_adapter)
        forget_instrument(device);
    /* In flight a plug works loose, but nobody moves a cable to another instrument. */
    device_meet_anew(device,
                     same_adapter && adapter[0] && device->hub->flight.state == FLIGHT_AIRBORNE);
    text_copy(device->adapter, sizeof(device->adapter), adapter);
    memset(&record->instrument, 0, sizeof(record->instrument));
    flight_forget(&device->hub->flight, device->slot);
    record->open = true;
    record->opened_ms = now_ms;
    record->heard_ms = device->periodic_ms = device->relay_ms = 0;
    device->recovery.due_ms = 0;
    framer_restart(&device->framer);
    if (device->medium == MEDIUM_SERIAL) {
        autobaud_start(&device->autobaud, record->settings.baud, device->autobaud.favourite,
                       now_ms);
        device_apply_baud(device);
    }
    device_advance(device, now_ms);
}

void device_closed(struct device *device, enum absence why, const char *detail, uint64_t now_ms)
{
    struct record *record = &device->record;

    record->absence = why;
    text_printable(record->absence_detail, sizeof(record->absence_detail), detail, strlen(detail));
    if (!record->open)
        return;
    device_update_memory(device, now_ms);
    record->open = record->hunting = device->autobaud.hunting = false;
    record->baud = 0;
    lease_end(device, "the device is gone", now_ms);
    dispatch_review(device, now_ms);
    answers_clear(&device->answers);
    device->wire = (struct wire){0};
    device->unsure_until_ms = 0;
}

/* Whether its line is set for the purpose at hand, and the hunt has to rest. */
static bool device_is_engaged(const struct device *device)
{
    return lease_exchange(&device->lease) || device->wire.step_count || device->answers.awaited;
}

void device_apply_baud(struct device *device)
{
    const struct autobaud *autobaud = &device->autobaud;
    struct record *record = &device->record;

    wire_set_baud(device, autobaud->rate);
    /* Lines without a checksum lock no rate, but while they come the hunt stands still. */
    record->hunting =
        autobaud->hunting && record->heard_ms < autobaud->dwell_ms + !record->heard_ms;
    record->baud = record->hunting ? 0 : autobaud->rate;
}

void device_remember(const struct device *device, struct device_memory *memory)
{
    const struct lease *lease = &device->lease;
    const struct recovery *recovery = &device->recovery;

    memset(memory, 0, sizeof(*memory));
    text_copy(memory->name, sizeof(memory->name), device->record.settings.name);
    text_copy(memory->adapter, sizeof(memory->adapter), device->adapter);
    memory->baud = device->autobaud.favourite;
    memory->instrument = device->record.remembered;
    if (recovery->tries) {
        memory->outer = recovery->outer;
        memory->inner = recovery->inner;
    }
    if (lease->outer.exchange)
        memory->outer = lease->outer;
    if (exchange_has_way_out(lease->inner.exchange))
        memory->inner = lease->inner;
}

void device_recall(struct device *device, const struct device_memory *memory)
{
    text_copy(device->adapter, sizeof(device->adapter), memory->adapter);
    device->autobaud.favourite = memory->baud;
    device->record.remembered = memory->instrument;
    lease_recover(&device->recovery, memory->outer, memory->inner);
}

void device_advance(struct device *device, uint64_t now_ms)
{
    if (!device->record.open)
        return;
    answers_tick(device, now_ms);
    lease_tick(device, now_ms);
    if (device->medium == MEDIUM_SERIAL) {
        if (!device_is_engaged(device))
            autobaud_tick(&device->autobaud, framer_in_sentence(&device->framer), now_ms);
        device_apply_baud(device);
    }
    dispatch_run(device, now_ms);
}

HOT uint64_t device_deadline(const struct device *device)
{
    if (device_is_at_ease(device))
        return NEVER;

    uint64_t deadline_ms = MIN(answers_deadline(&device->answers), lease_deadline(device));

    if (!device_is_engaged(device))
        deadline_ms = MIN(deadline_ms, autobaud_deadline(&device->autobaud));
    return MIN(deadline_ms, dispatch_deadline(device));
}
