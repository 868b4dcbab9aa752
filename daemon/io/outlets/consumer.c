#include "io/outlets/consumer.h"

#include "base/text.h"
#include "core/intake.h"
#include "io/outlets/pin.h"
#include "io/outlets/tcp_link.h"

#include <stdlib.h>
#include <string.h>

struct consumer *consumer_new(struct outlet *outlet, const struct transport *transport, int fd,
                              const union address *address)
{
    if (fd < 0)
        return NULL;
    struct consumer *consumer = calloc(1, sizeof(*consumer));
    if (!consumer)
        fd = close_in_failure(fd);
    if (!consumer || !descriptor_open(&consumer->descriptor, fd, UV_READABLE, transport->ready)) {
        free(consumer);
        return NULL;
    }
    consumer->transport = transport;
    consumer->outlet = outlet;
    consumer->joined_ms = loop_now();
    consumer->client.output = &outlet->output;
    consumer->client.clearance = outlet->output.settings.commands;
    if (address) {
        consumer->address = *address;
        address_text(consumer->client.peer, &address->any);
    } else {
        text_printable(consumer->client.peer, PEER_SIZE, outlet->config->path,
                       strlen(outlet->config->path));
    }

    /* Who has come first is served first. */
    struct consumer **link = &outlet->consumers;
    while (*link)
        link = &(*link)->next;
    *link = consumer;
    log_about(TOPIC_CLIENT, LOG_INFO, outlet->output.settings.name, "%s has joined",
              consumer->client.peer);
    return consumer;
}

void consumer_subscribe(struct consumer *consumer)
{
    consumer->subscribed = !consumer->doom;
    if (!consumer->outlet->feed)
        hub_join(&consumer->outlet->server->hub, &consumer->client, loop_now());
}

static struct consumer *find_vanished(const struct server *server)
{
    for (size_t i = 0; i < OUTPUTS_MAX; i++) {
        struct consumer *consumer = server->outlets[i] ? server->outlets[i]->consumers : NULL;
        for (; consumer; consumer = consumer->next) {
            if (consumer->counted && consumer->transport == &tcp_link &&
                tcp_link_seems_dead(consumer))
                return consumer;
        }
    }
    return NULL;
}

bool consumer_has_room(struct outlet *outlet, const union address *peer, bool scarce)
{
    struct server *server = outlet->server;
    char text[ADDRESS_TEXT_SIZE];

    if (!scarce && server->network_clients < server->config->max_clients)
        return true;
    struct consumer *vanished = find_vanished(server);
    if (vanished)
        consumer_doom(vanished, "it does not answer, and its place is needed");
    else
        log_about(TOPIC_CLIENT, LOG_WARNING, outlet->output.settings.name, "%s is turned away: %s",
                  address_text(text, &peer->any),
                  scarce ? "file descriptors have run out" : "max_clients is reached");
    return vanished;
}

void consumer_count(struct consumer *consumer)
{
    consumer->counted = true;
    consumer->outlet->server->network_clients++;
}

void consumer_hear(struct consumer *consumer, const uint8_t *bytes, size_t len)
{
    size_t taken = consumer->pin.awaited ? pin_hear(consumer, bytes, len) : 0;

    if (consumer->doom || consumer->outlet->feed || taken == len)
        return;
    if (!intake_bytes(&consumer->outlet->server->hub, &consumer->client, bytes + taken, len - taken,
                      loop_now()))
        consumer_doom(consumer, "it speaks HTTP");
}

void consumer_send(struct consumer *consumer, const char *bytes, size_t len)
{
    if (!consumer->doom)
        consumer->transport->send(consumer, bytes, len);
}

void consumer_tend(struct consumer *consumer)
{
    if (consumer->pin.awaited)
        pin_tend(consumer);
    if (consumer->expires_ms && loop_now() >= consumer->expires_ms)
        consumer_doom(consumer, "it has not been heard for five minutes");
    if (!consumer->doom && consumer->transport->tend)
        consumer->transport->tend(consumer);
}

COLD void consumer_doom(struct consumer *consumer, const char *reason)
{
    struct server *server = consumer->outlet->server;

    if (consumer->doom)
        return;
    consumer->doom = reason;
    server->network_clients -= consumer->counted;
    consumer->subscribed = consumer->counted = false;
    server->clients_doomed = true;
}

COLD void consumer_free(struct consumer **link)
{
    struct consumer *consumer = *link;
    struct outlet *outlet = consumer->outlet;

    consumer_doom(consumer, "its output is closed");
    log_about(TOPIC_CLIENT, LOG_INFO, outlet->output.settings.name, "%s has left: %s",
              consumer->client.peer, consumer->doom);
    *link = consumer->next;
    hub_leave(&outlet->server->hub, &consumer->client, loop_now());
    if (outlet->kind->leaving)
        outlet->kind->leaving(outlet, consumer);
    descriptor_close(&consumer->descriptor);
    backlog_free(&consumer->backlog);
    free(consumer);
}
