#include "io/effects.h"

#include "io/control/events.h"
#include "io/disk/recorder.h"
#include "io/disk/state_file.h"
#include "io/log.h"
#include "io/outlets/consumer.h"
#include "io/ports/port.h"

static bool write_port(struct device *device, const char *bytes, size_t len)
{
    struct port *port = port_of(device);
    return port->kind->write && port->kind->write(port, bytes, len);
}

static void set_baud(struct device *device, unsigned baud)
{
    port_of(device)->kind->set_baud(port_of(device), baud);
}

HOT static void publish(struct device *device, const struct batch *batch)
{
    struct server *server = server_of(device->hub);
    const union address *origin = device->medium == MEDIUM_NETWORK ? &port_of(device)->peer : NULL;

    for (size_t i = 0; i < server->outlet_slots; i++) {
        if (server->outlets[i])
            outlet_publish(server->outlets[i], batch, origin);
    }
    events_sentences(server->control, device, batch);
    recorder_sentences(server->recorder, device, batch);
}

static void send_to_client(struct client *client, const char *bytes, size_t len)
{
    if (client->output)
        consumer_send(CONTAINER_OF(client, struct consumer, client), bytes, len);
    else
        events_data(client, bytes, len);
}

static void log_outcome(const struct outcome *outcome)
{
    bool news = outcome->verdict == VERDICT_REFUSED && !outcome->repeated;
    const char *reason = outcome->objection.reason;
    char text[COMMAND_TEXT_SIZE];

    if (news || log_is_verbose())
        log_about(TOPIC_COMMAND, news ? LOG_NOTICE : LOG_DEBUG,
                  outcome->device ? outcome->device->record.settings.name : NULL,
                  "%s %s from %s%s%s", verdict_name(outcome->verdict),
                  command_text(outcome->command, text), outcome->command->client->peer,
                  reason ? ": " : "", reason ? reason : "");
}

static void tell_outcome(struct hub *hub, const struct outcome *outcome, uint64_t now_ms)
{
    (void)now_ms;
    log_outcome(outcome);
    events_verdict(server_of(hub)->control, outcome);
    recorder_outcome(server_of(hub)->recorder, outcome);
}

static void tell_lease_ended(struct device *device, struct client *holder, const char *reason,
                             uint64_t now_ms)
{
    (void)now_ms;
    log_about(TOPIC_COMMAND, LOG_INFO, device->record.settings.name,
              "the lease of %s has ended: %s", holder->peer, reason);
    if (holder->device)
        events_lease_ended(holder, reason, device->hub->flight.state == FLIGHT_AIRBORNE);
}

static void tell_flight(struct hub *hub, uint64_t now_ms)
{
    (void)now_ms;
    log_daemon(LOG_NOTICE, "the flight state is %s: %s", flight_state_name(hub->flight.state),
               hub->flight.reason);
    events_flight(server_of(hub)->control, &hub->flight);
    recorder_flight(server_of(hub)->recorder, &hub->flight);
}

static void note_change(struct hub *hub)
{
    state_file_touch(server_of(hub)->state_file);
}

const struct hub_ops effects = {
    .write = write_port,
    .set_baud = set_baud,
    .publish = publish,
    .send = send_to_client,
    .outcome = tell_outcome,
    .lease_ended = tell_lease_ended,
    .flight_changed = tell_flight,
    .changed = note_change,
};
