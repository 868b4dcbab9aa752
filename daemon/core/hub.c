#include "core/hub.h"

#include "base/text.h"
#include "core/dispatch.h"

#include <string.h>

/* A sweep rides on an instrument's once-a-second wake-up where it can. */
#define SWEEP_EARLIEST_MS 900
#define SWEEP_LATEST_MS   AUTOBAUD_DWELL_MS
/* XCSoar discards what arrives while it is still connecting. */
#define GREETING_DELAY_MS 1000

#define FOR_EACH_DEVICE(hub, device)                                                               \
    for (size_t slot_ = 0; slot_ < (hub)->slots; slot_++)                                          \
        for (struct device * (device) = (hub)->devices[slot_]; (device); (device) = NULL)

void hub_init(struct hub *hub, const struct hub_ops *ops, bool was_airborne, bool ground_station,
              uint64_t now_ms)
{
    hub->ops = ops;
    hub->swept_ms = now_ms;
    hub->self.clearance = CLEARANCE_GROUND;
    text_copy(hub->self.peer, PEER_SIZE, "soarmuxd");
    text_copy(hub->departed.peer, PEER_SIZE, "a client that has left");
    flight_init(&hub->flight, was_airborne, ground_station, now_ms);
    hub->followed = hub->flight.state;
}

static bool carries(const struct output *output, const struct device *device)
{
    const struct output_settings *settings = &output->settings;

    for (size_t i = 0; i < settings->device_count; i++) {
        if (strcmp(settings->devices[i], device->record.settings.name) == 0)
            return true;
    }
    return settings->device_count == 0;
}

static void connect_outputs(struct hub *hub)
{
    hub->commanding_outputs = 0;
    FOR_EACH_DEVICE (hub, device)
        device->outputs = 0;
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        const struct output *output = hub->outputs[i];
        if (!output)
            continue;
        if (output->settings.commands >= CLEARANCE_GROUND)
            hub->commanding_outputs |= output->bit;
        FOR_EACH_DEVICE (hub, device)
            device->outputs |= carries(output, device) ? output->bit : 0;
    }
}

bool hub_add_device(struct hub *hub, struct device *device)
{
    if (hub->device_count == DEVICES_MAX)
        return false;
    while (hub->devices[device->slot])
        device->slot++;
    device->hub = hub;
    device->bit = (uint16_t)(1u << device->slot);
    device->position.slot = device->slot;
    device->position.priority = device->record.settings.priority;
    keepsakes_clear(&device->keepsakes);
    hub->devices[device->slot] = device;
    hub->device_count++;
    hub->slots = MAX(hub->slots, device->slot + 1);
    connect_outputs(hub);
    return true;
}

void hub_remove_device(struct hub *hub, struct device *device)
{
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        if (hub->outputs[i] && hub->outputs[i]->position_source == device)
            hub->outputs[i]->position_source = NULL;
    }
    upkeep_clear(&device->upkeep);
    flight_forget(&hub->flight, device->slot);
    hub->flarm_devices &= (uint16_t)~device->bit;
    hub->devices[device->slot] = NULL;
    hub->device_count--;
}

struct device *hub_find_device(const struct hub *hub, const char *name)
{
    FOR_EACH_DEVICE (hub, device) {
        if (strcmp(device->record.settings.name, name) == 0)
            return device;
    }
    return NULL;
}

void hub_add_output(struct hub *hub, struct output *output)
{
    size_t at = 0;

    while (hub->outputs[at])
        at++;
    hub->outputs[at] = output;
    output->bit = (uint16_t)(1u << at);
    connect_outputs(hub);
}

void hub_remove_output(struct hub *hub, struct output *output)
{
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        if (hub->outputs[i] == output)
            hub->outputs[i] = NULL;
    }
    connect_outputs(hub);
}

static void greet(struct hub *hub, struct client *client, const struct keepsakes *keepsakes,
                  uint64_t now_ms)
{
    for (size_t i = 0; i < keepsakes->count; i++) {
        const struct kept *kept = &keepsakes->kept[i];
        struct sentence sentence;
        sentence_split(&sentence, kept->text, kept->len);
        if (kept->row->greeting && filter_allows(&client->output->settings, &sentence))
            letters_post(&hub->letters, client, (struct field){kept->text, kept->len},
                         now_ms + GREETING_DELAY_MS);
    }
}

void hub_join(struct hub *hub, struct client *client, uint64_t now_ms)
{
    /* An app needs the identity only to choose its commands. */
    if (client->clearance == CLEARANCE_NONE)
        return;
    FOR_EACH_DEVICE (hub, device) {
        if (device->outputs & client->output->bit &&
            registry_link(&device->record, now_ms) == LINK_UP)
            greet(hub, client, &device->keepsakes, now_ms);
    }
}

void hub_leave(struct hub *hub, struct client *client, uint64_t now_ms)
{
    FOR_EACH_DEVICE (hub, device) {
        if (device->lease.holder == client)
            lease_end(device, "its holder has left", now_ms);
        dispatch_disown(device, client);
        answers_disown(device, client);
        upkeep_disown(&device->upkeep, client);
        device_advance(device, now_ms);
    }
    letters_cancel(&hub->letters, client);
}

void hub_tell(struct hub *hub, struct client *client, struct field sentence)
{
    char line[SENTENCE_BUFFER];

    if (client == &hub->self || client == &hub->departed || client->raw_leases)
        return;
    memcpy(line, sentence.text, sentence.len);
    line[sentence.len] = '\r';
    line[sentence.len + 1] = '\n';
    hub->ops->send(client, line, sentence.len + 2);
}

struct objection hub_lease(struct hub *hub, struct client *client, uint64_t now_ms)
{
    struct device *device = client->device;
    /* A lease is given to whoever could write a command that is in no table. */
    struct command *request = command_new(client, SHAPE_SENTENCE, "$(lease)", strlen("$(lease)"));
    if (!request)
        return (struct objection){"out of memory", true};

    struct objection objection = gate_ask(device, request);
    if (objection.reason) {
        verdict_refuse(hub, device, request, objection, now_ms);
    } else {
        lease_grant(device, client, true, now_ms);
        dispatch_review(device, now_ms);
    }
    command_free(request);
    return objection;
}

void hub_release(struct client *client, uint64_t now_ms)
{
    if (client->device->lease.holder != client)
        return;
    client->device->lease.releasing = true;
    device_advance(client->device, now_ms);
}

HOT void hub_follow_flight(struct hub *hub, uint64_t now_ms)
{
    if (hub->followed == hub->flight.state)
        return;
    hub->followed = hub->flight.state;
    hub->ops->flight_changed(hub, now_ms);
    hub->ops->changed(hub);
    FOR_EACH_DEVICE (hub, device) {
        if (hub->flight.state == FLIGHT_AIRBORNE)
            lease_take_off(device, now_ms);
        dispatch_review(device, now_ms);
        device_advance(device, now_ms);
    }
}

void hub_saved(struct hub *hub, uint64_t now_ms)
{
    FOR_EACH_DEVICE (hub, device) {
        if (device->lease.saved_by_ms) {
            device->lease.saved_by_ms = 0;
            device_advance(device, now_ms);
        }
    }
}

COLD static void sweep(struct hub *hub, uint64_t now_ms)
{
    hub->swept_ms = now_ms;
    flight_tick(&hub->flight, now_ms);
    hub_follow_flight(hub, now_ms);
    FOR_EACH_DEVICE (hub, device) {
        registry_tick(&device->record, now_ms);
        device_update_memory(device, now_ms);
        device_advance(device, now_ms);
    }
    hub->ops->changed(hub);
}

HOT bool hub_advance(struct hub *hub, uint64_t now_ms)
{
    bool sweeps = now_ms - hub->swept_ms >= SWEEP_EARLIEST_MS;

    if (sweeps)
        sweep(hub, now_ms);
    FOR_EACH_DEVICE (hub, device) {
        if (now_ms >= device_deadline(device))
            device_advance(device, now_ms);
    }
    letters_deliver(hub, now_ms);
    return sweeps;
}

HOT uint64_t hub_deadline(const struct hub *hub)
{
    uint64_t deadline_ms = MIN(hub->swept_ms + SWEEP_LATEST_MS, letters_deadline(&hub->letters));

    FOR_EACH_DEVICE (hub, device) {
        uint64_t device_ms = device_deadline(device);
        deadline_ms = MIN(deadline_ms, device_ms);
    }
    return deadline_ms;
}
